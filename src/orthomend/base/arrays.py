"""Dataclasses of arrays that are saved as a folder of ``.npy`` files and mapped back."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, Self

import numpy as np


@dataclass(frozen=True)
class Arrays:
    """Base of the records that steps hand to each other."""

    @classmethod
    def joined_from(cls, parts: dict[str, list[Any]], **types: type) -> Self:
        """Concatenate the pieces of each field, of which there may be none."""
        return cls(
            **{
                name: np.concatenate(
                    [np.empty(0, kind), *parts.pop(name, [])], dtype=kind, casting="unsafe"
                )
                for name, kind in types.items()
            }
        )

    def take(self, rows: np.ndarray) -> Self:
        """Return some rows of a record whose arrays are all of one length."""
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def save(self, folder: Path, prefix: str = "") -> None:
        for field in fields(self):
            np.save(folder / f"{prefix}{field.name}.npy", getattr(self, field.name))

    @classmethod
    def read(cls, folder: Path, prefix: str = "") -> Self:
        """Read the files whole, and keep none open."""
        return cls(*(np.load(folder / f"{prefix}{field.name}.npy") for field in fields(cls)))

    @classmethod
    def load(cls, folder: Path, prefix: str = "") -> Self:
        """Map the files copy-on-write: only what is used is read. Each array holds a file open."""
        return cls(
            *(
                np.asarray(np.load(folder / f"{prefix}{field.name}.npy", mmap_mode="c"))
                for field in fields(cls)
            )
        )


def offsets(sizes: np.ndarray | list[int]) -> np.ndarray:
    """Return where each of some consecutive runs starts, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


def members(group: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Yield each group's number and its items. ``group`` has each item's, or -1."""
    items = np.argsort(group, kind="stable")[np.count_nonzero(group < 0) :]
    for number, (start, stop) in enumerate(pairwise(offsets(np.bincount(group[items])).tolist())):
        if stop > start:
            yield number, items[start:stop]


def by_size(label: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """Number the chosen items' labels from the commonest down, then by first item; others -1."""
    _, first, own, size = np.unique(
        label[chosen], return_index=True, return_inverse=True, return_counts=True
    )
    number = np.full(len(label), -1, np.int32)
    number[chosen] = np.argsort(np.lexsort((first, -size)))[own]
    return number


def distinct(values: np.ndarray) -> np.ndarray:
    """``np.unique`` for integers from 0 up. Sorting is many times faster than its hashing."""
    values = np.sort(values)
    return values[np.diff(values, prepend=-1) != 0]


def upper(n: int) -> np.ndarray:
    """Return the mask that selects a square matrix's pairs as ``np.triu_indices`` does."""
    return _upper(n) if n < 200 else _upper.__wrapped__(n)


@lru_cache(maxsize=200)
def _upper(n: int) -> np.ndarray:
    return ~np.tri(n, dtype=np.bool_)


def square(pairs: np.ndarray, n: int) -> np.ndarray:
    """Return the symmetric matrix of a value for each pair, with a zero diagonal."""
    matrix, mask = np.zeros((n, n), pairs.dtype), upper(n)
    matrix[mask] = matrix.T[mask] = pairs
    return matrix


def scattered(count: int) -> np.ndarray:
    """Return a fixed order of 0 to count - 1, of which every beginning is evenly spread."""
    return np.argsort(np.arange(count) * 0.6180339887498949 % 1, kind="stable")
