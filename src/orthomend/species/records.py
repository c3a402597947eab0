"""What the species step hands on, beside its tree."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from orthomend.base.arrays import Arrays
from orthomend.base.job import Job
from orthomend.group.records import Grouping, Known
from orthomend.phylo.bundles import Model
from orthomend.phylo.distances import complete
from orthomend.phylo.order import Order, lined_up, order_evidence
from orthomend.phylo.parts import SILENT, Part, parts_of
from orthomend.store.genes import load_genes


@dataclass(frozen=True)
class Learnt(Arrays):
    """The arrays of a ``Model``, as files."""

    forks: np.ndarray
    rates: np.ndarray
    apart: np.ndarray
    times: np.ndarray
    sharing: np.ndarray
    doubled: np.ndarray

    def model(self) -> Model:
        return Model(**vars(self), timed=True)


@dataclass(frozen=True)
class Study:
    """What the model needs to know of all genes and species, beside a group's hits."""

    species: np.ndarray
    residues: np.ndarray
    searched: np.ndarray  # for two species: no hit between their genes means a long distance
    order: Order | None

    @classmethod
    def of(cls, job: Job, grouping: Grouping) -> Self:
        species, order = load_genes(job.output("genes")).species, None
        positions = load_genes(job.output("genes")).positions
        if job.settings.gene_order and (positions.contig >= 0).any():
            twin = grouping.stand_in >= 0
            group = np.where(twin, grouping.group[grouping.stand_in], grouping.group)
            order = lined_up(positions.contig, positions.start, group)
        searched = np.load(job.output("group") / "searched.npy")
        return cls(species.astype(np.int64), grouping.residues, searched, order)

    def distances(self, known: Known) -> np.ndarray:
        """Return a group's distances, with those that have no hit filled in."""
        return complete(known.matrix(known.value, np.nan), self.species[known.genes], self.searched)

    def parts(self, genes: np.ndarray, distance: np.ndarray, model: Model) -> Iterator[Part]:
        own, order = self.species[genes], SILENT
        if self.order:
            order = order_evidence(self.order, genes, own, distance, model)
        return parts_of(own, distance, self.residues[genes], order, model)
