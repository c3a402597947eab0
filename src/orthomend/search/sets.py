"""Numbered sets of numbers, such as the species or the members of each cluster."""

import numpy as np

from orthomend.base.arrays import distinct, offsets


class Sets:
    """Set ``label[i]`` holds ``item[i]``. Each set is ascending."""

    def __init__(self, label: np.ndarray, item: np.ndarray, count: int) -> None:
        keys = distinct(label.astype(np.int64) << 32 | item)
        self.items = keys & 0xFFFFFFFF
        self.start = offsets(np.bincount(keys >> 32, minlength=count))

    def __len__(self) -> int:
        return len(self.start) - 1

    def __getitem__(self, label: int) -> np.ndarray:
        return self.items[self.start[label] : self.start[label + 1]]

    def sizes(self) -> np.ndarray:
        return np.diff(self.start)

    def labels(self) -> np.ndarray:
        """Return the set of each of ``items``."""
        return np.repeat(np.arange(len(self)), self.sizes())

    def of_each(self, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the items of some sets, after the places of their sets in ``labels``."""
        sizes = self.start[labels + 1] - self.start[labels]
        place = np.repeat(np.arange(len(labels)), sizes)
        shift = self.start[labels] - offsets(sizes)[:-1]
        return place, self.items[np.arange(len(place)) + shift[place]]


def ranks(label: np.ndarray, score: np.ndarray) -> np.ndarray:
    """Return how many of its label come before each item: the higher scores, then the earlier."""
    order = np.lexsort((-score, label))
    rank = np.empty(len(order), np.int64)
    rank[order] = np.arange(len(order)) - np.searchsorted(label[order], label[order])
    return rank


def pair_keys(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return a number for each unordered pair: the lower one in its upper 32 bits."""
    return np.minimum(a, b).astype(np.int64) << 32 | np.maximum(a, b)
