"""From a group of related genes to the parts for which trees are drawn."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.model.groups import Known
from orthomend.model.order import Order
from orthomend.model.parameters import Parameters
from orthomend.phylo.ages import contemporaries
from orthomend.phylo.bundles import Group
from orthomend.phylo.distances import complete
from orthomend.phylo.order import apply_order, order_evidence
from orthomend.phylo.placing import placed
from orthomend.phylo.timing import paces
from orthomend.phylo.variants import Variants

SILENT = np.zeros((0, 0), np.float32)  # gene order that says nothing


class Part(NamedTuple):
    members: np.ndarray  # the genes, as positions in the whole group
    leaf: np.ndarray  # for each member, its position in ``group``; identical copies share one
    group: Group


@dataclass(frozen=True)
class Context:
    """What the model needs to know of all genes and species, beside a group's hits."""

    species: np.ndarray
    residues: np.ndarray
    searched: np.ndarray  # for two species: no hit between their genes means a long distance
    order: Order | None
    rank: np.ndarray | None = None  # of each species, if the study has a ``model.core``
    variants: Variants | None = None  # if it has strains with twins

    def distances(self, known: Known) -> np.ndarray:
        """Return a group's distances, with those that have no hit filled in."""
        distance, species = known.matrix(known.value, np.nan), self.species[known.genes]
        if self.rank is None:
            return complete(distance, species, self.searched)
        return placed(distance, species, self.rank, self.searched)

    def parts(self, genes: np.ndarray, distance: np.ndarray, model: Parameters) -> Iterator[Part]:
        own, order = self.species[genes], SILENT
        if self.order:
            order = order_evidence(self.order, genes, own, distance, model)
        return _parts(own, distance, self.residues[genes], order, model)


def _parts(
    species: np.ndarray,
    distance: np.ndarray,
    residues: np.ndarray,
    order: np.ndarray,
    model: Parameters,
) -> Iterator[Part]:
    """``order`` is what ``order_evidence`` gives, or ``SILENT``."""
    label = contemporaries(species, distance, model.apart, model.times[1])
    if len(order) and label.any():  # Genes in the same place are no ancient paralogs.
        for a, b in np.argwhere((order > 0.5) & (label != label[:, None])).tolist():
            label[label == max(label[a], label[b])] = min(label[a], label[b])
    first = _first_copies(species, distance, order, label)
    for number in np.flatnonzero(np.bincount(label)).tolist():
        members = np.flatnonzero(label == number)
        kept = members[first[members] == members]
        own, among = species[kept], distance[kept][:, kept].copy()
        odds = order[kept][:, kept].copy() if len(order) else SILENT
        if len(odds):
            apply_order(own, odds, among)
        length = float(np.sort(residues[members])[len(members) // 2])
        group = Group(
            own, among, length, paces(own, among, model.apart), odds if odds.any() else SILENT
        )
        yield Part(members, np.searchsorted(kept, first[members]), group)


@kernel
def _first_copies(
    species: np.ndarray, distance: np.ndarray, order: np.ndarray, label: np.ndarray
) -> np.ndarray:
    """Return, for each gene, the first of its species from which nothing tells it apart."""
    n = len(species)
    first = np.arange(n)
    for a in range(n):
        for b in range(a):
            alike = first[b] == b and species[a] == species[b] and label[a] == label[b]
            other = 0
            while alike and other < n:
                if species[other] != species[a]:
                    alike = distance[a, b] < 1e-6 or distance[a, other] == distance[b, other]
                    if len(order) and (order[a, other] < 0) != (order[b, other] < 0):
                        alike = False
                other += 1
            if alike:
                first[a] = b
                break
    return first
