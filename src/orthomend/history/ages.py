"""Which joins of a history are too old for a duplication within the species tree."""

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.history.constants import NEAR_ROOT, SLACK
from orthomend.history.draft import JOIN, Draft


def too_old(
    draft: Draft, order: np.ndarray, distance: np.ndarray, pace: np.ndarray, height: np.ndarray
) -> np.ndarray:
    """Return the joins whose two sides are about as far apart as the root is, at their genes' pace.

    ``order`` has parents first, ``distance`` is each join's, ``pace`` each gene's or NaN, and
    ``height`` each species' distance from the root. A join whose genes show no pace is not dated.
    """
    known = ~np.isnan(pace)
    sums = np.zeros((len(draft.kind), 4))
    sums[: len(pace)] = np.column_stack(
        [np.ones(len(pace)), height[draft.place[: len(pace)]], known, np.where(known, pace, 0)]
    )
    _add_up(draft.children, order, sums)
    joins = order[draft.kind[order] == JOIN]
    genes, heights, paced, paces = sums[draft.children[joins]].transpose(2, 0, 1)
    own = np.where(paced > 0, paces / np.maximum(paced, 1), 0).sum(axis=1)
    sides = (paced > 0).sum(axis=1)
    root = own / np.maximum(sides, 1) * (heights / genes).sum(axis=1)
    return joins[(sides > 0) & (distance[joins] > NEAR_ROOT * root + SLACK)]


@kernel
def _add_up(children: np.ndarray, order: np.ndarray, sums: np.ndarray) -> None:
    for i in range(len(order) - 1, -1, -1):
        a, b = children[order[i], 0], children[order[i], 1]
        for column in range(sums.shape[1] * (a >= 0)):
            sums[order[i], column] = sums[a, column] + sums[b, column]
