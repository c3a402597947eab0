"""Searching many sequences with one profile: all diagonals without gaps, then the best in full.

The first pass is the SSV filter of HMMER 3 (Eddy 2011). It scores 128 diagonals at a time, in
bytes, and is over ten times as quick as the alignment.
"""

import numpy as np

from orthomend.base.kernels import kernel, kernel_in_place
from orthomend.search.lanes import BYTE_LANES, filled, larger, largest, load, plus_within_limits
from orthomend.search.records import Proteins
from orthomend.search.scoring import UNGAPPED_K, UNGAPPED_LAMBDA
from orthomend.search.striped import CODES, Space, best_score, make_space, set_profile, trace

LONGEST = 2500  # residues; no profile up to this length overflows 16 bits
_PASSED = 0.015  # the share of unrelated sequences that the first pass lets through
_ZERO = -128  # A byte's least value stands for a score of 0, so that no score falls below that.


class Scanner:
    """Keeps the room for aligning profiles. Not thread-safe."""

    def __init__(self) -> None:
        self._space = make_space(LONGEST, LONGEST, np.int16)

    def scan(
        self, profile: np.ndarray, paid: np.ndarray, proteins: Proteins, targets: np.ndarray
    ) -> np.ndarray:
        """Return the targets whose best diagonal is better than chance usually gives."""
        scores = _best_diagonals(_ring(profile, paid), proteins.residues, proteins.start, targets)
        cells = len(profile) * (proteins.start[targets + 1] - proteins.start[targets])
        return targets[scores * UNGAPPED_LAMBDA >= np.log(UNGAPPED_K * cells / _PASSED)]

    def align(
        self,
        profile: np.ndarray,
        paid: np.ndarray,
        proteins: Proteins,
        targets: np.ndarray,
        least: float,
    ) -> np.ndarray:
        """Return a row for each target: its score and, from ``least`` on, its start and end."""
        found = np.zeros((len(targets), 3), np.int64)
        run = set_profile(self._space, profile, np.arange(len(profile)), paid)
        arrays = proteins.residues, proteins.paid, proteins.start
        _align(self._space, run, *arrays, targets, float(least), found)
        return found


def _ring(profile: np.ndarray, paid: np.ndarray) -> np.ndarray:
    """Return a row of scores for each code. It goes round, so that no lane is ever idle."""
    period = (len(profile) // BYTE_LANES + 1) * BYTE_LANES
    ring = np.full((CODES, period + BYTE_LANES), _ZERO, np.int8)
    ring[:, : len(profile)] = profile.T - 2 * paid  # The target's bias is taken to be the same.
    ring[:, period:] = ring[:, :BYTE_LANES]
    return ring


@kernel
def _best_diagonals(
    ring: np.ndarray, residues: np.ndarray, start: np.ndarray, targets: np.ndarray
) -> np.ndarray:
    """Return each target's best score without gaps, up to 255. O(cells)."""
    width = ring.shape[1]
    period = width - BYTE_LANES
    found = np.empty(len(targets), np.int64)
    for number, target in enumerate(targets):
        codes = residues[start[target] : start[target + 1]]
        best = filled(ring, _ZERO)
        for band in range(0, period, BYTE_LANES):
            score = filled(ring, _ZERO)
            for turn in range(-band, len(codes), period):  # the row at which the ring begins
                first = max(turn, 0)
                for row, code in enumerate(codes[first : turn + period]):
                    scores = load(ring, code * width + first - turn + row)
                    score = plus_within_limits(score, scores)
                    best = larger(best, score)
        found[number] = largest(best) - _ZERO
    return found


@kernel_in_place
def _align(
    space: Space,
    run: int,
    residues: np.ndarray,
    paid: np.ndarray,
    start: np.ndarray,
    targets: np.ndarray,
    least: float,
    found: np.ndarray,
) -> None:
    for number, target in enumerate(targets):
        there = slice(start[target], start[target + 1])
        score = best_score(space, run, residues[there], paid[there])
        found[number, 0] = score
        if score >= least:
            first, end = trace(space, run, residues[there], paid[there], score)
            found[number, 1] = space.partner[first]
            found[number, 2] = space.partner[end - 1] + 1
