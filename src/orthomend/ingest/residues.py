"""Where sequences go as each genome is read, so that only one genome's are in memory."""

import io
from typing import IO


class Residues:
    """Appends proteins and coding sequences to two files. Those without a file are dropped."""

    def __init__(self, proteins: IO[bytes] | None = None, coding: IO[bytes] | None = None) -> None:
        self._files = proteins, coding

    def add(self, residues: bytes, bases: bytes) -> tuple[int, int]:
        """Return where each of the two starts."""
        return _append(self._files[0], residues), _append(self._files[1], bases)

    def protein(self, start: int, length: int) -> bytes:
        if not (file := self._files[0]):
            return b""
        file.seek(start)
        return file.read(length)


def _append(file: IO[bytes] | None, letters: bytes) -> int:
    if not file:
        return 0
    start = file.seek(0, io.SEEK_END)
    file.write(letters)
    return start
