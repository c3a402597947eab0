"""What the search knows of a study with many strains, and their stand-ins would hide."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orthomend.base.arrays import Arrays

_UNRELATED = 3.0  # the distance of two species that share none of the measured genes


@dataclass(frozen=True)
class Strains(Arrays):
    """``total`` and ``weight`` have a matrix over the species for each of some lots of genes."""

    population: np.ndarray  # for each species: a number that its close strains share
    total: np.ndarray  # float32: the genes' distances, times their lengths
    weight: np.ndarray  # float32: their lengths
    set_of: np.ndarray  # int32, for each gene: its set as in ``model.twins``, or -1
    # int32, for each gene, or -1: a number shared by the near-identical genes that are one copy
    variant: np.ndarray

    def apart(self) -> np.ndarray:
        return mean_distances(self.total.sum(axis=0), self.weight.sum(axis=0))

    def resampled(self, samples: Iterator[np.ndarray]) -> Iterator[np.ndarray]:
        """Yield the species' distances, with each lot counted as often as a sample says."""
        for times in samples:
            total, weight = np.zeros((2, *self.total.shape[1:]), np.float32)
            for lot in np.flatnonzero(times).tolist():
                total += self.total[lot] * np.float32(times[lot])
                weight += self.weight[lot] * np.float32(times[lot])
            yield mean_distances(total, weight)


def mean_distances(total: np.ndarray, weight: np.ndarray) -> np.ndarray:
    apart = np.divide(total, weight, out=np.full_like(total, _UNRELATED), where=weight > 0)
    np.fill_diagonal(apart, 0)
    return apart
