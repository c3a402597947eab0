"""Profiles, the scan with them, and the penalties for biased stretches."""

import random

import numpy as np
import pytest
from made_proteomes import mutated, protein, proteins_of

from orthomend.search import composition, scanning, scoring
from orthomend.search.pairwise import Aligner
from orthomend.search.profiles import consensus_of, profile_of, stack_of


def best_diagonal(profile, codes):
    best = 0
    scores = np.zeros(len(profile) + 1, int)
    for code in codes:
        scores[1:] = np.maximum(scores[:-1] + profile[:, code], 0)
        best = max(best, scores.max())
    return min(best, 255)


@pytest.mark.parametrize("length", [5, 127, 128, 129, 300])
def test_the_first_pass_finds_the_best_diagonal(length):
    chance = random.Random(length)
    query = protein(chance, length)
    texts = [protein(chance, size) for size in (1, 90, 700)]
    texts += [protein(chance, 200) + mutated(chance, query, length * 3 // 4), query[-20:], query]
    proteins = proteins_of(texts)
    profile = scoring.substitutions()[proteins[5]]
    ring = scanning._ring(profile, np.zeros(length, np.int8))
    found = scanning._best_diagonals(ring, proteins.residues, proteins.start, np.arange(6))
    assert found.tolist() == [best_diagonal(profile, proteins[n]) for n in range(6)]


def test_a_consensus_and_a_profile_know_the_ancestor():
    chance = random.Random(0)
    ancestor = protein(chance, 200)
    texts = [mutated(chance, ancestor, 60) for _ in range(9)]
    texts[3] = texts[3][:100] + texts[3][104:]
    proteins = proteins_of([*texts, mutated(chance, ancestor, 120)])
    aligner = Aligner(proteins)
    rows = stack_of(aligner, 0, np.arange(9))
    consensus = scoring.decoded(consensus_of(rows)).decode()
    assert sum(a == b for a, b in zip(consensus, ancestor, strict=True)) > 185
    scanner = scanning.Scanner()
    paid = np.zeros(200, np.int8)
    [[score, _, _]] = scanner.align(profile_of(rows), paid, proteins, np.array([9]), 1)
    assert score > 1.5 * aligner.scores(np.arange(9), np.full(9, 9)).mean()
    assert (profile_of(rows[:1]) == scoring.substitutions()[proteins[0]]).all()


# A stretch repeats its pattern, and takes at each place any of that place's residues.
@pytest.mark.parametrize(
    "pattern",
    ["QQQN", "SSPTG", "EEKKD", "LLIVM EKQA EKQA LLLA EEKQ EKRA EEKQ", "G PPAEK PPRSQ"],
    ids=["glutamine", "serine", "charged", "coiled-coil", "collagen"],
)
def test_biased_stretches_make_no_hit_between_unrelated_proteins(pattern):
    chance = random.Random(1)
    places = pattern.split() * 210

    def stretch():
        return "".join(map(chance.choice, places[:210]))

    domain = protein(chance, 80)
    texts = [protein(chance, 80) + stretch(), stretch() + domain]
    texts.append(mutated(chance, domain, 30) + stretch())
    proteins = proteins_of(texts)
    unrelated, related = Aligner(proteins).align(np.array([0, 1]), np.array([1, 2]))
    proteins.paid[:] = 0
    [plain] = Aligner(proteins).scores(np.array([0]), np.array([1]))
    assert scoring.bits(plain) > 100 and scoring.bits(unrelated["score"]) < 45
    assert related["a_start"] >= 200 and related["b_end"] <= 90


def test_the_penalties_are_those_of_a_plain_sum():
    chance = random.Random(2)
    texts = [protein(chance, 90), "W", "QN" * 40, protein(chance, 30) + "S" * 30]
    table = scoring.substitutions()
    usual = table @ scoring.USUAL
    reach, unit = composition._REACH, composition._UNIT

    def excess(codes, place, period):
        total = sum(
            table[a, b] - (usual[a] + usual[b]) / 2
            for apart in range(period, reach + 1, period)
            for first, (a, b) in enumerate(zip(codes, codes[apart:], strict=False))
            if abs(first + apart // 2 - place) <= reach
        )
        return total / ((2 * reach + 1) * (reach // period))

    def owed(codes, place):
        kinds = zip(composition._PERIODS, composition._FREE, strict=True)
        bias = max(0, *(excess(codes, place, period) - free / unit for period, free in kinds))
        return min(bias / 2, int(table[codes[place], codes[place]]) * composition._MOST / unit)

    proteins, totals = proteins_of(texts), []
    for number, start in enumerate(proteins.start[:-1]):
        codes = proteins[number].tolist()
        plain = np.cumsum([owed(codes, place) for place in range(len(codes))])
        assert np.cumsum(proteins.paid[start : start + len(codes)]) == pytest.approx(plain, abs=0.6)
        totals.append(plain[-1])
    assert totals[0] < 5 and totals[2] > 40
