"""The scores and the survey as they would be if each subgenome had been given as a species."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from orthomend.group.scores import Columns, mean_bits, read_scores
from orthomend.model.survey import Survey
from orthomend.model.tips import Tips


def scores_by_tips(files: list[Path], tips: Tips) -> Iterator[Columns]:
    """Yield the pairs, with each share measured against the gene's best in the other's tip."""
    is_subgenome = tips.is_subgenome
    for pairs in read_scores(files):
        if is_subgenome.any():
            own = np.concatenate([pairs["a"], pairs["b"]]).astype(np.int64)
            there = tips.of_gene[np.concatenate([pairs["b"], pairs["a"]])]
            rows = np.flatnonzero(is_subgenome[there])
            bits = np.tile(mean_bits(pairs), 2)[rows]
            slots, slot = np.unique(own[rows] * len(tips) + there[rows], return_inverse=True)
            best = np.zeros(len(slots), np.float32)
            np.maximum.at(best, slot, bits)
            share = np.concatenate([pairs["share_a"], pairs["share_b"]])
            share[rows] = bits / best[slot]
            pairs["share_a"], pairs["share_b"] = np.split(share, 2)
        yield pairs


def survey_by_tips(survey: Survey, files: list[Path], tips: Tips) -> Survey:
    """A hit with another subgenome becomes a foreign one."""
    if not tips.is_subgenome.any():
        return survey
    foreign_bits = survey.foreign_bits.copy()
    for pairs in read_scores(files):
        apart = tips.of_gene[pairs["a"]] != tips.of_gene[pairs["b"]]
        bits = np.maximum(pairs["bits_ab"], pairs["bits_ba"])[apart]
        for end in "ab":
            np.maximum.at(foreign_bits, pairs[end][apart], bits)
    searched = survey.searched[np.ix_(tips.species, tips.species)]
    return replace(survey, searched=searched, foreign_bits=foreign_bits)
