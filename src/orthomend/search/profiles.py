"""A profile and a consensus of some relatives, each of which is aligned once, with a central one.

The weights are those of Henikoff and Henikoff (1994), and the pseudocounts those of PSI-BLAST
(Altschul et al. 1997), so a profile scores on the scale of BLOSUM62.
"""

from functools import cache

import numpy as np

from orthomend.base.arrays import scattered
from orthomend.base.kernels import kernel
from orthomend.search.pairwise import GAP, Aligner
from orthomend.search.scoring import UNGAPPED_LAMBDA, USUAL, substitutions

_MOST_ROWS = 30
_LEAST_SCORE = 60  # raw; a weaker alignment with the centre may be chance
_PSEUDOCOUNTS = 5.0


def stack_of(aligner: Aligner, centre: int, members: np.ndarray) -> np.ndarray:
    """Return the rows of the centre, which is first, and of an even sample of the members."""
    others = members[members != centre]
    if len(others) >= _MOST_ROWS:
        others = others[scattered(len(others))[: _MOST_ROWS - 1]]
    return aligner.stack(centre, np.concatenate([[centre], others]), _LEAST_SCORE)


def consensus_of(rows: np.ndarray) -> np.ndarray:
    """Return for each column the residue in it that should score best with a further relative."""
    return _consensus(rows, _weights(rows), _exchanges()[:, :GAP] @ substitutions()[:GAP])


def profile_of(rows: np.ndarray) -> np.ndarray:
    """Return each column's score for each code."""
    return _profile(rows, _weights(rows), _exchanges(), USUAL, substitutions())


@cache
def _exchanges() -> np.ndarray:
    """Return for each residue the chance of each other one in a relative."""
    odds = USUAL * np.exp(UNGAPPED_LAMBDA * substitutions().astype(np.float64))
    return odds / odds.sum(axis=1, keepdims=True)


@kernel
def _weights(rows: np.ndarray) -> np.ndarray:
    """A row weighs more the fewer others share its residues. O(cells)."""
    weight = np.zeros(len(rows))
    length = np.ones(len(rows))
    count = np.zeros(GAP + 1, np.int64)
    for column in range(rows.shape[1]):
        kinds = 0
        for code in rows[:, column]:
            kinds += (count[code] == 0) & (code != GAP)
            count[code] += 1
        if count[GAP] * 2 <= len(rows):
            for row, code in enumerate(rows[:, column]):
                if code != GAP:
                    weight[row] += 1 / (kinds * count[code])
                    length[row] += 1
        for code in rows[:, column]:
            count[code] = 0
    return (weight + 1 / len(rows)) / length


@kernel
def _consensus(rows: np.ndarray, weight: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """``expected[a, b]`` is what b scores with a relative of a. Ties go to the first row."""
    found = rows[0].copy()
    score = np.zeros(GAP + 1)
    for column in range(rows.shape[1]):
        score[:] = 0
        for row, code in enumerate(rows[:, column]):
            if code != GAP:
                for other in range(GAP):
                    score[other] += weight[row] * expected[code, other]
        for code in rows[:, column]:
            if code != GAP and (found[column] == GAP or score[code] > score[found[column]] + 1e-9):
                found[column] = code
    return found


@kernel
def _profile(
    rows: np.ndarray,
    weight: np.ndarray,
    exchanges: np.ndarray,
    usual: np.ndarray,
    table: np.ndarray,
) -> np.ndarray:
    """The more varied the rows, the more their own residues count. O(cells)."""
    columns = rows.shape[1]
    seen = np.zeros((columns, GAP + 1))
    for row in range(len(rows)):
        for column, code in enumerate(rows[row]):
            seen[column, code] += weight[row]
    seen[:, GAP] = 0
    variety = max(np.count_nonzero(seen) / columns - 1, 0)
    scores = np.full((columns, GAP + 1), -1, np.int8)
    chance = np.zeros(GAP)
    for column in range(columns):
        total = seen[column].sum()
        present = np.count_nonzero(rows[:, column] != GAP)
        if present < 2:
            for code in range(GAP):
                scores[column, code] = table[rows[0, column], code]
            continue
        own = min(variety, present - 1)
        chance[:] = 0
        for code in range(GAP):
            if seen[column, code]:
                chance[code] += own * seen[column, code]
                for other in range(GAP):
                    chance[other] += _PSEUDOCOUNTS * seen[column, code] * exchanges[code, other]
        for code in range(GAP):
            odds = chance[code] / (total * (own + _PSEUDOCOUNTS) * usual[code])
            scores[column, code] = round(np.log(odds) / UNGAPPED_LAMBDA)
    return scores
