"""The rows of a GFF3 or GTF file that bear on proteins, sorted by contig."""

import re
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from orthomend.base.errors import InputError
from orthomend.formats import limits, text
from orthomend.formats.products import Part

Attributes = dict[str, str]
_KEPT = frozenset(
    """ID Parent Derives_from Name name Alias gene gene_id transcript_id protein_id proteinId
    orig_protein_id locus_tag old_locus_tag pacid gene_name gene_symbol symbol locus product
    description Note Dbxref db_xref pseudo pseudogene biotype gene_biotype transcript_biotype
    transl_table transl_except translation start_range end_range start_type exception part
    exon_number Is_circular genome extra_copy_number copy_num_ID geneID
    genetic_code""".split()
)
_REGIONS = ("region", "chromosome", "contig")
_RECODED = {
    "Selenocysteine": "U",  # as Ensembl's GTF has it
    "selenocysteine": "U",
    "stop_codon_redefined_as_selenocysteine": "U",
    "stop_codon_redefined_as_pyrrolysine": "O",
    "stop_codon_read_through": "X",
}
_WANTED = re.compile("|".join(["CDS|mRNA|.*transcript|.*gene(_segment)?", *_REGIONS, *_RECODED]))
_GTF_ATTRIBUTE = re.compile(r'([^\s;"]+)\s*(?:"(.*?)"(?=\s*(?:[;#]|$)|\s+\w+ ")|([^;]*))')
_RANGE = re.compile(r"(<?)([0-9]{1,12}) (>?)([0-9]{1,12})")
_STATED_CODE = re.compile(r"# Model Data:.*transl_table=(\d\d?);|# translation table: (\d\d?)\b")
_HEADER = re.compile(rb"^>[ \t]*(\S+)", re.MULTILINE)


class Row(NamedTuple):
    line: int
    source: str
    type: str
    part: Part
    phase: int
    attributes: Attributes


@dataclass
class Contig:
    """What a file says of one sequence."""

    name: str  # as written, so perhaps with %3B for a semicolon
    occurrence: int = 0  # Joined files may each bring a sequence of this name.
    coding: list[Row] = field(default_factory=list)
    # Both are by id. An id has several rows if its feature is in pieces, or if it is used again.
    transcripts: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    genes: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    recoded: list[tuple[int, str]] = field(default_factory=list)  # a stop's base, and its residue
    length: int = 0
    circular: bool = False
    organelle: str = ""
    code: int = 0  # as the comments of a gene finder state it

    @property
    def label(self) -> str:
        return unquote(self.name) + (f"_{self.occurrence + 1}" if self.occurrence else "")


@dataclass
class Table:
    contigs: list[Contig]
    has_sequences: bool


def read_table(path: Path) -> Table:
    reader = _Reader(path)
    for block in text.blocks(path, shorten=True):
        if reader.in_sequences and b"\t" not in block.data and b"#" not in block.data:
            reader.sequences.update(n.decode(errors="replace") for n in _HEADER.findall(block.data))
            continue
        lines = block.data.decode(errors="replace").split("\n")
        for number, line in enumerate(lines, block.first_line):
            reader.read(line, number)
    contigs = [own for own in reader.contigs.values() if own.coding or own.transcripts]
    for contig in contigs:  # Rows may also follow the one sequence that they describe.
        contig.occurrence = max(min(contig.occurrence, reader.times_seen(contig.name) - 1), 0)
    return Table(contigs, bool(reader.sequences))


