"""The bytes of a file that may be compressed. That is told by the content, whatever the name."""

import bz2
import gzip
import io
import lzma
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from orthomend.base.errors import InputError
from orthomend.formats import archives, limits

COMPRESSION_ENDINGS = (".gz", ".bgz", ".bz2", ".xz", ".zst", ".zstd")
DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError)


def first_chunk(path: Path, size: int) -> bytes:
    with archives.open_binary(path) as raw:
        return next(_unpacked(raw, path, size), b"")


def chunks(path: Path, size: int) -> Iterator[bytes]:
    """Yield about ``size`` bytes at a time.

    What is packed too densely is held back until it ends, so that a file past the limit is
    refused before any reader has spent time on it.
    """
    held: list[bytes] = []
    packed = 0
    with archives.open_binary(path) as raw:
        for chunk in _unpacked(raw, path, size):
            held.append(chunk)
            is_dense = len(chunk) > limits.PACKING * (raw.tell() - packed)
            packed = raw.tell()
            if not is_dense:
                yield from held
                held.clear()
            elif sum(map(len, held)) > limits.DENSE_STRETCH:
                raise limits.too_dense(path)
    yield from held


def _unpacked(raw: io.BufferedReader, path: Path, block: int) -> Iterator[bytes]:
    stream = _stream(raw, path)
    parts: list[bytes] = []
    size = 0
    try:
        while piece := stream.read(block if stream is raw else 32_768):
            parts.append(piece)
            size += len(piece)
            if size >= block:
                yield b"".join(parts)
                parts.clear()
                size = 0
    except DAMAGE:
        if isinstance(stream, gzip.GzipFile | lzma.LZMAFile) and parts:
            yield b"".join(parts)  # So that the message can say how far the file is whole.
        raise
    if parts:
        yield b"".join(parts)


def _stream(raw: io.BufferedReader, path: Path) -> Any:
    magic = raw.peek(10)[:10]
    if magic.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=raw)
    if magic.startswith(b"BZh") and magic[4:] in (b"1AY&SY", b"\x17rE8P\x90"):
        return bz2.BZ2File(raw)
    if magic.startswith(b"\xfd7zXZ"):
        return lzma.LZMAFile(raw)
    if magic.startswith((b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18")):
        import pyarrow as pa

        return pa.CompressedInputStream(pa.PythonFile(raw, "r"), "zstd")
    if magic.startswith(b"PK\x03\x04"):
        remedy = "Unpack it, or save the sheet as tab-separated text."
        raise InputError("this is a zip archive or a spreadsheet", remedy, path)
    if not magic and path.suffix in COMPRESSION_ENDINGS:
        raise EOFError("it is empty, which a compressed file never is")
    return raw
