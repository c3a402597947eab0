"""Merging genes into groups by where their ties lead."""

import heapq

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.base.kernels import kernel, kernel_in_place
from orthomend.group.constants import FULL_TIES, LEAST_PULL, MOST_SPECIES, ONE_WAY, SOME_PULL


def merged(ties: np.ndarray, species: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """Return the first gene of each gene's group. ``ties`` are LINK records, from ``a`` to ``b``.

    Again and again, the smallest group joins the one that pulls it most, if that is enough. So a
    group that holds its own orthologs stays by itself, however many weak ties it has, and a gene
    with ties to two such groups goes to one and does not chain them. A pull is enough if

    - it is a good share of all the group's ties, each weighed by the ``reach`` between its species,
      lest the many ties within a well sampled clade part it from its outgroup;
    - it is some share of them, and most of those that leave the group; or
    - the group's genes are strongly tied to the other's species, as two clades of one family are.
    """
    ties = ties[np.argsort(ties["a"].astype(np.int64) << 32 | ties["b"])]
    start = offsets(np.bincount(ties["a"], minlength=len(species)))
    far = ties["strength"] * reach[species[ties["a"]], species[ties["b"]]].astype(np.float32)
    weights = np.column_stack([ties["strength"], far])
    return _merged(start, ties["b"].copy(), weights, species.astype(np.int64), len(reach))


@kernel
def _merged(
    start: np.ndarray, other: np.ndarray, weight: np.ndarray, species: np.ndarray, width: int
) -> np.ndarray:
    """A gene's ties are ``start[gene]:start[gene + 1]``. Of equal pulls, the first one met wins."""
    count, tied = len(species), min(MOST_SPECIES / width, 1.0)
    label, size, spread = np.arange(count), np.ones(count, np.int64), np.ones(count, np.int64)
    following, last = np.full(count, -1), np.arange(count)  # each group's genes, as a chain
    pull, pulling = np.zeros((count, 2)), np.empty(count + 1, np.int64)
    seen = np.zeros(width, np.bool_)
    waiting = [(1, gene) for gene in range(count)]
    while waiting:
        genes, group = heapq.heappop(waiting)
        if label[group] != group or size[group] != genes:
            continue
        found, gene = 0, group
        total = outside = 0.0
        while gene >= 0:
            for tie in range(start[gene], start[gene + 1]):
                target = label[other[tie]]
                total += weight[tie, 1]
                if target != group and weight[tie, 0] > 0:
                    outside += weight[tie, 0]
                    pulling[found] = target
                    found += pull[target, 0] == 0
                    pull[target, 0] += weight[tie, 0]
                    pull[target, 1] += weight[tie, 1]
            gene = following[gene]
        best, most = -1, 0.0
        for target in pulling[:found]:
            plain, share = pull[target, 0], pull[target, 1] / total
            enough = genes == 1 or share >= LEAST_PULL
            enough |= share >= SOME_PULL and plain >= ONE_WAY * outside
            enough |= plain >= FULL_TIES * genes * spread[target] * tied
            # A large group gathers stray ties, so its pull counts for less.
            if enough and plain / size[target] ** 0.5 > most:
                best, most = target, plain / size[target] ** 0.5
            pull[target, 0] = pull[target, 1] = 0
        if best >= 0:
            first, later = min(group, best), max(group, best)
            following[last[first]] = later
            last[first] = last[later]
            size[first] += size[later]
            spread[first] = _relabel(first, following, label, species, seen)
            heapq.heappush(waiting, (size[first], first))
    return label


@kernel_in_place
def _relabel(
    first: int, following: np.ndarray, label: np.ndarray, species: np.ndarray, seen: np.ndarray
) -> int:
    """Give a chain of genes the label of its first, and count their species."""
    gene, spread = first, 0
    seen[:] = False
    while gene >= 0:
        label[gene] = first
        spread += not seen[species[gene]]
        seen[species[gene]] = True
        gene = following[gene]
    return spread
