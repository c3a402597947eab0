"""What a residue pays for lying in a biased stretch, after Hauser, Steinegger and Söding (2016).

A residue in a stretch of its own kind scores well by chance. Its bias is what it would score
against its neighbours, beyond what it would against an average protein. In a coiled coil or in
collagen, the neighbours that count are a whole number of turns away, since two unrelated coils
align in step. Each of two aligned residues pays half of its stretch's bias.
"""

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.base.kernels import kernel
from orthomend.search.records import Proteins
from orthomend.search.scoring import USUAL, substitutions

_REACH = 21  # residues on each side
_PERIODS = (1, 3, 7)  # of any biased stretch, of collagen, and of a coiled coil
_UNIT = 1000  # Biases are whole numbers of these parts of a raw score.
_FREE = (100, 200, 300)  # For each period: up to this bias, a stretch is an ordinary one.
_MOST = 375  # parts of a residue's own score, or else two copies of a plain repeat would not match


def make_proteins(texts: list[bytes], of_gene: np.ndarray) -> Proteins:
    """``texts`` are the codes of the sequences, of which none is empty."""
    residues = np.frombuffer(bytearray().join(texts), np.uint8)
    start = offsets([len(text) for text in texts])
    paid = _paid(residues, start)
    own = _own_scores(residues, paid, start, substitutions().diagonal().copy())
    return Proteins(of_gene, residues, paid, start, own)


@kernel
def _own_scores(
    residues: np.ndarray, paid: np.ndarray, start: np.ndarray, alike: np.ndarray
) -> np.ndarray:
    own = np.zeros(len(start) - 1, np.int32)
    for protein in range(len(own)):
        for place in range(start[protein], start[protein + 1]):
            own[protein] += alike[residues[place]] - 2 * paid[place]
    return own


def _paid(residues: np.ndarray, start: np.ndarray) -> np.ndarray:
    """Return what each residue pays in any column of an alignment, as a raw score."""
    table = substitutions()
    usual = table @ USUAL
    excess = np.rint((table - (usual[:, None] + usual) / 2) * _UNIT).astype(np.int32)
    return _penalties(residues, start, excess, table.diagonal() * np.int32(_MOST))


@kernel
def _penalties(
    residues: np.ndarray, start: np.ndarray, excess: np.ndarray, most: np.ndarray
) -> np.ndarray:
    """What rounding leaves over is carried to the next residue. O(residues)."""
    paid = np.zeros(len(residues), np.int8)
    for protein in range(len(start) - 1):
        codes = residues[start[protein] : start[protein + 1]]
        bias = np.zeros(len(codes), np.int64)
        for kind in range(len(_PERIODS)):
            before = _excess_before(codes, _PERIODS[kind], excess)
            share = 1 / ((2 * _REACH + 1) * (_REACH // _PERIODS[kind]))
            for place in range(len(codes)):
                total = before[min(place + _REACH + 1, len(codes))] - before[max(place - _REACH, 0)]
                bias[place] = max(bias[place], int(total * share) - _FREE[kind])
        owed = _UNIT // 2
        for place, code in enumerate(codes):
            owed += min(bias[place] // 2, most[code])
            paid[start[protein] + place] = owed // _UNIT
            owed %= _UNIT
    return paid


@kernel
def _excess_before(codes: np.ndarray, period: int, excess: np.ndarray) -> np.ndarray:
    """Return the summed excess of the pairs in step whose middles lie before each place."""
    before = np.zeros(len(codes) + 1, np.int64)
    for apart in range(period, min(_REACH + 1, len(codes)), period):
        later = codes[apart:]
        middle = before[1 + apart // 2 :]
        for place in range(len(later)):
            middle[place] += excess[codes[place], later[place]]
    return np.cumsum(before)
