"""The probability that two genes are orthologs: their share of drawn, reconciled gene trees."""

from dataclasses import dataclass

import numpy as np

from orthomend._arrays import Arrays
from orthomend._chance import random_state, uniform
from orthomend._kernels import kernel
from orthomend.estimate.distances import complete
from orthomend.estimate.groups import Known
from orthomend.estimate.joining import join_neighbours
from orthomend.estimate.rearrange import interchange, refresh, reroot, top_down
from orthomend.estimate.reconcile import DUPLICATION, KEEP_BOTH, TRANSFER, combine, draw_events
from orthomend.estimate.tuning import T


@dataclass(frozen=True)
class Group:
    """Related genes."""

    species: np.ndarray  # int64
    distance: np.ndarray  # float32, complete
    residues: float  # the median length


@dataclass(frozen=True)
class Model(Arrays):
    """What all groups share. See ``reconcile`` for the first two arrays."""

    forks: np.ndarray
    rates: np.ndarray
    apart: np.ndarray  # float32: the typical distance between orthologs of two species
    searched: np.ndarray  # bool: a missing hit between two species means that the genes are far apart


def group_of(known: Known, species: np.ndarray, residues: np.ndarray, searched: np.ndarray) -> Group:
    own, lengths = species[known.genes].astype(np.int64), np.sort(residues[known.genes])
    distance = complete(known.matrix(known.value, np.nan), own, searched)
    return Group(own, distance, float(lengths[len(lengths) // 2]))


def vote(group: Group, model: Model, replicates: int, seed: int, tally: np.ndarray) -> np.ndarray:
    """Return how many of the replicates make each pair orthologs, and count their events."""
    return _replicates(
        group.distance, group.species, model.forks, model.rates, model.apart,
        T["sharp"] * group.residues, replicates, random_state(seed), tally,
        np.array([T[k] for k in "noise soft clock passes young old lean upgma overlap".split()], float),
    )[0]


def fit(group: Group, model: Model, seed: int) -> float:
    return _replicates(
        group.distance, group.species, model.forks, model.rates, model.apart,
        T["sharp"] * group.residues, 1, random_state(seed), np.zeros_like(model.rates),
        np.array([0, T["soft"], T["rootclock"], 1, 1, 1, 0, 2, 1], float),
    )[1]


@kernel
def _replicates(
    distance: np.ndarray,
    species: np.ndarray,
    forks: np.ndarray,
    rates: np.ndarray,
    apart: np.ndarray,
    sharpness: float,
    replicates: int,
    state: np.ndarray,
    tally: np.ndarray,
    t: np.ndarray,
) -> tuple[np.ndarray, float]:
    n = len(species)
    size = 2 * n - 1
    votes = np.zeros((n, n), np.int16)
    inside, scale = np.empty((2 * size + 3, 2, rates.shape[1])), np.empty(size)
    average, noisy = np.zeros((size, size), np.float32), np.zeros((n, n), np.float32)
    parent = np.empty(size, np.int64)
    for a in range(n):
        scale[a] = combine(forks, rates, inside, a, np.int64(-1), species[a])
        for b in range(n):
            average[a, b] = distance[a, b]
    fitness = 0.0
    for replicate in range(replicates):
        for a in range(n):
            for b in range(a):
                noisy[a, b] = noisy[b, a] = distance[a, b] * (1 + t[0] * 3.5 * (uniform(state) - 0.5))
        children = join_neighbours(noisy, replicate % int(t[7]) == 1)[0]
        for node in range(n, size):
            refresh(forks, rates, inside, scale, average, children, node)
        for turn in range(int(t[3])):
            if turn != 1:
                fitness = reroot(forks, rates, inside, scale, average, children, t[2], state)
            interchange(forks, rates, inside, scale, average, children, sharpness, t[1], t[6], state)
        order = top_down(children, parent)
        event, branch = draw_events(forks, rates, inside, scale, children, order, state, tally)
        _count_orthologs(distance, species, apart, children, order, event, branch, votes, tally, t)
    return votes, fitness


@kernel
def _count_orthologs(
    distance: np.ndarray,
    species: np.ndarray,
    apart: np.ndarray,
    children: np.ndarray,
    order: np.ndarray,
    event: np.ndarray,
    branch: np.ndarray,
    votes: np.ndarray,
    tally: np.ndarray,
    t: np.ndarray,
) -> None:
    size, n = len(children), len(species)
    count, start, genes = np.ones(size, np.int64), np.zeros(size, np.int64), np.empty(n, np.int64)
    for i in range(size - 1, -1, -1):
        if order[i] >= n:
            count[order[i]] = count[children[order[i], 0]] + count[children[order[i], 1]]
    for node in order:
        if node < n:
            genes[start[node]] = node
        else:
            a, b = children[node, 0], children[node, 1]
            start[a], start[b] = start[node], start[node] + count[a]
    pace, shared = np.zeros(size), np.zeros(size, np.bool_)
    seen_total = expected_total = 0.0
    for node in range(n, size):
        middle = start[children[node, 1]]
        seen = expected = 1e-9
        for i in range(start[node], middle):
            for j in range(middle, start[node] + count[node]):
                a, b = genes[i], genes[j]
                seen += distance[a, b]
                expected += apart[species[a], species[b]]
                shared[node] |= species[a] == species[b]
        pace[node] = seen / expected
        if event[node] == KEEP_BOTH:
            pairs = (middle - start[node]) * count[children[node, 1]]
            seen_total += seen / pairs
            expected_total += expected / pairs
    usual = seen_total / expected_total
    for node in range(n, size):
        if event[node] == TRANSFER:
            if pace[node] < t[4] * usual:
                continue
            tally[TRANSFER, branch[node]] -= 1
            if shared[node]:
                continue
        elif event[node] == DUPLICATION:
            if shared[node] or pace[node] > t[8] * usual:
                continue
        elif pace[node] > t[5] * usual:
            continue
        middle = start[children[node, 1]]
        for i in range(start[node], middle):
            for j in range(middle, start[node] + count[node]):
                a, b = genes[i], genes[j]
                if species[a] != species[b]:
                    votes[a, b] += 1
                    votes[b, a] += 1
