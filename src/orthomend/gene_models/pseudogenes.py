"""Each pseudogene's closest gene: the one that shares most words with it, in any reading frame.

Frameshifts and stops spoil only the few words that cross them.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from orthomend.base.arrays import distinct, offsets
from orthomend.formats.translation import in_three_frames
from orthomend.gene_models.constants import LEAST_WORDS, WORD
from orthomend.store.genes import Sequences

_ALPHABET = b"ACDEFGHIKLMNPQRSTVWY"
_NO_RESIDUE = len(_ALPHABET)
_NUMBERS = bytes(_ALPHABET.find(bytes([byte]).upper()) % (_NO_RESIDUE + 1) for byte in range(256))
_BASES = 8_000_000  # of pseudogenes that are sought at once
_RESIDUES = 500_000  # of genes that are read at once
_FILTER = (1 << 26) - 5  # a prime
_MOST_REPEATS = 3  # residues of a word that equal one of the three before them


def closest_genes(
    pseudogenes: list[bytes], genes: np.ndarray, lengths: np.ndarray, sequences: Sequences
) -> np.ndarray:
    """Return one of ``genes`` for the bases of each pseudogene, or -1. The first wins a tie."""
    best = np.zeros(len(pseudogenes), np.int64)
    for batch in _batches(np.array(list(map(len, pseudogenes))), _BASES):
        index = _words(list(map(in_three_frames, pseudogenes[batch])))
        index = index[_is_varied(index >> 32)]
        if not len(index):
            continue
        sought = np.zeros(_FILTER, np.bool_)
        sought[(index >> 32) % _FILTER] = True
        for some in (genes[run] for run in _batches(lengths[genes], _RESIDUES)):
            words = _words([sequences[gene] for gene in some.tolist()], sought)
            pair, shared = np.unique(_sharing(index, words), return_counts=True)
            ranked = shared << 32 | len(lengths) - some[pair & 0xFFFFFFFF]
            np.maximum.at(best, batch.start + (pair >> 32), ranked)
    return np.where(best >> 32 >= LEAST_WORDS, len(lengths) - (best & 0xFFFFFFFF), -1)


def _batches(sizes: np.ndarray, size: int) -> Iterator[slice]:
    before = offsets(sizes)
    cuts = np.searchsorted(before, np.arange(0, before[-1], size))
    return (slice(*run) for run in pairwise(np.unique([*cuts, len(sizes)]).tolist()))


def _words(proteins: list[bytes], sought: np.ndarray | None = None) -> np.ndarray:
    """Return each protein's distinct words, sorted: the word in the high half, its place below."""
    residues = np.frombuffer(b"*".join([*proteins, b"*" * WORD]).translate(_NUMBERS), np.uint8)
    count = len(residues) - WORD
    word = np.zeros(count, np.int32)
    sound = np.ones(count, np.bool_)
    for shift in range(WORD):
        word *= _NO_RESIDUE
        word += residues[shift : shift + count]
        sound &= residues[shift : shift + count] != _NO_RESIDUE
    if sought is not None:
        sound &= sought[word % _FILTER]
    owner = np.repeat(np.arange(len(proteins)), [len(protein) + 1 for protein in proteins])
    return distinct(word[sound].astype(np.int64) << 32 | owner[sound])


def _is_varied(words: np.ndarray) -> np.ndarray:
    """Unrelated proteins share the words of simple repeats."""
    letters = [(words // _NO_RESIDUE**place % _NO_RESIDUE).astype(np.int8) for place in range(WORD)]
    repeats = np.zeros(len(words), np.int8)
    for place in range(1, WORD):
        repeats += (np.array(letters[max(place - 3, 0) : place]) == letters[place]).any(axis=0)
    return repeats < _MOST_REPEATS


def _sharing(index: np.ndarray, words: np.ndarray) -> np.ndarray:
    """Return a pseudogene and a gene, in the halves of a number, for each word that both have."""
    low = np.searchsorted(index, words >> 32 << 32)
    sizes = np.searchsorted(index, (words >> 32) + 1 << 32) - low
    rows = np.arange(sizes.sum()) + np.repeat(low - offsets(sizes)[:-1], sizes)
    return index[rows] << 32 | np.repeat(words & 0xFFFFFFFF, sizes)
