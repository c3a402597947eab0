"""The genes of a study."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pyarrow as pa


@dataclass(frozen=True)
class Positions:
    """A row for each gene. Where the contig is -1, so are start and end."""

    contig: np.ndarray  # int32: an index into contig_names, or -1; no two species share one
    start: np.ndarray  # int64: the first base, counted from 1
    end: np.ndarray  # int64: the last base, never before the start
    strand: np.ndarray  # int8: +1 or -1, and +1 where unknown
    contig_names: list[str]  # sorted by species, then by name

    @classmethod
    def unknown(cls, genes: int) -> Self:
        start, end = np.full((2, genes), -1, np.int64)
        return cls(np.full(genes, -1, np.int32), start, end, np.ones(genes, np.int8), [])


def blank_texts(rows: int = 0) -> pa.StringArray:
    offsets = pa.py_buffer(np.zeros(rows + 1, np.int32))
    return pa.StringArray.from_buffers(rows, offsets, pa.py_buffer(b""))


@dataclass(frozen=True)
class Genes:
    """Every input gene, sorted by species name and then id. A gene's number is its row.

    The fields after ``positions`` may be left out. Each gene's text is then "", and each species
    is labelled with its name.
    """

    species_names: list[str]
    species: np.ndarray  # int32: each gene's index in species_names
    ids: pa.StringArray
    lengths: np.ndarray  # int32: residues, or 0 where no sequence was given
    isoform_of: np.ndarray  # int32: the gene kept in this one's place, or -1
    descriptions: pa.StringArray  # what its protein is called: one line of printable text, or ""
    positions: Positions
    symbols: pa.StringArray = field(default_factory=blank_texts)  # such as ompA, or ""
    locus_tags: pa.StringArray = field(default_factory=blank_texts)
    accessions: pa.StringArray = field(default_factory=blank_texts)  # other names, between spaces
    species_labels: list[str] = field(default_factory=list)  # for display; no two are the same

    def __post_init__(self) -> None:
        for name in ("symbols", "locus_tags", "accessions"):
            if not len(getattr(self, name)):
                object.__setattr__(self, name, blank_texts(len(self)))
        if not self.species_labels:
            object.__setattr__(self, "species_labels", list(self.species_names))

    def __len__(self) -> int:
        return len(self.species)
