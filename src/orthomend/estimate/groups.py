"""Groups as the shards receive them: the known pairs within each, turned into matrices."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orthomend._arrays import offsets

# ``value`` is a distance, or the weight of another tool's call. ``edge`` says that the pair is a
# best hit or such a call.
PAIR = np.dtype([("a", "i4"), ("b", "i4"), ("value", "f4"), ("edge", "i4")])


def make_pairs(
    a: np.ndarray, b: np.ndarray, value: np.ndarray, edge: np.ndarray | np.bool_
) -> np.ndarray:
    pairs = np.empty(len(a), PAIR)
    pairs["a"], pairs["b"], pairs["value"], pairs["edge"] = a, b, value, edge
    return pairs


@dataclass(frozen=True)
class Known:
    """One group. ``a`` and ``b`` are positions in ``genes``."""

    genes: np.ndarray
    a: np.ndarray
    b: np.ndarray
    value: np.ndarray
    edge: np.ndarray

    def matrix(self, values: np.ndarray, otherwise: float) -> np.ndarray:
        matrix = np.full((len(self.genes),) * 2, otherwise, values.dtype)
        matrix[self.a, self.b] = matrix[self.b, self.a] = values
        matrix.flat[:: len(matrix) + 1] = 0
        return matrix


def groups_in(pairs: np.ndarray, group: np.ndarray) -> Iterator[Known]:
    """Yield the groups that some PAIR records lie in, in the order of their numbers."""
    genes = np.argsort(group, kind="stable")[np.count_nonzero(group < 0) :]
    start = offsets(np.bincount(group[genes]))
    position = np.zeros(len(group), np.int32)
    position[genes] = np.arange(len(genes)) - start[group[genes]]
    owner = group[pairs["a"]]
    pairs = pairs.take(np.argsort(owner))
    sizes = np.bincount(owner)
    bounds = offsets(sizes).tolist()
    a, b, value, edge = (
        position[pairs["a"]],
        position[pairs["b"]],
        pairs["value"],
        pairs["edge"] > 0,
    )
    for number in np.flatnonzero(sizes).tolist():
        rows = slice(bounds[number], bounds[number + 1])
        yield Known(
            genes[start[number] : start[number + 1]], a[rows], b[rows], value[rows], edge[rows]
        )
