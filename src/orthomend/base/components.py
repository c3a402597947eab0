"""Disjoint sets: the connected components of links that arrive in batches."""

import numpy as np

from orthomend.base.kernels import kernel, kernel_in_place


class Components:
    """The components under the links so far. Each is named by its first item."""

    def __init__(self, count: int) -> None:
        self._above = np.arange(count)
        self._size = np.ones(count, np.int64)

    def add(self, links: np.ndarray, cap: int | None = None) -> np.ndarray:
        """``join`` for records with the fields ``a`` and ``b``."""
        return self.join(links["a"], links["b"], cap)[0] >= 0

    def join(self, a: np.ndarray, b: np.ndarray, cap: int | None = None) -> np.ndarray:
        """Apply links in their order, unless that would give a component of over ``cap`` items.

        Return two rows: the components that each link joined, the first one first, or -1 twice.
        """
        most = len(self._size) if cap is None else cap
        return _join(self._above, self._size, np.array(a, np.int64), np.array(b, np.int64), most)

    def label(self, item: int) -> int:
        return _first(self._above, item)

    def labels(self) -> np.ndarray:
        return _labels(self._above)


def matrix_components(adjacent: np.ndarray) -> np.ndarray:
    """Return the first vertex of each vertex's component in a graph."""
    components = Components(len(adjacent))
    a, b = adjacent.nonzero()
    components.join(a, b)
    return components.labels()


@kernel_in_place
def _first(above: np.ndarray, item: int) -> int:
    while above[item] != item:
        above[item] = above[above[item]]
        item = above[item]
    return item


@kernel
def _labels(above: np.ndarray) -> np.ndarray:
    for item in range(len(above)):  # An item hangs from an earlier one, which is done by now.
        above[item] = above[above[item]]
    return above.copy()


@kernel
def _join(
    above: np.ndarray, size: np.ndarray, a: np.ndarray, b: np.ndarray, cap: int
) -> np.ndarray:
    joined = np.full((2, len(a)), -1)
    for link in range(len(a)):
        x = _first(above, a[link])
        y = _first(above, b[link])
        if x != y and size[x] + size[y] <= cap:
            joined[0, link] = min(x, y)
            joined[1, link] = later = max(x, y)
            above[later] = min(x, y)
            size[min(x, y)] = size[x] + size[y]
    return joined
