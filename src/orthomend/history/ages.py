"""Which joins of a history are too old for a duplication within the species tree."""

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.history.constants import BURST, NEAR_ROOT, SLACK
from orthomend.history.draft import JOIN, Draft


def too_old(
    draft: Draft, order: np.ndarray, distance: np.ndarray, pace: np.ndarray, depth: np.ndarray
) -> np.ndarray:
    """Return the joins whose two sides are about as far apart as the root is, at their genes' pace.

    ``order`` has parents first, ``distance`` is each join's and ``pace`` each gene's or NaN.
    ``depth`` is, for each node, how far its species' ancestor is from the root. No gene shows the
    pace along that stem, and a new copy often runs fast at first.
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
    mean_pace = np.where(sides > 0, own / np.maximum(sides, 1), 1)
    root = NEAR_ROOT * heights / genes + BURST * depth[draft.children[joins]]
    return joins[distance[joins] > mean_pace * root.sum(axis=1) + SLACK]


@kernel
def _add_up(children: np.ndarray, order: np.ndarray, sums: np.ndarray) -> None:
    for i in range(len(order) - 1, -1, -1):
        a, b = children[order[i], 0], children[order[i], 1]
        for column in range(sums.shape[1] * (a >= 0)):
            sums[order[i], column] = sums[a, column] + sums[b, column]
