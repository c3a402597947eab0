"""What a residue pays for lying in a biased stretch, after Hauser, Steinegger and Söding (2016).

A residue in a stretch of its own kind scores well by chance. Its bias is what it would score
against its neighbours, beyond what it would against an average protein. In a coiled coil or in
collagen, the neighbours that count are a whole number of turns away, since two unrelated coils
align in step. Each of two aligned residues pays half of its stretch's bias.
"""

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.search.scoring import USUAL, substitutions

_REACH = 21  # residues on each side
_PERIODS = (1, 3, 7)
_UNIT = 1000  # Biases are whole numbers of these parts of a raw score.
_FREE = (100, 200, 300)  # For each period: up to this bias, a stretch is an ordinary one.
_MOST = 375  # parts of a residue's own score, or else two copies of a plain repeat would not match


def penalties(residues: np.ndarray, start: np.ndarray) -> np.ndarray:
    """Return what each residue pays in any column of an alignment, as a raw score."""
    table = substitutions().astype(np.int32)
    usual = np.rint(table @ USUAL * _UNIT).astype(np.int32)
    return _penalties(residues, start, table, usual, np.array(_PERIODS), np.array(_FREE))


@kernel
def _penalties(
    residues: np.ndarray,
    start: np.ndarray,
    table: np.ndarray,
    usual: np.ndarray,
    periods: np.ndarray,
    free: np.ndarray,
) -> np.ndarray:
    """What rounding leaves over is carried to the next residue. O(residues)."""
    paid = np.zeros(len(residues), np.int8)
    for protein in range(len(start) - 1):
        codes = residues[start[protein] : start[protein + 1]]
        bias = np.zeros(len(codes), np.int64)
        for kind in range(len(periods)):
            before = _bias_before(codes, periods[kind], table, usual)
            for place in range(len(codes)):
                low = max(place - _REACH, 0)
                high = min(place + _REACH + 1, len(codes))
                mean = (before[high] - before[low]) // (2 * _REACH + 1)
                bias[place] = max(bias[place], mean - free[kind])
        owed = _UNIT // 2
        for place, code in enumerate(codes):
            owed += min(bias[place] // 2, _MOST * table[code, code])
            paid[start[protein] + place] = owed // _UNIT
            owed %= _UNIT
    return paid


@kernel
def _bias_before(
    codes: np.ndarray, period: int, table: np.ndarray, usual: np.ndarray
) -> np.ndarray:
    """Return the summed bias of the residues before each place, against those in step with each."""
    before = np.zeros(len(codes) + 1, np.int64)
    turns = _REACH // period
    for place in range(len(codes)):
        scores = table[codes[place]]
        first = place - min(turns, place // period) * period
        total = -scores[codes[place]]
        count = -1
        for other in range(first, min(place + _REACH + 1, len(codes)), period):
            total += scores[codes[other]]
            count += 1
        before[place + 1] = before[place] + total * _UNIT // max(count, 1) - usual[codes[place]]
    return before
