"""The one opener of users' files: compression, encodings, line ends and limits."""

import codecs
import hashlib
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from orthomend.base.errors import InputError
from orthomend.formats import archives, unpacking
from orthomend.formats.unpacking import COMPRESSION_ENDINGS

MAX_LINE = 16_000_000  # bytes
MAX_ID = 1_000  # characters
_BLOCK = 8_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FETCH_AGAIN = "Copy it or make it again, and check that the disk was not full."
_DAMAGE = (*unpacking.DAMAGE, UnicodeError)
# Bytes that speak against Windows-1252: a sequence of UTF-8, a sign that Western text hardly
# uses, a run as in other alphabets, or a quotation mark that is a letter on a Macintosh.
_NOT_WESTERN = re.compile(
    rb"[\xc2-\xdf][\x80-\xbf]|[\x80-\xff]{3}|[a-z][\x91\x93\x94][a-z]|[\x80-\xff]{2}(?<![a-zA-Z]..)"
    rb"|[^\0-\x7f\x91-\x94\x96\x97\xa0\xb0\xb5\xc0-\xcf\xd1-\xdc\xdf-\xef\xf1-\xf6\xf8-\xfc]"
)


class Block(NamedTuple):
    """Whole lines, in UTF-8 unless the file is in an unmarked code page."""

    data: bytes
    first_line: int

    def lines(self, path: Path) -> Iterator[tuple[int, str]]:
        western = None
        for number, line in enumerate(io.BytesIO(self.data), self.first_line):
            try:
                text = line.decode()
            except UnicodeDecodeError:
                if (
                    line[:2] == b"# "
                ):  # A comment may be in any code page: nothing is taken from it.
                    text = line.decode(errors="replace")
                else:
                    if western is None:
                        western = is_western(re.sub(rb"(?m)^# .*", b"", self.data))
                    text = decode(line, path, number, western)
            yield number, text.rstrip("\n")


def is_western(data: bytes) -> bool:
    """Tell text that is not UTF-8, and whose every accent and sign is usual in Windows-1252."""
    return not data.isascii() and not _NOT_WESTERN.search(data) and not _is_utf8(data)


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def decode(data: bytes, path: Path, line: int, western: bool = True) -> str:
    """``western`` says that nothing else in the file speaks against Windows-1252."""
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        if western and is_western(data):
            return data.decode("cp1252")
        cause = f"the byte 0x{data[error.start]:02X} is not UTF-8 text"
        remedy = "Save the file as UTF-8, for instance with `iconv -f latin1 -t utf-8`."
        raise InputError(cause, remedy, path, line) from None


def checked_name(name: str, path: Path, line: int | None) -> str:
    """Return an id or a species name that our tables can hold."""
    if not name:
        raise InputError("a name is empty", "Give every gene an id and a species.", path, line)
    if len(name) > MAX_ID:
        cause = f"a name has {len(name):,} characters, and the limit is {MAX_ID:,}"
        raise InputError(cause, "Check that the file is of the right kind.", path, line)
    if not name.isprintable() and not name.replace("\xa0", "").isprintable():
        cause = f"the name {name!r} holds a character that cannot be printed"
        raise InputError(cause, "Remove that character.", path, line)
    return name


def unpacked_size(path: Path) -> int:
    """Guess the bytes of text in a file, from its size and name."""
    return archives.size(path) * (4 if path.suffix.lower() in COMPRESSION_ENDINGS else 1)


def checksum(path: Path) -> str:
    with archives.open_binary(path) as handle:
        return hashlib.file_digest(handle, "sha256").hexdigest()


def head(path: Path, size: int) -> bytes:
    """Return about the first ``size`` bytes of text; or none, and a reader will say why."""
    with suppress(InputError, *_DAMAGE):
        if archives.on_disk(path).is_file():
            data = next(_as_utf8(iter([unpacking.first_chunk(path, size)])), b"")
            return _unmarked(data.replace(b"\r\n", b"\n").replace(b"\r", b"\n"))
    return b""


def pieces(path: Path) -> Iterator[bytes]:
    """Yield a text file in pieces that may end anywhere, for lines as long as a chromosome."""
    try:
        for chunk in _as_utf8(unpacking.chunks(path, _BLOCK)):
            yield _unmarked(chunk.replace(b"\r", b"\n"))
    except _DAMAGE as error:
        raise _unreadable(error, path, None) from None


def _unreadable(error: Exception, path: Path, line: int | None) -> InputError:
    if isinstance(error, OSError) and error.errno:
        remedy = "Check the path and its permissions."
        return InputError(f"cannot be read: {error.strerror}", remedy, path)
    cause = f"the file is cut off or damaged{' from about here' if line else ''} ({error})"
    return InputError(cause, _FETCH_AGAIN, path, line)


def lines(path: Path) -> Iterator[tuple[int, str]]:
    """Yield each line with its number."""
    for block in blocks(path):
        yield from block.lines(path)


def blocks(path: Path, shorten: bool = False) -> Iterator[Block]:
    """Yield a text file in pieces. Only the last line of the last one may lack its LF.

    With ``shorten``, an overlong line of nothing but letters loses some, and is no error.
    """
    line, rest = 1, b""
    try:
        for chunk in _as_utf8(unpacking.chunks(path, _BLOCK)):
            if shorten and len(rest) > MAX_LINE // 4 and rest.isalpha():
                rest = rest[:1]
            data = rest + chunk
            held = b"\r" if data.endswith(b"\r") else b""  # Its LF may be in the next chunk.
            if b"\r" in data:
                data = data.removesuffix(held).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            if (at := data.find(b"\0")) >= 0:
                cause = "this is binary data or a damaged file: it holds NUL bytes"
                raise InputError(cause, _FETCH_AGAIN, path, line + data.count(b"\n", 0, at))
            if len(data) > MAX_LINE and not 0 <= data.find(b"\n") <= MAX_LINE:
                cause = f"this line is longer than the limit of {MAX_LINE:,} bytes"
                raise InputError(cause, "Check that the file is of the right kind.", path, line)
            end = data.rfind(b"\n") + 1
            rest = data[end:] + held
            if end:
                yield Block(_unmarked(data[:end]), line)
                line += _line_ends(data)
    except _DAMAGE as error:
        raise _unreadable(error, path, line) from None
    if rest := rest.replace(b"\r", b"\n").removesuffix(b"\x1a"):
        yield Block(_unmarked(rest), line)


def _line_ends(data: bytes) -> int:
    import numpy as np  # Not at the top, because parsing the workflow imports this module.

    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def _unmarked(data: bytes) -> bytes:
    """Drop byte-order marks, also those that `cat` has left in the middle."""
    return data.replace(codecs.BOM_UTF8, b"") if b"\xef" in data else data


def _as_utf8(chunks: Iterator[bytes]) -> Iterator[bytes]:
    first = next(chunks, b"")
    encoding = next((name for mark, name in _MARKS if first.startswith(mark)), None)
    even, odd = first[:40:2], first[1:40:2]
    halved = (all(even) and not any(odd)) or (all(odd) and not any(even))
    if not encoding and len(odd) > 1 and halved:
        encoding = "utf-16-le" if even[0] else "utf-16-be"
    if encoding is None:
        yield first
        yield from chunks
        return
    decoder = codecs.getincrementaldecoder(encoding)()
    yield decoder.decode(first).encode()
    for chunk in chunks:
        yield decoder.decode(chunk).encode()
    decoder.decode(b"", final=True)
