"""Which species are compared, in a study with too many for all their pairs.

The species are in an order in which each lies as far as it can from the earlier ones. The first few
are the core, which spans the tree. A species is compared with the core and with its nearest earlier
ones, which is enough to place it among those. The strains of a population count as one species.
"""

from dataclasses import dataclass

import numpy as np

from orthomend.base.arrays import Arrays
from orthomend.base.kernels import kernel

CORE = 28  # species
NEAREST_SPECIES = 12


@dataclass(frozen=True)
class Core(Arrays):
    rank: np.ndarray  # int64, for each species: its place in the order
    apart: np.ndarray  # float32, for each two ranks: roughly their distance

    def among(self, ranks: np.ndarray, core: int = CORE) -> np.ndarray:
        """Mark the pairs of some ascending ranks that are compared if the others are missing.

        That includes all their pairs that are compared when none is missing.
        """
        return _compared(self.apart, ranks, core, NEAREST_SPECIES)

    def compared(self) -> np.ndarray:
        """Mark the pairs of species that are compared in every family."""
        return self.among(np.arange(len(self.apart)))[np.ix_(self.rank, self.rank)]


@kernel
def _compared(apart: np.ndarray, ranks: np.ndarray, core: int, nearest: int) -> np.ndarray:
    """Of equally near ones, the earlier is taken. O(n² log n)."""
    count = len(ranks)
    marked = np.zeros((count, count), np.bool_)
    distance = np.empty(count)
    for late in range(count):
        marked[late, late] = True
        for early in range(late):
            distance[early] = apart[ranks[late], ranks[early]]
            marked[late, early] = marked[early, late] = early < core
        for early in np.argsort(distance[:late], kind="mergesort")[:nearest]:
            marked[late, early] = marked[early, late] = True
    return marked
