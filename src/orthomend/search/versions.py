"""The version of an installed aligner, and whether it takes the options that we give it."""

import os
import re
import subprocess
from functools import lru_cache

# DIAMOND has --ignore-warnings, and MMseqs2 has --shuffle, from these releases on.
LEAST = {"diamond": "2.0.10", "mmseqs": "11"}
UNKNOWN = "unknown"
_PATIENCE = 60  # seconds


def version_of(program: str, path: str) -> str:
    """Ask the executable at ``path``, once for each process."""
    return _asked(program, path, os.stat(path).st_mtime_ns)


@lru_cache
def _asked(program: str, path: str, changed: int) -> str:
    command = [program, "version" if program in LEAST else "-version"]
    try:
        done = subprocess.run(command, executable=path, capture_output=True, timeout=_PATIENCE)
    except (OSError, subprocess.TimeoutExpired):
        return UNKNOWN
    found = re.search(r"\w*\d[\w.+-]*", done.stdout.decode(errors="replace"))
    if not found:
        return UNKNOWN
    is_commit = re.fullmatch(r"[0-9a-f]{40}", found[0])  # Some builds know nothing else.
    return found[0][:7] if is_commit else found[0]


def is_too_old(program: str, path: str) -> bool:
    """A version that is no release number gets the benefit of the doubt."""
    if program not in LEAST:
        return False
    release = re.match(r"v?(\d{1,3}(?:\.\d+)*)(?=[.+-]|$)", version_of(program, path))
    return release is not None and _numbers(release[1]) < _numbers(LEAST[program])


def _numbers(release: str) -> list[int]:
    return [int(number) for number in release.split(".")]
