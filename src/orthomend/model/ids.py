"""The ids of a study that goes on from an earlier one, and what became of the earlier ids."""

from dataclasses import dataclass

import numpy as np

from orthomend.base.arrays import Arrays

# The last is for changes only: species-specific groups share the ids of the orthogroups.
KINDS = ("family", "orthogroup", "homolog_group", "node", "species_specific_group")
FAMILY, ORTHOGROUP, HOMOLOG_GROUP, NODE, SPECIFIC_GROUP = range(5)

CHANGES = ("kept", "grown", "shrunk", "merged", "split", "new", "gone")
KEPT, GROWN, SHRUNK, MERGED, SPLIT, NEW, GONE = range(7)

# ``old`` and ``new`` are numbers of ids, or -1. ``before`` and ``after`` count the members of each,
# and ``shared`` those of both. Members are genes, and for a node the tips below it.
CHANGE = np.dtype(
    [(name, "i4") for name in ("kind", "old", "new", "change", "before", "after", "shared")]
)


@dataclass(frozen=True)
class Ids(Arrays):
    """The number in each group's id, counted from 0. The groups themselves stay ordered by size."""

    issued: np.ndarray  # int64, for each kind below: all lower numbers have been given out
    family: np.ndarray  # int32
    orthogroup: np.ndarray  # int32: the species-specific groups too
    homolog_group: np.ndarray  # int32
    node: np.ndarray  # int32: the inner nodes of the species tree

    def of_kind(self, kind: int) -> np.ndarray:
        return (self.family, self.orthogroup, self.homolog_group, self.node)[kind]

    def number(self, kind: int, row: int) -> int:
        """Rows beyond the last, as exports make for lone genes, get numbers that no group had."""
        numbers = self.of_kind(kind)
        return int(numbers[row] if row < len(numbers) else self.issued[kind] + row - len(numbers))

    def rows(self, kind: int, wanted: np.ndarray) -> np.ndarray:
        """Return the group that has each of some numbers, or -1."""
        numbers = self.of_kind(kind)
        row = np.full(self.issued[kind] + 1, -1, np.int32)
        row[numbers] = np.arange(len(numbers))
        return row[np.minimum(wanted, len(row) - 1)]
