"""Which joins of a history are too old for a duplication within the species tree."""

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.history.constants import NEAR_ROOT, SLACK
from orthomend.history.draft import JOIN, Draft


def lasting_paces(pace: np.ndarray, height: np.ndarray, founded: np.ndarray) -> np.ndarray:
    """Return each gene's pace over the whole way from the root, whose length is ``height``.

    Its orthologs show only the part since its family was ``founded``. A gene that has been slow
    since then is taken to have had the usual pace before, as a new copy is seldom slow.
    """
    return np.where(pace < 1, pace ** (1 - _unseen(founded, height)), pace)


def too_old(
    draft: Draft, order: np.ndarray, distance: np.ndarray, pace: np.ndarray, depth: np.ndarray
) -> np.ndarray:
    """Return the joins whose two sides are about as far apart as the root is, at their genes' pace.

    ``order`` has parents first, ``distance`` is each join's, and ``pace`` each gene's or NaN. A
    node's ``depth`` is the distance from the root to the last ancestor of its species. The greater
    that is, the more lineages must have lost both sides of an old join, and the farther apart
    these must be. A join whose genes show no pace is not dated.
    """
    known = ~np.isnan(pace)
    sums = np.zeros((len(draft.kind), 4))
    sums[: len(pace)] = np.column_stack(
        [np.ones(len(pace)), depth[: len(pace)], known, np.where(known, pace, 0)]
    )
    _add_up(draft.children, order, sums)
    joins = order[draft.kind[order] == JOIN]
    genes, heights, paced, paces = sums[draft.children[joins]].transpose(2, 0, 1)
    own = np.where(paced > 0, paces / np.maximum(paced, 1), 0).sum(axis=1)
    sides = (paced > 0).sum(axis=1)
    height = (heights / genes).mean(axis=1)
    root = 2 * height * own / np.maximum(sides, 1)
    beyond = (distance[joins] - SLACK) * (1 - _unseen(depth[joins], height) ** 2)
    return joins[(sides > 0) & (beyond > NEAR_ROOT * root)]


def _unseen(depth: np.ndarray, height: np.ndarray) -> np.ndarray:
    """Return the share of the way from the root that lies above some ancestors."""
    return np.clip(depth / np.maximum(height, 1e-6), 0, 1)


@kernel
def _add_up(children: np.ndarray, order: np.ndarray, sums: np.ndarray) -> None:
    for i in range(len(order) - 1, -1, -1):
        a, b = children[order[i], 0], children[order[i], 1]
        for column in range(sums.shape[1] * (a >= 0)):
            sums[order[i], column] = sums[a, column] + sums[b, column]
