"""Which groups of genes continue which."""

import numpy as np

from orthomend.model.ids import CHANGE, GONE, GROWN, KEPT, MERGED, NEW, SHRUNK, SPLIT


def follow_groups(
    before: np.ndarray, after: np.ndarray, now: np.ndarray, old_ids: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the old group that each new one continues, or -1, and CHANGE records between rows.

    ``before`` and ``after`` have each gene's group or -1, and ``now`` is from ``same_genes``.
    An old group's heir is the new one with the largest part of it, and a new group's source is the
    old one that gave it most. A group continues if it is the source of its heir. Ties go to the
    lower old id, and to the larger new group.
    """
    old_size = np.bincount(before[before >= 0])
    new_size = np.bincount(after[after >= 0])
    later = np.where(now >= 0, after[now], -1)
    both = (before >= 0) & (later >= 0)
    keys, shared = np.unique(before[both].astype(np.int64) << 32 | later[both], return_counts=True)
    old, new = np.divmod(keys, 1 << 32)
    to_heir = _largest(old, shared, new)
    from_source = _largest(new, shared, old_ids[old])
    continues = to_heir & from_source
    change = np.select(
        [
            ~from_source,
            ~to_heir,
            np.bincount(new, to_heir)[new] > 1,
            np.bincount(old, from_source)[old] > 1,
            (shared == old_size[old]) & (shared == new_size[new]),
            new_size[new] >= old_size[old],
        ],
        [MERGED, SPLIT, MERGED, SPLIT, KEPT, GROWN],
        SHRUNK,
    )
    linked = records(old, new, change, old_size[old], new_size[new], shared)[to_heir | from_source]
    gone = np.setdiff1d(np.arange(len(old_size)), old)
    fresh = np.setdiff1d(np.arange(len(new_size)), new)
    source = np.full(len(new_size), -1)
    source[new[continues]] = old[continues]
    return source, np.concatenate(
        [
            linked,
            records(gone, -1, GONE, old_size[gone], 0, 0),
            records(-1, fresh, NEW, 0, new_size[fresh], 0),
        ]
    )


def records(*columns: np.ndarray | int) -> np.ndarray:
    """Return CHANGE records from all their fields but the kind."""
    return np.asarray(np.rec.fromarrays(np.broadcast_arrays(0, *columns), CHANGE))


def _largest(owner: np.ndarray, shared: np.ndarray, tie: np.ndarray) -> np.ndarray:
    """Mark each owner's link with the most shared genes."""
    order = np.lexsort((tie, -shared, owner))
    marked = np.zeros(len(owner), np.bool_)
    marked[order[np.diff(owner[order], prepend=-1) != 0]] = True
    return marked
