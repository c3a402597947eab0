"""Which clusters are aligned with each other."""

from itertools import combinations

import numpy as np
import pytest

from orthomend.base.components import Components
from orthomend.search.blocks import worth_completing
from orthomend.search.records import NEIGHBOURS


def completed(close, residues):
    """Return each cluster's block, and the close pairs that are left between blocks."""
    components = Components(len(residues))
    components.add(close)
    label = components.labels()
    whole = worth_completing(label, close, residues)
    return np.where(whole, label, np.arange(len(residues))), close[~whole[close["a"]]]


@pytest.mark.parametrize("seed", range(20))
def test_no_close_pair_is_lost_and_the_work_at_most_doubles(seed):
    chance = np.random.default_rng(seed)
    residues = chance.integers(50, 3000, 30).astype(float)
    close = [pair for pair in combinations(range(30), 2) if chance.random() < 0.04]
    block, partners = completed(np.array([(*p, 0) for p in close], NEIGHBOURS), residues)
    assert (block[partners["a"]] < block[partners["b"]]).all()
    aligned = {(a, b) for a, b in combinations(range(30), 2) if block[a] == block[b]}
    aligned |= set(partners[["a", "b"]].tolist())

    def work(pairs):
        return residues @ residues / 2 + sum(residues[a] * residues[b] for a, b in pairs)

    assert aligned >= set(close) and work(aligned) <= 2 * work(close)


def test_a_short_chain_is_completed_and_a_long_one_is_not():
    close = [(a, a + 1, 0) for a in (0, 1, *range(3, 19))]
    block, partners = completed(np.array(close, NEIGHBOURS), np.full(21, 300.0))
    assert block.tolist() == [0, 0, 0, *range(3, 21)] and len(partners) == 16
