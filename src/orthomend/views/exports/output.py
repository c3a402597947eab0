"""An export's folder."""

import json
import os
import shutil
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from orthomend.base.errors import InputError, named

_MARK = ".orthomend-export"  # lists the files of the last export to its folder
_HELD = 64_000_000  # characters


class Output:
    """Appends text to any number of files, with one open at a time."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._size = folder, 0
        self._held: dict[str, list[str]] = defaultdict(list)
        self.notes: list[str] = []  # for the user

    def add(self, name: str, text: str) -> None:
        self._held[name].append(text)
        self._size += len(text) + 50
        if self._size > _HELD:
            self.flush()

    def flush(self) -> None:
        for name, texts in self._held.items():
            (self._folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (self._folder / name).open("a", encoding="utf-8", newline="") as file:
                file.writelines(texts)
        self._held.clear()
        self._size = 0

    def room(self) -> int:
        return shutil.disk_usage(self._folder).free


@contextmanager
def whole_folder(out: Path) -> Iterator[Output]:
    """The files appear once all are written. They replace an earlier export, and nothing else."""
    if out.exists() and not out.is_dir():
        raise InputError("this is a file, and the format is a folder", "Give --out a folder.", out)
    scratch, is_new = out / f".{os.getpid()}.part", not out.exists()
    try:
        scratch.mkdir(parents=True)
        output = Output(scratch)
        yield output
        output.flush()
        _move(scratch, out)
    except OSError as error:
        raise named(error, out) from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if is_new:
            with suppress(OSError):  # It is empty only if the export failed.
                out.rmdir()


def _move(scratch: Path, out: Path) -> None:
    earlier: set[str] = set()
    with suppress(FileNotFoundError, ValueError, TypeError):
        earlier = set(json.loads((out / _MARK).read_bytes()))
    names = _files(scratch)
    for name in names:
        if name not in earlier and os.path.lexists(out / name):
            cause = "this file would be overwritten, and no export has made it"
            raise InputError(cause, "Give --out another folder.", out / name)
    for name in earlier.intersection(_files(out)) if earlier else ():
        (out / name).unlink()
        with suppress(OSError):
            if (out / name).parent != out:
                (out / name).parent.rmdir()
    (out / _MARK).write_text(json.dumps(names))
    for name in names:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (scratch / name).rename(out / name)


def _files(folder: Path) -> list[str]:
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())
