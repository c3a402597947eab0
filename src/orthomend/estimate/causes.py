"""Recording what decided each call of the drawn trees."""

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.model.calls import Cause


@kernel
def causes(
    species: np.ndarray, edge: np.ndarray, hit: np.ndarray, distance: np.ndarray, order: np.ndarray
) -> np.ndarray:
    """Return the ``Cause`` of each pair of a part, in O(n²). ``order`` is as in ``Group``."""
    n = len(species)
    closest = np.full((n, species.max() + 1), -1)  # each gene's, in each species
    for a in range(n):
        for b in range(n):
            rival = closest[a, species[b]]
            if a != b and (rival < 0 or distance[a, b] < distance[a, rival]):
                closest[a, species[b]] = b
    cause = np.zeros((n, n), np.uint8)
    for a in range(n):
        for b in range(a):
            if not hit[a, b]:
                found = Cause.INDIRECT if edge[a, b] else Cause.NO_HIT
            elif not edge[a, b]:
                found = Cause.OUT_OF_PLACE if len(order) and order[a, b] < 0 else Cause.TREES
            else:
                found = Cause.CLOSEST
                for own, other in ((a, b), (b, a)):
                    rival = closest[own, species[other]]
                    if distance[own, rival] < distance[own, other] and edge[own, rival]:
                        found = Cause.COPY
                    elif distance[own, rival] < distance[own, other] and found != Cause.COPY:
                        placed = len(order) and order[own, rival] < 0
                        found = Cause.IN_PLACE if placed else Cause.LINEAGE
            cause[a, b] = cause[b, a] = found.value
    return cause
