"""From placed nodes to events and ancestral counts.

A lineage begins with an origin, a transfer or the second copy of a duplication, and goes on through
speciations and through the first child of every other node. It is on each branch from its beginning
to its genes, and is lost on each branch that parts from those. So the counts add up, even where
speciations contradict the species tree or that has polytomies.
"""

from typing import Any, NamedTuple

import numpy as np

from orthomend.base.kernels import kernel, kernel_in_place
from orthomend.history.draft import Draft
from orthomend.history.reconcile import Placed
from orthomend.model.forest import DUPLICATION, LEAF, LOSS, ORIGIN, SPECIATION, TRANSFER
from orthomend.model.species_tree import Ancestry


class Traced(NamedTuple):
    """What tracing fills in, for each node of the draft."""

    branch: np.ndarray  # int32: comes in as ``Placed.branch``, and a transfer's becomes its donor
    lineage: np.ndarray  # int32: counted within the tree


@kernel_in_place
def _donor(
    species: Ancestry, seen: np.ndarray, lineage: int, host: int, source: int, recipient: int
) -> int:
    """Return the lineage's branch nearest to ``source``: if it can be, one beside the recipient."""
    donor = source if source >= 0 and species.ancestors[source, host] == host else host
    while seen[donor] != lineage:
        donor = species.parent[donor]
    if species.ancestors[donor, recipient] == recipient:
        donor = host
    above = donor
    while above >= 0 and above != recipient and species.ancestors[above, recipient] == above:
        child, above = species.first_child[above], -1
        while child >= 0:
            if seen[child] == lineage:
                if species.ancestors[child, recipient] != child:
                    return child
                above = child
            child = species.next_sibling[child]
    return donor


@kernel
def trace(
    draft: Draft, roots: np.ndarray, placed: Placed, species: Ancestry, traced: Traced
) -> tuple[np.ndarray, np.ndarray]:
    """Return each tree's genes at each node of the species tree, and the events.

    An event is a row with the fields of ``EVENT``, whose group counts within ``roots``.
    The time is that of the nodes, plus the branches that the lineages are on.
    """
    children, width = draft.children, len(species.parent)
    counts = np.zeros((len(roots), width), np.int32)
    seen, sure, visited = np.full(width, -1, np.int32), np.zeros(width), np.empty(width, np.int32)
    # The nodes of a tree, in the order of its lineages, and the first node of each lineage.
    nodes, firsts = np.empty(len(children), np.int32), np.empty(len(children), np.int32)
    above = np.empty(len(children), np.int32)
    events: list[tuple[Any, ...]] = [(0, 0, 0, 0, 0, 0.0)][:0]
    for tree in range(len(roots)):
        root, number, begun = roots[tree], -1, 1
        firsts[0], above[root] = root, -1
        support = np.float64(placed.certainty[root])
        events.append((tree, ORIGIN, np.int64(placed.branch[root]), -1, -1, support))
        while number + 1 < begun:
            number += 1
            lineage = nodes[0] = firsts[number]
            copied = above[lineage] >= 0 and placed.event[above[lineage]] == DUPLICATION
            top = placed.branch[above[lineage] if copied else lineage]
            done, found, reached = 0, 1, 0
            while done < found:
                node, done = nodes[done], done + 1
                branch, chance = placed.branch[node], placed.certainty[node]
                traced.lineage[node] = number
                if above[node] >= 0:
                    chance = min(chance, placed.support[above[node]])
                while seen[branch] != lineage:
                    seen[branch], sure[branch], visited[reached] = lineage, chance, branch
                    reached += 1
                    branch = top if branch == top else species.parent[branch]
                for side in range(2 if placed.event[node] != LEAF else 0):
                    child = children[node, side]
                    above[child] = node
                    if side and placed.event[node] != SPECIATION:
                        firsts[begun], begun = child, begun + 1
                    else:
                        nodes[found], found = child, found + 1
            for node in nodes[:found]:
                event, branch, donor = np.int64(placed.event[node]), placed.branch[node], -1
                if event >= TRANSFER:
                    host, branch = branch, placed.branch[children[node, 1]]
                    if event == TRANSFER:
                        donor = _donor(species, seen, lineage, host, draft.source[node, 0], branch)
                        traced.branch[node] = donor
                if event >= DUPLICATION:
                    support = np.float64(placed.support[node])
                    events.append((tree, event, np.int64(branch), np.int64(donor), number, support))
            for branch in visited[:reached]:
                counts[tree, branch] += 1
                child = species.first_child[branch]
                while child >= 0:
                    if seen[child] != lineage:
                        events.append((tree, LOSS, np.int64(child), -1, number, sure[branch]))
                    child = species.next_sibling[child]
    rows = np.empty((len(events), 6))
    for i in range(len(events)):
        rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3], rows[i, 4], rows[i, 5] = events[i]
    return counts, rows
