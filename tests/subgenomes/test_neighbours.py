"""What neighbours say of a gene's subgenome."""

import itertools

import numpy as np
import pytest

from orthomend.subgenomes.copies import Copies
from orthomend.subgenomes.neighbours import Line, line_of, no_line
from orthomend.subgenomes.sorting import sort_genes


@pytest.mark.parametrize("states", [2, 3])
def test_the_chain_agrees_with_a_sum_over_all_paths(states):
    chance = np.random.default_rng(states)
    line = Line(chance.permutation(6), np.array([0, 0, 0, 0, 1, 1]), "positions")
    evidence = chance.normal(size=(6, states))
    linked = np.diff(line.run) == 0
    belief = np.zeros((6, states))
    switches = 0.0
    for path in map(np.array, itertools.product(range(states), repeat=6)):
        steps = (0.7 * (np.diff(path) == 0) + 0.3 / states)[linked]
        weight = steps.prod() * np.exp(evidence[line.genes, path].sum())
        belief[line.genes, path] += weight
        switches += weight * (0.3 / states / steps).mean()
    advice, switch = line.advice(evidence, 0.3)
    found = np.exp(advice + evidence)
    assert found / found.sum(axis=1, keepdims=True) == pytest.approx(belief / belief[0].sum())
    assert switch == pytest.approx(switches / belief[0].sum())


def faint_hybrid(number):
    """Return 1,000 pairs of homeologs on 20 contigs, of which one pair alone says little.

    ``number`` gives each gene's place among the ids. The first 1,000 genes are one subgenome.
    """
    chance = np.random.default_rng(0)
    distance = chance.normal(0.5, 0.03, (2000, 3))
    distance[:1000, 0] -= 0.015
    distance[1000:, 1] -= 0.015
    a, b = np.sort([number[:1000], number[1000:]], axis=0)
    ones = np.ones(1000)
    gene = np.argsort(number)
    copies = Copies(distance[gene], np.ones(2000), np.ones(3, bool), a, b, ones, ones / 2)
    return copies, gene


def share_right(subgenome, gene):
    share = np.mean(subgenome == (gene < 1000))
    return max(share, 1 - share)


def test_neighbours_settle_what_single_genes_cannot():
    copies, gene = faint_hybrid(np.random.default_rng(1).permutation(2000))
    assert share_right(sort_genes(copies, no_line(2000), 2), gene) < 0.75
    assert share_right(sort_genes(copies, line_of(gene // 100, gene, copies), 2), gene) > 0.99


def test_ids_count_only_if_they_follow_the_genome():
    unknown = np.full(2000, -1)
    copies, gene = faint_hybrid(np.arange(2000))
    assert share_right(sort_genes(copies, line_of(unknown, unknown, copies), 2), gene) > 0.99
    by_family = np.append(np.arange(0, 2000, 2), np.arange(1, 2000, 2))
    for number in (np.random.default_rng(1).permutation(2000), by_family):
        assert not line_of(unknown, unknown, faint_hybrid(number)[0]).source
