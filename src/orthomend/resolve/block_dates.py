"""Moving duplications up to the branch that their blocks give. Nodes are as in ``refinement``."""

from collections import Counter, defaultdict

import numpy as np

from orthomend.model.species_tree import Ancestry
from orthomend.resolve.refinement import lay_out


def dated_among(copies: dict[str, np.ndarray], genes: np.ndarray) -> list[tuple[int, int, int]]:
    """Return the COPIES records within some ascending genes, with indices into those."""
    low, high = np.searchsorted(copies["a"], genes), np.searchsorted(copies["a"], genes, "right")
    found = []
    for own in np.flatnonzero(high > low).tolist():
        for row in range(low[own], high[own]):
            other = int(np.searchsorted(genes, copies["b"][row])) % len(genes)
            if genes[other] == copies["b"][row]:
                found.append((own, other, int(copies["branch"][row])))
    return found


def raise_places(
    dated: list[tuple[int, int, int]],
    children: np.ndarray,
    speciation: np.ndarray,
    place: np.ndarray,
    ancestry: Ancestry,
) -> None:
    """``dated`` has pairs of copies, each with a branch. Where they meet, the commonest counts.

    A node rises only as far as its orthologs allow: never above the split from a species that has
    an ortholog of both sides. The duplications above it rise with it.
    """
    n = len(children) + 1
    above, ancestors, depth = ancestry[:3]
    parent = np.full(2 * n - 1, -1)
    parent[children] = np.arange(n, 2 * n - 1)[:, None]
    order, start, stop = lay_out(children)
    votes: dict[int, Counter[int]] = defaultdict(Counter)
    for node, other, branch in dated:
        while not start[node] <= start[other] < stop[node]:
            node = parent[node]
        votes[node][branch] += 1
    for node, counts in votes.items():
        branch = max(sorted(counts), key=counts.__getitem__)
        highest, below = depth[branch], node
        while depth[place[node]] > highest and (up := parent[below]) >= 0:
            if speciation[up - n]:
                other = children[up - n].sum() - below
                splits = ancestors[place[node], place[order[start[other] : stop[other]]]]
                highest = max(highest, depth[splits].max() + 1)
            below = up
        while depth[place[node]] > highest:
            place[node] = above[place[node]]
        while (up := parent[node]) >= 0 and not speciation[up - n]:
            place[up], node = ancestors[place[up], place[node]], up
