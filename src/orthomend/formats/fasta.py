"""Reading FASTA, with the line of each record."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from orthomend.base.errors import InputError
from orthomend.formats import limits, text

NO_RESIDUES = b" \t\n*-.0123456789"
_COMMENT = re.compile(rb"^[ \t]*[;#].*", re.MULTILINE)
_INDENTED = re.compile(rb"^[ \t]+>", re.MULTILINE)
_NEXT_GFF = re.compile(rb"##gff-version|^(?:[^\t\n]*\t){7}", re.MULTILINE)
_SAMPLE = 200  # records that are looked at to tell nucleotides
_PLACEHOLDER = re.compile(
    rb"(no)?(coding|protein|peptide|cds)?(sequence|translation)?(is)?"
    rb"(unavailable|(not)?available|(not)?found|missing)|no(protein|peptide)?(sequence|translation)"
    rb"|noprotein|nopeptide|none|null|nan?",
    re.IGNORECASE,
)


class Protein(NamedTuple):
    id: str
    header: bytes
    sequence: bytes
    line: int


def proteins(path: Path) -> Iterator[Protein]:
    """Yield the records of a file that must not hold nucleotides."""
    sample: list[bytes] = []
    for record in records(path):
        if len(sample) < _SAMPLE and not is_placeholder(record.sequence):
            sample.append(record.sequence)
        yield record
    if are_nucleotides(sample):
        raise nucleotide_error(path)


def records(path: Path) -> Iterator[Protein]:
    """Yield the records, without gaps, stops or white space in their sequences."""
    lines: dict[str, int] = {}
    for line, record in _records(path):
        header, _, body = record.partition(b"\n")
        name, header = _id_and_header(header, path, line)
        if lines.setdefault(name, line) != line:
            raise repeated_id(name, f"line {lines[name]}", path, line)
        if len(lines) > limits.RECORDS:
            raise limits.exceeded("this file", limits.RECORDS, "records", path, line)
        sequence = body.translate(None, NO_RESIDUES)
        if sequence and not sequence.isalpha():
            sequence = _without_comments(body, path, line)
        yield Protein(name, header, sequence, line)
    if not lines:
        raise InputError("this proteome has no sequence", "Fill it, or remove it.", path, 1)


def _id_and_header(header: bytes, path: Path, line: int) -> tuple[str, bytes]:
    """Any white space ends the id, also the no-break space of text that was pasted."""
    first, *rest = header.split(None, 1) or [b""]
    if first.isascii():
        return text.checked_name(first.decode(), path, line), header
    name, *more = text.decode(first, path, line).split(None, 1) or [""]
    words = [word.encode() for word in (name, *more)] + rest
    return text.checked_name(name, path, line), b" ".join(words)


def repeated_id(name: str, earlier: str, path: Path, line: int) -> InputError:
    remedy = "Give each protein of a species its own id: the header's first word."
    return InputError(f"the id {name!r} is already on {earlier}", remedy, path, line)


def is_placeholder(sequence: bytes) -> bool:
    """Tell the words that a database writes for a missing sequence, as BioMart does."""
    return len(sequence) < 50 and _PLACEHOLDER.fullmatch(sequence) is not None


def are_nucleotides(sequences: list[bytes]) -> bool:
    letters = b"".join(sequences).upper().replace(b"U", b"T").replace(b"N", b"")
    counts = [letters.count(base) for base in b"ACGT"]
    return min(counts) > 0.05 * len(letters) and sum(counts) > 0.95 * len(letters)


def nucleotide_error(path: Path) -> InputError:
    cause = "these are nucleotide sequences, which are not coding and have no annotation"
    remedy = (
        "Put its GFF3 or GTF beside it under the same name, or predict genes (Prodigal for a "
        "genome, TransDecoder for transcripts), or leave it out with --exclude."
    )
    return InputError(cause, remedy, path, 1)


def contigs(path: Path) -> Iterator[tuple[str, bytes]]:
    """Yield the header and bases of each record, however long. Text before the first is ignored."""
    parts: list[bytes] | None = None
    before = b"\n"
    size = 0
    for piece in text.pieces(path):
        continued, *started = (before + piece).split(b"\n>")
        if parts is not None:
            parts.append(continued[1:])
            size += len(continued)
            if size > limits.CONTIG:
                raise limits.exceeded("a contig", limits.CONTIG, "bytes", path, None)
        for start in started:
            if parts is not None:
                yield _contig(parts)
            parts = [start]
            size = 0
        before = piece[-1:] or before
    if parts is not None:
        yield _contig(parts)


def _contig(parts: list[bytes]) -> tuple[str, bytes]:
    header, _, body = b"".join(parts).partition(b"\n")
    parts.clear()
    if b"\t" in body and (next_file := _NEXT_GFF.search(body)):  # as `cat` leaves them
        body = body[: next_file.start()]
    if b"#" in body:
        body = _COMMENT.sub(b"", body)
    return header.decode(errors="replace").strip(), body.translate(None, b" \t\n")


def _without_comments(body: bytes, path: Path, line: int) -> bytes:
    body = _COMMENT.sub(b"", body)
    if odd := re.search(rb"[^A-Za-z%s]" % re.escape(NO_RESIDUES), body):
        cause = f"a sequence holds {odd[0].decode('latin1')!r}, which is no amino acid"
        remedy = "Remove it. If it is a '>', start that record on a line of its own."
        raise InputError(cause, remedy, path, line + 1 + body.count(b"\n", 0, odd.start()))
    return body.translate(None, NO_RESIDUES)


def _records(path: Path) -> Iterator[tuple[int, bytes]]:
    pending: list[bytes] = []
    line = size = 0
    for block in text.blocks(path):
        data = block.data
        if b" >" in data or b"\t>" in data:
            data = _INDENTED.sub(b">", data)
        continued, *records = (b"\n" + data.removesuffix(b"\n")).split(b"\n>")
        if line:
            pending.append(continued)
            size += len(continued)
            if size > text.MAX_LINE:
                cause = f"this sequence is longer than the limit of {text.MAX_LINE:,} bytes"
                raise InputError(cause, "Give proteins, not a genome.", path, line)
        elif stray := re.search(rb"\S", blanked := _COMMENT.sub(b"", continued)):
            at = block.first_line + blanked.count(b"\n", 0, stray.start()) - 1
            remedy = "Give a FASTA file, in which each record starts with '>'."
            raise InputError("there is text before the first record", remedy, path, at)
        at = block.first_line + continued.count(b"\n")
        for record in records:
            if line:
                yield line, b"".join(pending)
            pending, line, size = [record], at, 0
            at += record.count(b"\n") + 1
    if line:
        yield line, b"".join(pending)
