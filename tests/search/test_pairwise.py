"""The scores of the fast search, against Biopython's aligner and plain sums."""

import random

import numpy as np
import pytest
from Bio.Align import PairwiseAligner, substitution_matrices
from made_proteomes import mutated, protein, proteins_of

from orthomend.search.pairwise import Aligner

BLOSUM62 = substitution_matrices.load("BLOSUM62")
SCORES = {"substitution_matrix": BLOSUM62, "open_gap_score": -12, "extend_gap_score": -1}
LOCAL = PairwiseAligner(mode="local", **SCORES)
GLOBAL = PairwiseAligner(mode="global", **SCORES)


def with_gaps(chance, text, count, longest):
    for _ in range(count):
        place = chance.randint(0, len(text))
        size = chance.randint(1, longest)
        text = text[:place] + chance.choice(
            [protein(chance, size) + text[place:], text[place + size :]]
        )
    return text or "W"


def assert_as_biopython(a, b):
    """The score is the best there is, and the two spans alone reach it from end to end."""
    proteins = proteins_of([a, b])
    proteins.paid[:] = 0
    [found] = Aligner(proteins).align(np.array([0]), np.array([1]))
    assert found["score"] == LOCAL.score(a, b)
    if found["score"]:
        spans = a[found["a_start"] : found["a_end"]], b[found["b_start"] : found["b_end"]]
        assert found["score"] == GLOBAL.score(*spans)
        assert max(map(len, spans)) <= found["length"] < sum(map(len, spans))
    return found


@pytest.mark.parametrize("length", [1, 2, 31, 32, 33, 64, 65, 200, 700])
def test_scores_and_spans_equal_biopythons(length):
    chance = random.Random(length)
    for _ in range(30):
        shared = protein(chance, length)
        copy = mutated(chance, shared, chance.randrange(length))
        copy = with_gaps(chance, copy, chance.randrange(5), chance.choice([3, 80]))
        texts = [
            protein(chance, 90)[: chance.choice([0, 90])] + text + protein(chance, 7)[: length // 9]
            for text in (shared, copy)
        ]
        assert_as_biopython(*texts)
        assert_as_biopython(*texts[::-1])


def test_long_proteins_neither_overflow_nor_lose_their_way_between_slabs():
    chance = random.Random(1)
    text = protein(chance, 6800)
    # The first slab ends within the long gap.
    copy = text[:500] + protein(chance, 300) + with_gaps(chance, text[500:], 5, 20)
    found = assert_as_biopython(text, copy + protein(chance, 900))
    assert found["score"] > 2**15 and found["a_start"] == found["b_start"] == 0


def test_identical_columns_are_counted():
    text = protein(random.Random(2), 200)
    changed = "A" if text[50] != "A" else "C"
    found = assert_as_biopython(text, text[:50] + changed + text[51:120] + text[125:])
    assert (found["identical"], found["length"]) == (194, 200)


def test_penalties_count_as_in_a_plain_matrix():
    chance = random.Random(3)
    texts = [protein(chance, 30) + "QQNQ" * 9 + protein(chance, 20)]
    texts.append(mutated(chance, texts[0][5:50] + texts[0][53:], 12))
    proteins = proteins_of(texts)
    paid = np.split(proteins.paid, [len(texts[0])])
    best, down, across = np.zeros((3, len(texts[0]) + 1, len(texts[1]) + 1))
    for i, x in enumerate(texts[0]):
        for j, y in enumerate(texts[1]):
            down[i + 1, j + 1] = max(down[i, j + 1] - 1, best[i, j + 1] - 12)
            across[i + 1, j + 1] = max(across[i + 1, j] - 1, best[i + 1, j] - 12)
            match = best[i, j] + BLOSUM62[x, y] - paid[0][i] - paid[1][j]
            best[i + 1, j + 1] = max(0, match, down[i + 1, j + 1], across[i + 1, j + 1])
    scores = Aligner(proteins).align(np.array([0, 1, 0]), np.array([1, 0, 0]))["score"]
    assert scores.tolist() == [best.max(), best.max(), proteins.own[0]]
    assert best.max() < LOCAL.score(*texts) - 40
