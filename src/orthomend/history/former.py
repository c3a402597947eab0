"""Joining families as an earlier study did, so that its orthogroups go on."""

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.history.draft import GENE, JOIN, PARALLEL, Draft
from orthomend.history.evidence import meetings, spans


def are_together(pairs: np.ndarray, inside: np.ndarray, former: np.ndarray) -> np.ndarray:
    """Mark the PAIR records within a ``former`` orthogroup.

    A gene that was in none counts with the closest one ``inside`` its part that was.
    """
    own, other = (np.concatenate([pairs[x][inside], pairs[y][inside]]) for x, y in ("ab", "ba"))
    distance = np.tile(pairs["value"][inside], 2)
    rows = np.flatnonzero((former[own] < 0) & (former[other] >= 0))
    rows = rows[np.lexsort((other[rows], distance[rows], own[rows]))]
    rows = rows[np.diff(own[rows], prepend=-1) != 0]
    label = former.copy()
    label[own[rows]] = former[other[rows]]
    return (label[pairs["a"]] == label[pairs["b"]]) & (label[pairs["a"]] >= 0)


def date_as_before(
    draft: Draft, order: np.ndarray, tree: np.ndarray, former: np.ndarray, root: int
) -> None:
    """A join within a ``former`` orthogroup is made a young one, and one between two an old one.

    ``order`` is what ``walk`` gives. ``tree`` and ``former`` have a number for each gene, or -1.
    """
    parent, first, size = spans(draft.children, order)
    leaves = order[draft.kind[order] == GENE]
    known_before = offsets(former[leaves] >= 0)
    joins = order[draft.kind[order] == JOIN]
    sides = draft.children[joins]
    known = known_before[first[sides] + size[sides]] > known_before[first[sides]]
    draft.place[joins[known.all(axis=1)]] = root
    # Each node with a group on both sides is where two of its genes meet that follow each other.
    genes = leaves[former[leaves] >= 0]
    genes = genes[np.argsort(former[genes], kind="stable")]
    a, b = genes[:-1], genes[1:]
    follows = (former[a] == former[b]) & (tree[a] == tree[b])
    within = meetings(a[follows], b[follows], parent, first, size)
    within = within[draft.kind[within] == JOIN]
    draft.place[within] = -1
    draft.kind[within] = PARALLEL  # Neither side has an origin of its own.
