"""Sorting a polyploid's genes into its subgenomes.

Three things bear on a gene: its distances to the other species, the subgenomes of its neighbours,
and that its copies are mostly in the other subgenomes. They are combined by belief propagation
(Pearl 1988), while the subgenomes' profiles and the reach of a neighbourhood are learnt.
"""

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.subgenomes.constants import APART, FIRST_SWITCH, FLOOR, LEAST_SWITCH, ROUNDS, YOUNG
from orthomend.subgenomes.copies import Copies
from orthomend.subgenomes.neighbours import Line
from orthomend.subgenomes.relatives import Profiles


def sort_genes(copies: Copies, line: Line, subgenomes: int) -> np.ndarray:
    """Return each gene's subgenome. They are numbered in the order of their genes' median ids."""
    odds = _odds_of_parting(copies, line, subgenomes)
    profiles = Profiles(copies, np.maximum(odds, 0))
    if not profiles.has_copy.any():
        return np.zeros(len(copies.pace), np.int64)
    own = np.concatenate([copies.a, copies.b])
    odds = np.tile(odds, 2)
    told = np.zeros((len(own), subgenomes))  # to each end of a pair, by the other end
    place = np.argsort(line.genes)[own]
    is_later = place > np.roll(place, len(copies.a))
    belief = profiles.first_guess(line, subgenomes)
    switch = FIRST_SWITCH
    # The copies join in late, since along two collinear chromosomes they confirm any early error.
    for turn in range(2 * ROUNDS):
        with_copies = turn >= ROUNDS
        evidence = profiles.evidence(belief)
        if with_copies:
            # The profiles of a locus sum to nothing, so one of them only repeats the others.
            evidence[profiles.has_copy] *= 1 - 1 / subgenomes
        heard = np.column_stack([np.bincount(own, column, len(belief)) for column in told.T])
        advice, switch = line.advice(evidence + heard, switch)
        switch = max(switch, LEAST_SWITCH)
        total = evidence + heard + advice
        belief = _chances(total)
        if with_copies:
            of_other_end = np.roll(_chances(total[own] - told), len(copies.a), axis=0)
            # The ends take turns. Else two stretches in one subgenome would both leave it.
            ends = is_later == bool(turn % 2)
            told[ends] = np.log1p(of_other_end * np.expm1(-odds)[:, None])[ends]
    return _renumbered(_decided(evidence + advice, total, own, odds, told))


def _chances(log_odds: np.ndarray) -> np.ndarray:
    odds = np.exp(log_odds - log_odds.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)


def _odds_of_parting(copies: Copies, line: Line, subgenomes: int) -> np.ndarray:
    """Return the log odds that each two copies lie in different subgenomes.

    The more copies a gene has beyond one for each subgenome, the less each one says. Tandem copies
    and young ones speak for the same subgenome.
    """
    weight = copies.agreement**2
    total = np.bincount(np.append(copies.a, copies.b), np.tile(weight, 2))
    crowd = np.maximum(total[copies.a], total[copies.b]) / (subgenomes - 1)
    odds = APART * weight / np.maximum(crowd, 1)
    pace = (copies.pace[copies.a] + copies.pace[copies.b]) / 2
    together = line.are_near(copies.a, copies.b)
    if (measured := ~np.isnan(copies.apart)).any():
        usual = np.quantile((copies.apart / pace)[measured], 0.5 / (subgenomes - 1))
        together |= copies.apart + 2 * FLOOR < YOUNG * usual * pace
    return np.where(together, -odds, odds)


def _decided(
    alone: np.ndarray, total: np.ndarray, own: np.ndarray, odds: np.ndarray, told: np.ndarray
) -> np.ndarray:
    """Fix the genes from the surest down. Each then tells its copies where it is, and so two copies
    that nothing tells apart still go to different subgenomes."""
    other_end = np.roll(np.arange(len(own)), len(own) // 2)
    ends = np.argsort(own, kind="stable")
    start = offsets(np.bincount(own, minlength=len(alone))).tolist()
    subgenome = alone.round(6).argmax(axis=1)
    ranked = np.sort(total, axis=1)
    for gene in np.argsort((ranked[:, -2] - ranked[:, -1]).round(6), kind="stable").tolist():
        if len(rows := ends[start[gene] : start[gene + 1]]):
            subgenome[gene] = (alone[gene] + told[rows].sum(axis=0)).round(6).argmax()
            told[other_end[rows]] = 0
            told[other_end[rows], subgenome[gene]] = -odds[rows]
    return subgenome


def _renumbered(subgenome: np.ndarray) -> np.ndarray:
    found, number = np.unique(subgenome, return_inverse=True)
    middles = [np.median(np.flatnonzero(subgenome == own)) for own in found]
    return np.argsort(np.argsort(middles, kind="stable"))[number]