class _Reader:
    """Goes on after ##FASTA, because `cat` puts the next file's rows there."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.contigs: dict[tuple[str, int], Contig] = {}
        self.sequences = Counter[str]()
        self.in_sequences = False
        self.code = 0
        self.coding_rows = 0

    def times_seen(self, name: str) -> int:
        return self.sequences[name] or self.sequences[unquote(name)] if self.sequences else 0

    def read(self, line: str, number: int) -> None:
        cells = line.split("\t", 8)
        if len(cells) == 9 and line.lstrip(' "')[:1] != "#" and line[0] != ">":
            self.in_sequences = False
            if _is_wanted(cells[2]):
                self._add(cells, number)
        elif line.startswith(">"):
            self.in_sequences = True
            self.sequences.update(line[1:].split()[:1])
        elif line.lstrip(' "')[:1] == "#":
            self._comment(line)
        elif self.in_sequences and len(cells) < 4:
            return
        elif line.strip() and (len(cells) < 8 or cells[2] == "CDS"):
            remedy = (
                "Give GFF3 or GTF: nine columns, with tabs between them. If it is cut off, fetch "
                "it again."
            )
            raise InputError(
                f"this row has {len(cells)} of the 9 columns", remedy, self.path, number
            )

    def _comment(self, line: str) -> None:
        if line.startswith("##FASTA"):
            self.in_sequences = True
        elif line.startswith("##gff-version"):
            self.code = 0
        elif stated := _STATED_CODE.match(line):
            self.code = int(stated[1] or stated[2])
        elif region := re.match(r"##sequence-region\s+(\S+)\s+1\s+([0-9]{1,12})", line):
            self._contig(region[1]).length = int(region[2])

    def _contig(self, name: str) -> Contig:
        key = name, self.times_seen(name)
        if key not in self.contigs:
            self.contigs[key] = Contig(*key)
        return self.contigs[key]

    def _add(self, cells: list[str], line: int) -> None:
        contig = self._contig(text.checked_name(cells[0].strip(), self.path, line))
        row = _row(cells, self.path, line)
        get = row.attributes.get
        if row.type == "CDS":
            contig.coding.append(row)
            contig.code = contig.code or self.code
            self.coding_rows += 1
            if self.coding_rows > limits.CODING_ROWS:
                raise limits.exceeded("this file", limits.CODING_ROWS, "CDS rows", self.path, line)
        elif row.type in _REGIONS:
            contig.length = contig.length or row.part[1]
            contig.circular |= get("Is_circular", "").lower() == "true"
            contig.organelle = contig.organelle or get("genome", "")
        elif row.type in _RECODED:
            contig.recoded.append((row.part[0], _RECODED[row.type]))
        elif "gene" in row.type:
            if name := get("ID") or get("gene_id"):
                contig.genes[name].append(row)
        elif name := get("ID") or get("transcript_id"):
            contig.transcripts[name].append(row)


@lru_cache(maxsize=200)
def _is_wanted(kind: str) -> bool:
    return _WANTED.fullmatch(kind.strip()) is not None


def _row(cells: list[str], path: Path, line: int) -> Row:
    _, source, kind, start, end, _, strand, phase, column = map(str.strip, cells)
    span = _RANGE.fullmatch(f"{start} {end}")
    if not span or not 0 < int(span[2]) <= int(span[4]):
        cause = f"{start[:20]!r} to {end[:20]!r} is no range of bases"
        remedy = "Write two whole numbers, counted from 1, with the smaller one first."
        raise InputError(cause, remedy, path, line)
    if strand not in ("+", "-", ".", "?"):
        raise InputError(f"the strand is {strand[:20]!r}", "Write + or -.", path, line)
    attributes = parse_attributes(column)
    for mark, key in ((span[1], "start_range"), (span[3], "end_range")):
        if mark:  # GenBank's sign of a partial gene, which some converters leave in.
            attributes = attributes | {key: mark}
    part = int(span[2]), int(span[4]), -1 if strand == "-" else 1
    phases = {"1": 1, "2": 2}
    return Row(line, sys.intern(source), sys.intern(kind), part, phases.get(phase, 0), attributes)


@lru_cache(maxsize=1)  # The pieces of one CDS often repeat them, and then share one dict.
def parse_attributes(column: str) -> Attributes:
    """Read the ninth column in either syntax. The values of a repeated key are joined by commas."""
    if len(column) > 1 and column[0] == column[-1] == '"':  # A spreadsheet has quoted it.
        column = column[1:-1].replace('""', '"')
    if not column.strip(".; "):
        return {}
    if "=" not in column and " " not in column:  # AUGUSTUS names a transcript with one word.
        return {"ID": column.rstrip(";")}
    if re.match(r'[^\s="]+\s*=', column):
        pairs = [entry.partition("=")[::2] for entry in column.split(";")]
        pairs = [(key.strip(), unquote(value.strip().strip('"'))) for key, value in pairs]
    else:
        pairs = [(key, quoted or bare) for key, quoted, bare in _GTF_ATTRIBUTE.findall(column)]
    attributes: Attributes = {}
    for key, value in pairs:
        if key in _KEPT:
            earlier = attributes.get(key, "")
            joined = f"{earlier},{value}" if earlier and earlier != value else value
            attributes[sys.intern(key)] = joined.strip()
    return attributes
