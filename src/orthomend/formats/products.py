"""What the readers of proteomes and annotations give."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from orthomend.base.errors import InputError

Part = tuple[int, int, int]  # first base, last base (both counted from 1) and strand
ANNOTATION = "the annotation"
PSEUDOGENES = "pseudogenes"
ANYWHERE = -1  # in place of a residue's number


class Place(NamedTuple):
    contig: str = ""
    start: int = -1
    end: int = -1
    strand: int = 1


NOWHERE = Place()


class Origin(NamedTuple):
    """The gene that a protein comes from."""

    gene: str = ""  # an identifier; isoforms share a locus or some sequence as well
    likeness: str = ""  # a title or symbol, which the sequences must bear out
    basis: str = ""  # where either was read, in words for the user
    locus: str = ""  # the annotation's feature for the gene, which needs no further proof


UNKNOWN = Origin()


class Names(NamedTuple):
    """What else a user may call a gene."""

    symbol: str = ""
    locus_tag: str = ""
    accessions: str = ""  # with a space between two


NO_NAMES = Names()


class Product(NamedTuple):
    """A protein of a genome."""

    id: str
    sequence: bytes
    line: int
    description: str = ""
    origin: Origin = UNKNOWN
    place: Place = NOWHERE
    called: Names = NO_NAMES
    codons: bytes = b""  # one for each residue, if they are known
    code: int = 0  # the genetic code of the codons


class Pseudogene(NamedTuple):
    id: str
    place: Place
    bases: str = ""  # along its strand, as far as they are known


@dataclass(slots=True)
class Model:
    """A coding sequence of an annotation, or a transcript for which it gives none."""

    id: str
    line: int
    names: list[str] = field(default_factory=list)  # what a FASTA may call its protein
    gene_names: list[str] = field(default_factory=list)  # the same, for its whole gene
    description: str = ""
    origin: Origin = UNKNOWN
    place: Place = NOWHERE
    called: Names = NO_NAMES
    parts: list[Part] = field(default_factory=list)  # in the order of translation
    phase: int = 0
    code: int = 0  # NCBI's number of the genetic code, if it is stated
    lacks_start: bool = False
    organelle: str = ""  # as the file calls its contig's compartment
    source: str = ""  # the second column of GFF
    left_out: str = ""  # why it gives no protein, as a plural noun
    # Both map a residue's number, from 0, to its letter. The second holds only for a stop codon.
    recoded: dict[int, str] = field(default_factory=dict)
    read_stops: dict[int, str] = field(default_factory=dict)
    dna: bytes = b""  # once it is translated: a codon for each residue, or nothing
    protein: bytes = b""


class Count(NamedTuple):
    """What became of the records or coding features of a file."""

    found: int
    used: int
    left_out: dict[str, int]  # by reason


@dataclass
class Reading:
    """What the files of one genome gave."""

    products: list[Product] = field(default_factory=list)
    pseudogenes: list[Pseudogene] = field(default_factory=list)
    # What the user should hear of, counted by the start of a sentence.
    tally: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    placeholders: list[str] = field(default_factory=list)  # ids
    counts: dict[str, Count] = field(default_factory=dict)  # by path
    unused: dict[str, str] = field(default_factory=dict)  # why a side file gave nothing, by path
    lack: str = ""  # why an optional genome has no proteins
    organism: str = ""  # with its strain, if the file names just one
    took_users_code: bool = False


class NoGenesError(InputError):
    """A file is sound, but no protein can be had from it."""


def place_of(contig: str, parts: Sequence[Part]) -> Place:
    """Return a gene's span; or its longest part, if it crosses the origin or is trans-spliced."""
    strand, starts = parts[0][2], [part[0] for part in parts]
    if starts[::strand] != sorted(starts) or any(part[2] != strand for part in parts):
        return Place(contig, *max(parts, key=lambda part: part[1] - part[0]))
    return Place(contig, min(starts), max(part[1] for part in parts), strand)


def stated_code(value: str) -> int:
    return int(value) if re.fullmatch("[0-9]{1,2}", value) else 0


def plain_id(protein_id: str) -> str:
    """Drop the database that a tool puts before its own ids, as in gnl|Prokka|X and extdb:X."""
    return protein_id.rpartition("|" if "|" in protein_id else ":")[2]
