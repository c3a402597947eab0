"""Each gene's best hit in each species among those that leave its group."""

import numpy as np

from orthomend.group.scores import SIGNIFICANT, Columns
from orthomend.model.groups import RIVAL, WHOLE_SHARE


def rivals_among(pairs: Columns, group: np.ndarray, species: np.ndarray) -> np.ndarray:
    """Return RIVAL records for the genes of groups. ``pairs`` are a whole bucket."""
    a, b = pairs["a"], pairs["b"]
    leaves = (group[a] != group[b]) & (species[a] != species[b])
    leaves &= pairs["flags"] & SIGNIFICANT > 0
    own, other, share = (
        np.concatenate([forth[leaves], back[leaves]])
        for forth, back in ((a, b), (b, a), (pairs["share_a"], pairs["share_b"]))
    )
    grouped = group[own] >= 0
    slots, slot = np.unique(
        own[grouped].astype(np.int64) << 32 | species[other[grouped]], return_inverse=True
    )
    best = np.zeros(len(slots), np.uint8)
    np.maximum.at(best, slot, np.rint(WHOLE_SHARE * share[grouped]).astype(np.uint8))
    records = np.empty(len(slots), RIVAL)
    records["gene"], records["species"] = np.divmod(slots, 1 << 32)
    records["share"] = best
    return records
