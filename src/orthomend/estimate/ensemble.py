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
from orthomend.estimate.reconcile import KEEP_BOTH, TRANSFER, combine, draw_events
from orthomend.running.messages import progress

# These were chosen on the scenarios of scripts/simulate.py.
_NOISE = 0.05  # the relative standard deviation of the distances from which a tree starts
_SHARPNESS = 0.35  # how much each residue makes the distances count against the reconciliation
_PASSES = 5  # over all branches, for each tree
_YOUNG = 0.85  # The sides of a transfer are closer than this share of their species' distance.
_OVERLAP = 0.35  # The sides of a duplication share more than this much of the poorer one's species.
_BATCH = 6  # trees between two looks at the votes
_DOUBTFUL = 0.1  # the share of the pairs with a vote that may still be near a tie
_LARGE = 500  # genes from which each tree is reported as progress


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
    searched: np.ndarray  # bool: between two species, no hit means that the genes are far apart


def group_of(
    known: Known, species: np.ndarray, residues: np.ndarray, searched: np.ndarray
) -> Group:
    own, lengths = species[known.genes].astype(np.int64), np.sort(residues[known.genes])
    distance = complete(known.matrix(known.value, np.nan), own, searched)
    return Group(own, distance, float(lengths[len(lengths) // 2]))


def vote(
    group: Group, model: Model, most: int, seed: int, tally: np.ndarray
) -> tuple[np.ndarray, int]:
    """Return how many trees make each pair orthologs, and of how many; and count their events.

    Trees are drawn until the votes are clear, so the time goes where the seed would matter.
    """
    n = len(group.species)
    votes, state, trees = np.zeros((n, n), np.int16), _state(group, seed), 0
    while trees < most:
        first, trees = trees, min(trees + (_BATCH if n < _LARGE else 1), most)
        if n >= _LARGE:
            progress(f"a group of {n:,} genes is at tree {trees} of at most {most}")
        _draw_trees(*_arguments(group, model), first + 1, trees + 1, _PASSES, state, tally, votes)
        if trees % _BATCH == 0 and _is_clear(votes, trees):
            break
    return votes, trees


def fit(group: Group, model: Model) -> float:
    """Return the log of the chance of the group's starting tree, summed over its rootings."""
    votes, tally = np.zeros(group.distance.shape, np.int16), np.zeros_like(model.rates)
    return _draw_trees(*_arguments(group, model), 1, 2, 1, _state(group, 0), tally, votes)


def _state(group: Group, seed: int) -> np.ndarray:
    """Groups draw apart from each other, and alike whatever their shard or their genes' ids."""
    return random_state(seed << 32 | int(group.distance.view(np.uint32).sum()) % 2**32)


def _arguments(
    group: Group, model: Model
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray, float]:
    sharpness = _SHARPNESS * group.residues
    return group.distance, group.species, model.forks, model.rates, model.apart, sharpness


@kernel
def _is_clear(votes: np.ndarray, trees: int) -> bool:
    """Near a tie means within one and a half standard deviations of what coins would give."""
    voted = doubtful = 0
    for a in range(len(votes)):
        for b in range(a):
            if votes[a, b]:
                voted += 1
                doubtful += abs(2 * votes[a, b] - trees) <= 1.5 * trees**0.5
    return doubtful <= _DOUBTFUL * voted


@kernel
def _draw_trees(
    distance: np.ndarray,
    species: np.ndarray,
    forks: np.ndarray,
    rates: np.ndarray,
    apart: np.ndarray,
    sharpness: float,
    first: int,
    stop: int,
    passes: int,
    state: np.ndarray,
    tally: np.ndarray,
    votes: np.ndarray,
) -> float:
    """Add each tree's orthologs to ``votes``, and return what the last rooting gave.

    A tree starts by neighbour joining on noisy distances, in O(n³). Each pass then costs
    O(n · species) for the reconciliation, and O(n) for each change that it makes.
    """
    n = len(species)
    size = 2 * n - 1
    inside, scale = np.empty((2 * size + 3, 2, rates.shape[1])), np.empty(size)
    average, noisy = np.zeros((size, size), np.float32), np.zeros((n, n), np.float32)
    parent = np.empty(size, np.int64)
    for a in range(n):
        scale[a] = combine(forks, rates, inside, a, np.int64(-1), species[a])
        for b in range(n):
            average[a, b] = distance[a, b]
    fitness = 0.0
    for replicate in range(first, stop):
        weight = sharpness * 2.0 ** (replicate % 3 - 1)  # Trust in the distances varies too.
        for a in range(n):
            for b in range(a):
                factor = 1 + _NOISE * 12**0.5 * (uniform(state) - 0.5)
                noisy[a, b] = noisy[b, a] = distance[a, b] * factor
        children = join_neighbours(noisy, np.bool_(False))[0]
        for node in range(n, size):
            refresh(forks, rates, inside, scale, average, children, node)
        for turn in range(passes):
            if turn % 2 == 0:
                fitness = reroot(forks, rates, inside, scale, average, children, state)
            interchange(forks, rates, inside, scale, average, children, weight, state)
        order = top_down(children, parent)
        event, branch = draw_events(forks, rates, inside, scale, children, order, state, tally)
        _count_orthologs(distance, species, apart, children, order, event, branch, votes, tally)
    return fitness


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
) -> None:
    """Vote for the pairs across each node that is a speciation, in O(n²).

    An error in the tree also shows as a duplication or a transfer, so these need more evidence:
    more species on both sides than a stray gene gives or, for a transfer, sides that are closer
    than their species are at this family's pace. A transfer that is not so young is taken out of
    the tally again.
    """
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
    pace, sides = np.zeros(size), np.zeros(len(apart), np.uint8)
    seen_total = expected_total = 0.0
    for node in range(n, size):
        middle = start[children[node, 1]]
        seen = expected = 1e-9
        for i in range(start[node], middle):
            for j in range(middle, start[node] + count[node]):
                a, b = genes[i], genes[j]
                seen += distance[a, b]
                expected += apart[species[a], species[b]]
        pace[node] = seen / expected
        if event[node] == KEEP_BOTH:
            pairs = (middle - start[node]) * count[children[node, 1]]
            seen_total += seen / pairs
            expected_total += expected / pairs
    for node in range(n, size):
        if event[node] == TRANSFER:
            if pace[node] < _YOUNG * seen_total / expected_total:
                continue
            tally[TRANSFER, branch[node]] -= 1
        middle = start[children[node, 1]]
        if event[node] != KEEP_BOTH:
            below = genes[start[node] : start[node] + count[node]]
            if _overlap(species, below, middle - start[node], sides) > _OVERLAP:
                continue
        for i in range(start[node], middle):
            for j in range(middle, start[node] + count[node]):
                a, b = genes[i], genes[j]
                if species[a] != species[b]:
                    votes[a, b] += 1
                    votes[b, a] += 1


@kernel
def _overlap(species: np.ndarray, genes: np.ndarray, middle: int, sides: np.ndarray) -> float:
    """Return the species on both sides of ``middle``, as a share of those on the poorer side."""
    left = right = both = 0
    sides[:] = 0
    for i in range(len(genes)):
        own = species[genes[i]]
        if i < middle:
            left += sides[own] == 0
            sides[own] = 1
        elif sides[own] < 2:
            right += 1
            both += sides[own]
            sides[own] = 2
    return both / min(left, right)
