"""Tables as blocks of compressed columns, which the page unpacks one at a time as it needs them.

``assets/base/tables.js`` reads what is written here. A packed column is base64 of zlib, of:

- for text, the byte 0 and then the values with a line end between them;
- for whole numbers, the byte 1, or 2 if each is given as its step from the one before; then the
  lowest byte of every value, then the next byte of every value, and so on as far as any has one.
  A value v is stored as 2v, or as -2v - 1 if it is negative.
"""

import base64
import json
import zlib
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.base.trees import text_of

_TEXT, _NUMBERS, _STEPS = b"\0", b"\1", b"\2"
_LEVEL = 4  # of zlib; higher levels take twice the time to save a few percent
BLOCK_ROWS = 65_536


class Steps(NamedTuple):
    """Numbers that mostly rise by little from row to row."""

    values: np.ndarray


Column: TypeAlias = np.ndarray | pa.Array | Steps


class Table(NamedTuple):
    """Columns of one length, under the names that the page's scripts use."""

    columns: dict[str, Column]

    def shape(self) -> dict[str, int]:
        first = next(iter(self.columns.values()))
        rows = len(first.values if isinstance(first, Steps) else first)
        return {"count": rows, "blockRows": BLOCK_ROWS * (4 if len(self.columns) == 1 else 1)}

    def blocks(self) -> Iterator[bytes]:
        """Yield each block as JSON, with a string for each column."""
        count, step = self.shape().values()
        for first in range(0, count, step):
            rows = slice(first, first + step)
            packed = {name: _packed(column, rows) for name, column in self.columns.items()}
            yield json.dumps(packed, separators=(",", ":")).encode()


def rounded(values: np.ndarray, decimals: int) -> np.ndarray:
    """Return float32 values in units of the last decimal, rounded as a format string would."""
    return np.rint(values.astype(np.float64) * 10**decimals).astype(np.int16)


def _packed(column: Column, rows: slice) -> str:
    if isinstance(column, Steps):
        raw = _STEPS + _planes(np.diff(column.values[rows].astype(np.int64), prepend=0))
    elif isinstance(column, np.ndarray):
        raw = _NUMBERS + _planes(column[rows].astype(np.int64))
    else:
        raw = _TEXT + text_of(pc.binary_join_element_wise(column[rows], "", "\n")).to_pybytes()[:-1]
    return base64.b64encode(zlib.compress(raw, _LEVEL)).decode()


def _planes(values: np.ndarray) -> bytes:
    folded = ((values << 1) ^ (values >> 63)).astype("<i8", copy=False)
    width = (int(folded.max()).bit_length() + 7) // 8
    return folded.view(np.uint8).reshape(-1, 8)[:, :width].T.tobytes()
