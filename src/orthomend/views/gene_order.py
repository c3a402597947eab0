"""The genes in the order of their genomes, with all that is needed to tell which are orthologs.

Its size follows the genes, so any pair can be asked about after a run that listed none.
"""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self

import numpy as np

from orthomend.base.arrays import Arrays

WINDOW = 20  # genes: the reach of a neighbourhood, to either side
_PREFIX = "order."


@dataclass(frozen=True)
class GeneOrder(Arrays):
    """The slots are the genes that have a position, by species, contig and start.

    The cotrees are one forest. Its leaves are the stand-ins, each numbered like its gene, and a
    parent has a higher number than its children.
    """

    # For each gene
    species: np.ndarray  # int32
    slot: np.ndarray  # int32, or -1
    leaf: np.ndarray  # int32
    orthogroup: np.ndarray  # int32: a label that is not the orthogroup's number, or -1
    group: np.ndarray  # int32: shared by homologs, or -1
    # For each node of the forest
    parent: np.ndarray  # int32: a root is its own
    joins: np.ndarray  # bool: genes of two species that meet here are orthologs
    # For each slot
    gene: np.ndarray  # int32
    contig: np.ndarray  # int32: no two species share one
    start: np.ndarray  # int64
    end: np.ndarray  # int64
    strand: np.ndarray  # int8
    kin: np.ndarray  # int32: the gene's orthogroup again, to be read in runs
    drift: np.ndarray  # float32: the mean distance to the gene's orthologs
    has_tandem: np.ndarray  # bool: a gene of its orthogroup is within the window
    # For each species, and one more
    first: np.ndarray  # int64: where its slots begin
    # For each contig
    contig_names: np.ndarray  # str

    @classmethod
    def files(cls) -> list[str]:
        return [f"{_PREFIX}{field.name}.npy" for field in fields(cls)]

    def save(self, folder: Path) -> None:
        for name, values in zip(self.files(), vars(self).values(), strict=True):
            np.save(folder / name, values)

    @classmethod
    def find(cls, folder: Path) -> Self | None:
        """Read the ``synteny`` step's folder or evidence/, which lack this without positions."""
        return cls.load(folder, _PREFIX) if (folder / cls.files()[0]).exists() else None

    def slots(self, species: int) -> slice:
        return slice(*self.first[species : species + 2].tolist())

    def by_contiguity(self) -> list[int]:
        """Return the species that have positions, from the most genes on the longest contigs."""
        length = np.bincount(self.contig)[self.contig]
        total = np.bincount(self.species[self.gene], length)
        return [own for own in np.argsort(-total, kind="stable").tolist() if total[own]]

    def are_orthologs(self, a: int, b: int) -> bool:
        if self.species[a] == self.species[b] or not self.orthogroup[a] == self.orthogroup[b] >= 0:
            return False
        a, b = self.leaf[a], self.leaf[b]
        while a != b:
            a, b = self.parent[min(a, b)], max(a, b)
        return bool(self.joins[a])

    def around(self, gene: int, reach: int) -> list[int]:
        """Return a gene's neighbours on its contig, the nearest first."""
        if (slot := int(self.slot[gene])) < 0:
            return []
        slots = (slot + side * step for step in range(1, reach + 1) for side in (-1, 1))
        own = self.contig[slot]
        return [
            int(self.gene[s]) for s in slots if 0 <= s < len(self.gene) and self.contig[s] == own
        ]
