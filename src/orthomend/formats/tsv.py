"""Tab-separated lines from arrays."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

_ROWS = 100_000
# The values of a column, and each row's index into them.
Column = tuple[pa.Array, np.ndarray]


def strings(values: list[str]) -> pa.Array:
    return pa.array(values, pa.string())


def number_text(value: float) -> str:
    return f"{value:.0f}" if value == round(value) and value < 1e15 else f"{value:.7g}"


def share_text(value: float) -> str:
    return f"{value:.3f}"


def formatted(values: np.ndarray, text: Callable[[Any], str]) -> Column:
    """Format each distinct value once."""
    encoded = pa.array(values).dictionary_encode()
    return strings(list(map(text, encoded.dictionary.to_pylist()))), encoded.indices.to_numpy()


def named(numbers: np.ndarray, name: Callable[[int], str]) -> Column:
    """Name each number, and leave the cell of -1 empty."""
    return formatted(numbers, lambda number: name(number) if number >= 0 else "")


def flags(values: np.ndarray) -> Column:
    return strings(["false", "true"]), values.astype(np.int8)


def lines(*columns: Column) -> Iterator[pa.Array]:
    """Yield the rows in batches, each with its line end."""
    *front, (last, index) = columns
    ended = pc.binary_join_element_wise(last, "\n", "")
    for start in range(0, len(index), _ROWS):
        rows = slice(start, start + _ROWS)
        cells = [values.take(chosen[rows]) for values, chosen in (*front, (ended, index))]
        yield pc.binary_join_element_wise(*cells, "\t")
