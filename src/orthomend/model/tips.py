"""The tips of the species tree: one for each species, or for each subgenome of a polyploid."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.model.genes import Genes


@dataclass(frozen=True)
class Tips:
    """They are in the order of their species, so with no polyploid, tip ``i`` is species ``i``.

    The inference takes tips for species. Two genes of one species that it finds to be orthologs
    are homeologs.
    """

    names: list[str]
    labels: list[str]  # for display
    species: np.ndarray  # int32, for each tip
    of_gene: np.ndarray  # int32: a polyploid's genes are not sorted by it

    @classmethod
    def of(cls, genes: Genes, subgenome: np.ndarray | None = None) -> Self:
        """``subgenome`` counts from 0 within each species, and each has at least one gene."""
        count = len(genes.species_names)
        if subgenome is None or not subgenome.any():
            species = np.arange(count, dtype=np.int32)
            return cls(genes.species_names, genes.species_labels, species, genes.species)
        sizes = np.ones(count, np.int64)
        np.maximum.at(sizes, genes.species, subgenome.astype(np.int64) + 1)
        return cls(
            _numbered(genes.species_names, sizes.tolist()),
            _numbered(genes.species_labels, sizes.tolist()),
            np.repeat(np.arange(count, dtype=np.int32), sizes),
            (offsets(sizes)[genes.species] + subgenome).astype(np.int32),
        )

    def __len__(self) -> int:
        return len(self.names)

    @property
    def is_subgenome(self) -> np.ndarray:
        """Mark the tips that are one of several of their species."""
        return np.bincount(self.species)[self.species] > 1

    def of_rows(self, species: np.ndarray, gene: np.ndarray) -> np.ndarray:
        """Return the tips of some genes. Where the gene is -1, its species' first tip stands in."""
        first = np.searchsorted(self.species, species).astype(np.int32)
        return np.where(gene >= 0, self.of_gene[gene], first)

    def as_species(self, genes: Genes) -> Genes:
        """Return the genes as the inference sees them: with their tips for their species."""
        return replace(
            genes, species_names=self.names, species=self.of_gene, species_labels=self.labels
        )


def _numbered(names: list[str], sizes: list[int]) -> list[str]:
    """Name the subgenomes of Wheat as Wheat_1, Wheat_2 and so on, unless such a name is taken."""
    taken = set(names)
    found = []
    for name, size in zip(names, sizes, strict=True):
        own = [name]
        while size > 1 and not taken.isdisjoint(own):
            name += "_"
            own = [f"{name}{number + 1}" for number in range(size)]
        taken.update(own)
        found += own
    return found
