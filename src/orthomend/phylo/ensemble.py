"""The probability that two genes are orthologs: its mean over drawn, reconciled gene trees."""

from collections.abc import Callable

import numpy as np

from orthomend.base.chance import random_state
from orthomend.base.kernels import kernel
from orthomend.model.parameters import Parameters
from orthomend.phylo.bundles import Counts, Group, Tree
from orthomend.phylo.constants import (
    BATCH,
    BURN_IN,
    DOUBTFUL,
    LOOSE,
    OVERLAP,
    PASSES,
    SHARPNESS,
    VARY,
)
from orthomend.phylo.dating import ORDER, YOUNG
from orthomend.phylo.joining import join_neighbours
from orthomend.phylo.likelihood import event_chances, plant
from orthomend.phylo.rates import has_transfers
from orthomend.phylo.rearrange import interchange, refresh, reroot, top_down

_LARGE = 500  # genes from which each tree is reported as progress
_LOOKS = (PASSES - BURN_IN + 1) // 2  # at each tree


def blank_counts(group: Group, model: Parameters) -> Counts:
    return Counts(
        np.zeros_like(group.distance), np.zeros_like(group.distance), np.zeros_like(model.rates)
    )


def vote(
    group: Group,
    model: Parameters,
    most: int,
    seed: int,
    report: Callable[[str], None] | None = None,
) -> tuple[Counts, int]:
    """Return the sums over some drawn trees, and their number.

    Trees are drawn while enough pairs are near a tie to be worth a tree's work, so the time goes
    where the seed would matter most.
    """
    n, counts, trees = len(group.species), blank_counts(group, model), 0
    state, work = _state(group, seed), n * (len(model.apart) + n / 20 + n * n / 10_000)
    look, shape = BATCH, join_neighbours(group.distance.copy(), np.False_)[0]
    rare = not has_transfers(model.rates)
    while trees < most:
        first, trees = trees, min(look if n < _LARGE else trees + 1, most)
        if report and n >= _LARGE:
            report(f"a group of {n:,} genes is at tree {trees} of at most {most}")
        _draw_trees(group, model, shape, (first + 1, trees + 1), state, rare, counts)
        if trees == look:
            if _near_ties(counts.votes, trees) <= DOUBTFUL * trees * work:
                break
            look *= 2
    counts.tally[:] /= _LOOKS
    return counts, trees


@kernel
def fit(group: Group, model: Parameters) -> tuple[float, float]:
    """Return what ``reroot`` gives for the group's neighbour-joining tree."""
    tree = _planted(group, model)
    _start(model, tree, join_neighbours(group.distance.copy(), np.bool_(False))[0])
    return reroot(model, tree, np.zeros(1, np.uint64))


def _state(group: Group, seed: int) -> np.ndarray:
    """Groups draw apart from each other, and alike whatever their shard or their genes' ids."""
    return random_state(seed << 32 | int(group.distance.view(np.uint32).sum()) % 2**32)


@kernel
def _near_ties(votes: np.ndarray, trees: int) -> int:
    """Count the pairs within one and a half standard deviations of a coin from being called."""
    count = 0
    for a in range(len(votes)):
        for b in range(a):
            count += abs(votes[a, b] - trees / 2) <= 0.75 * trees**0.5
    return count


@kernel
def _planted(group: Group, model: Parameters) -> Tree:
    """Return room for a tree, with the leaves filled in."""
    n = len(group.species)
    size = 2 * n - 1
    tree = Tree(
        np.empty((size, 2), np.int64),
        np.empty((2 * size + 3, 4, model.rates.shape[1])),
        np.empty(size),
        np.zeros((size, size), np.float32),
        np.zeros((size * (len(group.order) > 0), size), np.complex64),
        np.empty((2 * size + 3, ORDER + 1)),
        np.empty((2 * size + 3, 2, len(model.apart))),
    )
    for a in range(n):
        tree.scale[a] = plant(model, tree, a, group.species[a], group.pace[a])
        for b in range(n):
            tree.average[a, b] = group.distance[a, b]
        for b in range(len(group.order)):
            tree.order[a, b] = complex(max(group.order[a, b], 0), max(-group.order[a, b], 0))
    return tree


@kernel
def _start(model: Parameters, tree: Tree, children: np.ndarray) -> None:
    """Give the tree a shape whose inner nodes are numbered children first."""
    for node in range(len(children)):
        tree.children[node, 0], tree.children[node, 1] = children[node, 0], children[node, 1]
        if children[node, 0] >= 0:
            refresh(model, tree, node)


@kernel
def _draw_trees(
    group: Group,
    model: Parameters,
    first: np.ndarray,
    replicates: tuple[int, int],
    seed: np.ndarray,
    rare: bool,
    counts: Counts,
) -> None:
    """Add each tree's orthologs and events to ``counts``.

    A tree starts from the children ``first``. The distances count little at first: they often
    attach an old paralog to a fast gene, several interchanges from its place. Each pass costs
    O(n · species), and O(n) for each change. The tree is looked at after every other late pass.
    Where transfers are as ``rare`` as errors, only one that is younger than its species counts.
    """
    n, tree, state = len(group.species), _planted(group, model), seed.copy()
    parent = np.empty(2 * n - 1, np.int64)
    for replicate in range(replicates[0], replicates[1]):
        # Each tree has its own stream, so that one changed draw changes no other tree.
        state[0] = seed[0] + np.uint64(replicate) * np.uint64(0xD1342543DE82EF95)
        weight = SHARPNESS * group.residues**0.5 * VARY ** (replicate % 3 - 1)
        _start(model, tree, first)
        for turn in range(PASSES):
            if turn % 2 == 0:
                reroot(model, tree, state)
            interchange(model, tree, weight * LOOSE ** max(1 - turn / BURN_IN, 0.0), state)
            if turn >= BURN_IN and turn % 2 == 0:
                order = top_down(tree.children, parent)
                chances = event_chances(model, tree, order, counts.tally)
                for node in range(n, 2 * n - 1 if rare else n):
                    chances[node, 1] *= tree.clock[node, YOUNG]
                _count_pairs(group.species, tree, order, chances, counts)


@kernel
def _count_pairs(
    species: np.ndarray, tree: Tree, order: np.ndarray, chances: np.ndarray, counts: Counts
) -> None:
    """Give each pair of two species the chances of the node at which it meets, in O(n²).

    Errors in a tree look like duplications and transfers. So a duplication counts as a
    speciation the more, the fewer species its sides share, unless gene order speaks against it.
    """
    children, votes, transfers = tree.children, counts.votes, counts.transfers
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
    sides = np.zeros(species.max() + 1, np.uint8)
    for node in range(n, size):
        middle, stop = start[children[node, 1]], start[node] + count[node]
        speciation, transfer = chances[node, 0], chances[node, 1]
        overlap = _overlap(species, genes[start[node] : stop], middle - start[node], sides)
        doubt = max(1 - overlap / OVERLAP, 0.0) * min(tree.clock[node, ORDER], 1.0)
        speciation += doubt * (1 - speciation - transfer)
        for a in genes[start[node] : middle]:
            for b in genes[middle:stop]:
                if species[a] != species[b]:
                    votes[a, b] = votes[b, a] = votes[a, b] + speciation / _LOOKS
                    transfers[a, b] = transfers[b, a] = transfers[a, b] + transfer / _LOOKS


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
            sides[own] += 2
    return both / min(left, right)
