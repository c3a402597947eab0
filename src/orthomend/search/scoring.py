"""The residues' codes and scores. They are BLAST's: BLOSUM62, with gaps at 11 and 1."""

import math
from functools import cache

import numpy as np

LETTERS = b"ARNDCQEGHILKMFPSTWYVX"  # in the order of their codes
_CODE_OF = bytes(LETTERS.find(letter) % len(LETTERS) for letter in bytes(range(256)).upper())
_LAMBDA = 0.267  # Karlin and Altschul's parameters for this scoring
_K = 0.041
UNGAPPED_LAMBDA = 0.3176
UNGAPPED_K = 0.134
_PER_MILLE = "74 52 45 54 25 34 54 74 26 68 99 58 25 47 39 57 51 13 32 73 0"
USUAL = np.array(_PER_MILLE.split(), float) / 1000  # each code's share in BLOSUM62's blocks


def encoded(text: bytes) -> bytes:
    """Return the codes of some letters. All that is not an amino acid is X."""
    return text.translate(_CODE_OF)


def decoded(codes: np.ndarray) -> bytes:
    return codes.tobytes().translate(LETTERS.ljust(256))


def bits(raw: np.ndarray) -> np.ndarray:
    return (_LAMBDA * raw - math.log(_K)) / math.log(2)


@cache
def substitutions() -> np.ndarray:
    """Return the scores of the residues by their codes. X scores -1, and 0 against itself."""
    from Bio.Align import substitution_matrices

    table = np.array(substitution_matrices.load("BLOSUM62").select(LETTERS.decode()), np.int8)
    table[-1] = table[:, -1] = -1
    table[-1, -1] = 0
    return table
