"""Finding the likely relatives of a sequence among earlier ones, by the words that they share."""

from typing import NamedTuple

import numpy as np

from orthomend.base.kernels import kernel, kernel_in_place
from orthomend.search.records import Proteins
from orthomend.search.scoring import LETTERS

# The ten groups of Murphy, Wallqvist and Levy (2000). X is in none.
_GROUPS = (b"LVIM", b"C", b"A", b"G", b"ST", b"P", b"FYW", b"EDNQ", b"KR", b"H")
_GROUP = np.array([next((n for n, g in enumerate(_GROUPS) if c in g), -1) for c in LETTERS])
_WIDTH = 8  # the most sequences that are remembered for a word
_MOST_SLOTS = 1 << 24
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_FEWEST_WORDS = 3
_LIKE = 50  # Sequences look alike if they share one word in this many.
CANDIDATES = 3
SHORT_WORD = "11011010111"


class WordIndex(NamedTuple):
    """A word is those of ``span`` residues that ``mask`` picks.

    One word in ``stride`` is used. Where a word has too many sequences, the first ones stay or,
    with ``recent``, the last ones.
    """

    residues: np.ndarray
    start: np.ndarray
    span: int
    mask: int
    stride: int
    recent: bool
    table: np.ndarray  # for each word: sequences, counted from 1, the latest first


def make_index(
    proteins: Proteins, pattern: str, stride: int, recent: bool, residues: int = 0
) -> WordIndex:
    """Return an empty index of the words under the 1s of ``pattern``.

    It has room for so many ``residues``, or else for all the proteins.
    """
    mask = int(pattern.replace("1", "f"), 16)
    slots = min(max((residues or len(proteins.residues)) // (4 * stride), 1 << 16), _MOST_SLOTS)
    table = np.zeros((slots, _WIDTH), np.int32)
    return WordIndex(proteins.residues, proteins.start, len(pattern), mask, stride, recent, table)


@kernel
def _words(index: WordIndex, sequence: int) -> np.ndarray:
    """Return the table's row for each word. Words are sampled by their content, not their place."""
    codes = index.residues[index.start[sequence] : index.start[sequence + 1]]
    found = np.empty(len(codes), np.int64)
    count = 0
    window = 0  # four bits for each of the latest residues
    whole_from = index.span - 1  # where the next word without an X ends
    for place, code in enumerate(codes):
        group = _GROUP[code]
        if group < 0:
            whole_from = place + index.span
        window = (window << 4 | group & 15) & (1 << 60) - 1
        word = np.uint64(window & index.mask) * _MIXER
        mixed = np.int64((word ^ word >> np.uint64(32)) * _MIXER >> np.uint64(16))
        found[count] = (mixed & 0xFFFFFFFF) * len(index.table) >> 32
        count += (place >= whole_from) & ((mixed >> 32) * index.stride >> 16 == 0)
    return found[:count]


def like_an_earlier(index: WordIndex, sequences: np.ndarray) -> np.ndarray:
    """Mark the sequences with many words that the same earlier one was the first to have."""
    count = len(sequences)
    if count < 2:
        return np.zeros(count, np.bool_)
    parts = [_words(index, sequence) for sequence in sequences.tolist()]
    sizes = np.array([len(part) for part in parts])
    keys = np.sort(np.concatenate(parts) << 16 | np.repeat(np.arange(count), sizes))
    again = np.flatnonzero(np.diff(keys >> 16) == 0) + 1
    first = np.searchsorted(keys, keys[again] >> 16 << 16)
    pairs = (keys[again] & 0xFFFF) * count + (keys[first] & 0xFFFF)
    shared = np.tril(np.bincount(pairs, minlength=count**2).reshape(count, count), -1)
    return shared.max(axis=1) >= np.maximum(sizes // _LIKE, _FEWEST_WORDS)


@kernel
def add(index: WordIndex, sequences: np.ndarray) -> None:
    table = index.table
    for sequence in sequences:
        for word in _words(index, sequence):
            if table[word, 0] != sequence + 1 and (index.recent or table[word, -1] == 0):
                for place in range(_WIDTH - 1, 0, -1):
                    table[word, place] = table[word, place - 1]
                table[word, 0] = sequence + 1


@kernel
def candidates(
    index: WordIndex, sequences: np.ndarray, longest: np.ndarray, shared: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return a row for each sequence: the few in the index with most of its words, or -1.

    None has more residues than the sequence's ``longest``. The second array has the share of its
    words that each has. ``shared`` is room for a count for each sequence, all 0 before and after.
    """
    found = np.full((len(sequences), CANDIDATES), -1, np.int32)
    share = np.zeros(found.shape)
    for row, sequence in enumerate(sequences):
        words = _words(index, sequence)
        met = np.empty(len(words) * _WIDTH, np.int32)
        _most_shared(index, words, longest[row], shared, met, found[row], share[row])
    return found, share


@kernel_in_place
def _most_shared(
    index: WordIndex,
    words: np.ndarray,
    longest: float,
    shared: np.ndarray,
    met: np.ndarray,
    found: np.ndarray,
    share: np.ndarray,
) -> None:
    """Set ``found`` and ``share`` for one sequence. Ties go to the lower sequence. O(words)."""
    for number, word in enumerate(words):  # By itself, so that many rows are fetched at once.
        for place in range(_WIDTH):
            met[number * _WIDTH + place] = index.table[word, place]
    count = 0
    for entry in met:
        met[count] = entry
        count += entry != 0
    met = met[:count]
    for entry in met:
        shared[entry] += 1
    for rank in range(CANDIDATES):
        top = 0
        most = _FEWEST_WORDS - 1
        for entry in met:
            better = shared[entry] > most or (shared[entry] == most and entry < top)
            if better and index.start[entry] - index.start[entry - 1] <= longest:
                top = entry
                most = shared[entry]
        if top == 0:
            break
        found[rank] = top - 1
        share[rank] = most / len(words)
        shared[top] = 0
    for entry in met:
        shared[entry] = 0
