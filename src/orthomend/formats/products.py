"""What the readers of proteomes and annotations give."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from orthomend.base.errors import InputError

Part = tuple[int, int, int]  # first base, last base (both counted from 1) and strand


class Place(NamedTuple):
    contig: str = ""
    start: int = -1
    end: int = -1
    strand: int = 1


NOWHERE = Place()


class Origin(NamedTuple):
    """The gene that a protein comes from."""

    gene: str = ""  # an identifier, which is believed
    likeness: str = ""  # a title or symbol, which the sequences must bear out
    basis: str = ""  # where either was read, in words for the user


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
    pseudo: bool = False
    recoded: str = ""  # the text of transl_except
    dna: bytes = b""  # once it is translated: a codon for each residue, or nothing
    protein: bytes = b""


class NoGenesError(InputError):
    """A file is sound, but no protein can be had from it."""


def place_of(contig: str, parts: Sequence[Part]) -> Place:
    """Return a gene's span; or its longest part, if it crosses the origin or is trans-spliced."""
    strand, starts = parts[0][2], [part[0] for part in parts]
    if starts[::strand] != sorted(starts) or any(part[2] != strand for part in parts):
        return Place(contig, *max(parts, key=lambda part: part[1] - part[0]))
    return Place(contig, min(starts), max(part[1] for part in parts), strand)


def plain_id(protein_id: str) -> str:
    """Drop the database that a tool puts before its own ids, as in gnl|Prokka|X and extdb:X."""
    return protein_id.rpartition("|" if "|" in protein_id else ":")[2]
