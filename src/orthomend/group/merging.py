"""Merging genes into groups by where their ties lead."""

import heapq

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.base.kernels import kernel
from orthomend.group.constants import LEAST_PULL


def merged(count: int, ties: np.ndarray) -> np.ndarray:
    """Return the first gene of each gene's group. ``ties`` are LINK records, from ``a`` to ``b``.

    Again and again, the smallest group joins the one that pulls it most, if enough of its ties lead
    there. So a group that holds its own orthologs stays by itself, however many weak ties it has,
    and a gene with ties to two such groups goes to one and does not chain them.
    """
    ties = ties[np.argsort(ties["a"].astype(np.int64) << 32 | ties["b"])]
    start = offsets(np.bincount(ties["a"], minlength=count))
    return _merged(start, ties["b"].copy(), ties["strength"].copy())


@kernel
def _merged(start: np.ndarray, other: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """A gene's ties are ``start[gene]:start[gene + 1]``. Of equal pulls, the first one met wins."""
    count = len(start) - 1
    label, size = np.arange(count), np.ones(count, np.int64)
    following, last = np.full(count, -1), np.arange(count)  # each group's genes, as a chain
    pull, pulling = np.zeros(count), np.empty(count, np.int64)
    waiting = [(1, gene) for gene in range(count)]
    while waiting:
        genes, group = heapq.heappop(waiting)
        if label[group] != group or size[group] != genes:
            continue
        found, total, gene = 0, 0.0, group
        while gene >= 0:
            for tie in range(start[gene], start[gene + 1]):
                target = label[other[tie]]
                total += weight[tie]
                if target != group and weight[tie] > 0:
                    pulling[found] = target
                    found += pull[target] == 0
                    pull[target] += weight[tie]
            gene = following[gene]
        best, most = -1, 0.0
        for target in pulling[:found]:
            # A large group gathers stray ties, so its pull counts for less.
            value = pull[target] / size[target] ** 0.5
            if value > most and (genes == 1 or pull[target] >= LEAST_PULL * total):
                best, most = target, value
            pull[target] = 0
        if best >= 0:
            first = min(group, best)
            gene = later = max(group, best)
            while gene >= 0:
                label[gene] = first
                gene = following[gene]
            following[last[first]] = later
            last[first] = last[later]
            size[first] += size[later]
            heapq.heappush(waiting, (size[first], first))
    return label
