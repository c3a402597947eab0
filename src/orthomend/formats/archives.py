"""Files inside a zip archive, which are named as if the archive were a folder."""

import io
import re
from functools import lru_cache
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any

from orthomend.base.errors import InputError
from orthomend.formats import limits

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

_REMEDY = "Download it again, or unpack it and give the folder."


def is_archive(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and path.is_file()


def on_disk(path: Path) -> Path:
    """Return the archive that holds a file, or else the file."""
    if ".zip/" not in str(path).lower():
        return path
    return next(filter(is_archive, path.parents), path)


def members(archive: Path) -> list[Path]:
    return sorted(archive / name for name in _opened(archive)[1])


def size(path: Path) -> int:
    if (archive := on_disk(path)) == path:
        return path.stat().st_size
    return _entry(archive, path).file_size


def _entry(archive: Path, path: Path) -> "ZipInfo":
    if not (entry := _opened(archive)[1].get(path.relative_to(archive).as_posix())):
        raise InputError("the archive has no such file", "Check the path.", path)
    return entry


def open_binary(path: Path) -> "io.BufferedReader":
    if (archive := on_disk(path)) == path:
        return path.open("rb")
    import zipfile

    entry = _entry(archive, path)
    if entry.file_size > max(limits.DENSE_STRETCH, limits.PACKING * entry.compress_size):
        raise limits.too_dense(path)
    try:
        return io.BufferedReader(_Member(_opened(archive)[0].open(entry)))
    except (zipfile.BadZipFile, RuntimeError) as error:  # A password, or an unknown compression.
        raise InputError(f"this cannot be unpacked ({error})", _REMEDY, path) from None


class _Member(io.RawIOBase):
    """Reports a wrong checksum as the other unpackers do."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def readable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._stream.tell()

    def readinto(self, buffer: Any) -> int:
        import zipfile

        try:
            return self._stream.readinto(buffer)
        except zipfile.BadZipFile as error:
            raise OSError(str(error)) from None

    def close(self) -> None:
        self._stream.close()
        super().close()


def _opened(archive: Path) -> tuple["ZipFile", dict[str, "ZipInfo"]]:
    stat = archive.stat()
    return _listed(archive, stat.st_size, stat.st_mtime_ns)


@lru_cache(maxsize=4)
def _listed(archive: Path, *version: int) -> tuple["ZipFile", dict[str, "ZipInfo"]]:
    """Reading the archive's index again for each of its files would take quadratic time."""
    import zipfile

    try:
        opened = zipfile.ZipFile(archive)
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise InputError(f"the archive is cut off or damaged ({error})", _REMEDY, archive) from None
    return opened, _by_name(opened.infolist(), archive)


def _by_name(entries: list["ZipInfo"], archive: Path) -> dict[str, "ZipInfo"]:
    """Name each file as unpacking would: without ./, and with Windows' \\ as a folder's end."""
    files: dict[str, ZipInfo] = {}
    for entry in entries:
        written = entry.filename.replace("\\", "/")
        name = PurePosixPath(written)
        if written.endswith("/") or not name.parts:
            continue
        remedy = "Pack the files again from within their folder, or unpack them and give that."
        if ".." in name.parts or re.match("/|[A-Za-z]:/", written):
            cause = f"the member {entry.filename!r} has a path that leads out of the archive"
            raise InputError(cause, remedy, archive)
        if files.setdefault(str(name), entry) is not entry:
            raise InputError(f"two members are named {str(name)!r}", remedy, archive)
    return files
