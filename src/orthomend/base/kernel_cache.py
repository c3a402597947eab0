"""Where compiled kernels are kept, and the lock that lets many jobs share them.

Numba's own cache sits beside the source, which may be read-only; misses a change in a constant or
a kernel of another file; and can mix up entries that two processes write at once. So each kernel
has a folder in the user's cache, named after all that is compiled into it. Its subpackage's lock is
held while it is looked up, compiled and saved, so one job compiles it and the others load it.
"""

import fcntl
import hashlib
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from orthomend.base.files import write_fault

PACKAGE = Path(__file__).parents[1]
_spare: list[Path] = []


def usual_home() -> str:
    """Return the folder that holds our cache, as long as it can be written to."""
    chosen = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    return os.path.abspath(chosen or os.path.expanduser("~/.cache"))


def fall_back_to(work: Path) -> None:
    """Name the work folder, for when the home is full or read-only. All of a run's jobs see it."""
    _spare[:] = [work / "cache" / "orthomend"]


@cache
def _root() -> Path:
    def candidates() -> Iterator[Path]:
        yield Path(usual_home(), "orthomend")
        yield from _spare
        yield Path(tempfile.gettempdir(), f"orthomend-{os.getuid()}")

    for folder in candidates():
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Cached kernels are code: never load them from a folder that someone else owns.
            if folder.stat().st_uid == os.getuid() and not write_fault(folder):
                return folder.absolute()
    return Path(tempfile.mkdtemp(prefix="orthomend-"))


@cache
def cache_folder() -> Path:
    """Return the folder for the kernels of this version, as installed here."""
    digest = hashlib.sha256(f"{PACKAGE} {sys.prefix} {sys.version}".encode())
    digest.update((PACKAGE / "__init__.py").read_bytes())
    return _root() / digest.hexdigest()[:16]


_held: set[Path] = set()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock. Re-entrant; callers hold numba's compiler lock, so one thread."""
    if folder in _held:
        yield
        return
    with ExitStack() as stack:
        with suppress(OSError):  # Some network file systems have no locks, and a disk may fill up.
            folder.mkdir(parents=True, exist_ok=True)
            fcntl.flock(stack.enter_context((folder / "lock").open("a")), fcntl.LOCK_EX)
        _held.add(folder)
        try:
            yield
        finally:
            _held.remove(folder)
