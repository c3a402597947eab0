"""Costs for a graph that no drawn trees back: best hits, or the calls of other tools.

Such graphs seldom call a wrong pair but miss many, above all the co-orthologs. So removing a pair
costs its weight, and adding one a small part of that: the log odds against the pair, over those
for a called one.
"""

import numpy as np

from orthomend.estimate.constants import (
    CALLED,
    CONTESTED,
    LEAST_AGAINST,
    MISS_PRIOR,
    STRANGERS,
)

_STEPS = 256  # Costs are multiples of this part of a weight, so that their sums are exact.


def odds_against(edge: np.ndarray, species: np.ndarray) -> np.ndarray:
    """Return the log odds against each pair that a graph lacks, from the graph and the species.

    A pair is the less likely, the fewer neighbours its genes share and the more of them already
    have a partner in the other's species. All that counts for more where the graph misses little,
    which is seen in the pairs that have a common neighbour and no such rival.
    """
    matrix = edge.astype(np.float32)
    common = matrix @ matrix
    degree = common.diagonal()
    shared = common / np.maximum(np.minimum(degree, degree[:, None]), 1)
    own = np.unique(species, return_inverse=True)[1]
    has_partner = (matrix @ np.eye(own.max() + 1, dtype=np.float32)[own] > 0)[:, own]
    rivals = has_partner.astype(np.int8) + has_partner.T
    witnessed = (common > 0) & (species != species[:, None])
    missed = np.count_nonzero(witnessed & (rivals == 0)) + 2
    miss_rate = missed / (missed + np.count_nonzero(witnessed & edge) + MISS_PRIOR)
    doubt = LEAST_AGAINST + CONTESTED * (rivals == 2) + STRANGERS * (1 - shared.astype(np.float64))
    return -np.log(miss_rate) * doubt


def addition_costs(against: np.ndarray) -> np.ndarray:
    """Return the cost of adding each pair, where removing a usual one costs 1."""
    return np.ceil(against / CALLED * _STEPS) / _STEPS
