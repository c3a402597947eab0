"""Gene models that are not one whole gene: fusions, pieces and pseudogenes."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from orthomend.base.arrays import Arrays
from orthomend.model.genes import Genes

PROBLEMS = ("fusion", "piece", "pseudogene")
FUSION, PIECE, PSEUDOGENE = range(3)

_BLANK: dict[str, tuple[type, Any]] = {
    "problem": (np.int8, FUSION),
    "species": (np.int32, -1),
    "gene": (np.int32, -1),
    "start": (np.int64, -1),
    "end": (np.int64, -1),
    "counted_as": (np.int32, -1),
    "relative": (np.int32, -1),
    "orthogroup": (np.int32, -1),
    "name": (np.str_, ""),
    "contig": (np.str_, ""),
}


@dataclass(frozen=True)
class GeneModels(Arrays):
    """A row for each part of a fusion, for each piece, and for each pseudogene.

    ``start`` and ``end`` count from 1. They are residues of a fusion's protein, residues of the
    pieces of one gene laid end to end, or bases of a pseudogene's contig (-1 if unknown).

    ``counted_as`` is the gene that the trees have for the part: for a fusion's main part the gene
    itself, and for a piece the longest piece of its gene. Other rows have -1.
    """

    problem: np.ndarray  # int8: an index into PROBLEMS
    species: np.ndarray  # int32
    gene: np.ndarray  # int32, or -1 for a pseudogene, which is not among the genes
    start: np.ndarray  # int64
    end: np.ndarray  # int64
    counted_as: np.ndarray  # int32
    relative: np.ndarray  # int32: a whole gene that the part matches, or -1
    orthogroup: np.ndarray  # int32: its orthogroup or species-specific group, or -1
    name: np.ndarray  # text: a pseudogene's id, or ""
    contig: np.ndarray  # text: a pseudogene's contig, or ""

    @classmethod
    def of(cls, rows: int = 0, **columns: Any) -> Self:
        """Make one from the columns that are known."""
        return cls(
            **{
                name: np.broadcast_to(columns.get(name, blank), rows).astype(kind)
                for name, (kind, blank) in _BLANK.items()
            }
        )

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        """Put records together, by species and problem, with the rows of one gene in order."""
        columns = ([getattr(p, field.name) for p in (cls.of(), *parts)] for field in fields(cls))
        rows = cls(*map(np.concatenate, columns))
        whole = np.where(rows.problem == PIECE, rows.counted_as, rows.gene)
        keys = rows.name, rows.start, rows.contig, whole, rows.problem, rows.species
        return rows.take(np.lexsort(keys))

    def __len__(self) -> int:
        return len(self.problem)

    def only(self, problem: int) -> Self:
        return self.take(self.problem == problem)

    def by_tip(self, tip: np.ndarray) -> Self:
        """Give each gene its leaf of the species tree for a species. Pseudogenes keep theirs."""
        return replace(self, species=np.where(self.gene >= 0, tip[self.gene], self.species))

    def other_parts(self) -> Self:
        """Return the parts of fusions that are in no tree."""
        return self.take((self.problem == FUSION) & (self.counted_as < 0))

    def piece_shares(self, genes: Genes) -> np.ndarray:
        """Return the share of each species' proteins that are pieces."""
        pieces = np.bincount(self.only(PIECE).species, minlength=len(genes.species_names))
        return pieces / np.bincount(genes.species, genes.isoform_of < 0)

    def whole(self, genes: int) -> np.ndarray:
        """Return the gene that each of all genes is counted as, which is mostly itself."""
        whole = np.arange(genes, dtype=np.int32)
        pieces = self.problem == PIECE
        whole[self.gene[pieces]] = self.counted_as[pieces]
        return whole
