"""Claiming a results folder."""

import fcntl
import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from orthomend.base.errors import InputError
from orthomend.formats.paths import RUN_MARK
from orthomend.store.layout import ALL_NAMES

_PATIENCE = 90  # seconds that a killed run may take to cancel its cluster jobs


@contextmanager
def claimed(out: Path) -> Iterator[int]:
    """Hold the folder, and yield a second lock for the Snakemake process to inherit.

    The system drops both when their holders die, so there is never anything to unlock. The first
    says that a run is in progress; the second, that the jobs of a killed one are still stopping.
    """
    if out.exists() and not out.is_dir():
        raise InputError("this is a file", "Give --out a folder.", out)
    if not _is_ours(out):
        for name in (*ALL_NAMES, "logs/snakemake.log", "work"):
            path = out / name
            if os.path.lexists(path) and not (path.is_dir() and not any(path.iterdir())):
                cause = f"this folder holds {name}, which no orthomend run has made"
                raise InputError(cause, "Give --out another folder.", out)
    for name in ("work", "logs"):
        (out / name).mkdir(parents=True, exist_ok=True)
    with (out / RUN_MARK).open("a") as run:
        _lock(run, out, 0)
        with (out / "work" / "jobs.lock").open("a") as jobs:
            _lock(jobs, out, _PATIENCE)
            yield jobs.fileno()


def _is_ours(out: Path) -> bool:
    with suppress(OSError, ValueError, LookupError, TypeError):
        return (out / RUN_MARK).exists() or (
            "orthomend" in json.loads((out / "run.json").read_bytes())["versions"]
        )
    return False


def _lock(file: IO[str], out: Path, patience: float) -> None:
    deadline = time.monotonic() + patience
    while True:
        try:
            return fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() >= deadline:
                remedy = "Wait for it to end, or give --out another folder."
                raise InputError("this folder is in use by another run", remedy, out) from None
            time.sleep(0.05)
        except OSError:  # Some network file systems have no locks.
            return None
