"""Transfers that show in the scores: two genes are much closer than their species."""

import numpy as np
import pytest
from helpers import assert_consistent, id_pairs, steps, table
from made_families import explained, families

from orthomend.history.draft import GENE, PARALLEL, SERIES, Draft, walk
from orthomend.history.evidence import weigh_transfers
from orthomend.model.groups import make_pairs
from orthomend.model.species_tree import SpeciesTree

USUAL = "(((a:0.05,b:0.05):0.1,c:0.15):0.15,((d:0.05,e:0.05):0.1,f:0.15):0.15);"
# From b to f: in place of its own gene, and beside it.
REPLACED = "(((a:0.05,(b:0.01,f:0.01):0.04):0.1,c:0.15):0.15,(d:0.05,e:0.05):0.25);"
ADDED = "(((a:0.05,(b:0.01,f2:0.01):0.04):0.1,c:0.15):0.15,((d:0.05,e:0.05):0.1,f1:0.15):0.15);"


def mirrored(newick):
    return newick.translate(str.maketrans("abcdef", "defabc"))


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("transfers")
    newicks = [REPLACED, ADDED, mirrored(REPLACED), mirrored(ADDED)] * 4 + [USUAL] * 24
    return steps(folder / "out", **families(folder, newicks), shards=2)


@pytest.mark.parametrize("pair", ["b_0 f_0", "b_1 f2_1", "e_2 c_2", "e_3 c2_3"])
def test_a_transfer_gives_xenologs_and_its_direction(out, capsys, pair):
    sent, received = pair.split()
    rows = {frozenset((r["gene_a"], r["gene_b"])): r for r in table(out / "xenologs.tsv")}
    row = rows[frozenset((sent, received))]
    assert row["recipient"] == received[0] and float(row["support"]) > 0.5
    assert row["donor"] == sent[0]
    assert "a horizontal transfer probably lies between" in explained(capsys, out, sent, received)


def test_only_the_families_with_a_transfer_have_one(out):
    assert_consistent(out)
    assert not id_pairs(out / "xenologs.tsv") & id_pairs(out / "orthologs.tsv")
    number = {r["homolog_group"]: int(r["gene"].split("_")[1]) for r in table(out / "genes.tsv")}
    events = [row for row in table(out / "events.tsv") if row["event"] == "transfer"]
    assert sorted(number[row["homolog_group"]] for row in events) == list(range(16))


def test_strains_may_have_a_transfer_just_below_a_likely_one():
    """Or else two distant strains with one mobile gene would put it into their ancestor."""

    def odds(distance):
        forest = Draft(
            np.array([[-1, -1]] * 3 + [[0, 1], [3, 2]], np.int32),
            np.array([GENE] * 3 + [SERIES, PARALLEL], np.int8),
            np.array([0, 2, 1, -1, -1], np.int32),
            np.ones(5, np.float32),
            np.ones((5, 2), np.float32),
            np.full((5, 2), -1, np.int32),
        )
        species = SpeciesTree(np.array([3, 3, 4, 4, -1]), np.ones(5)).ancestry()
        likely = make_pairs(np.array([0]), np.array([2]), np.array([0.9]), np.False_)
        order, apart = walk(forest.children, np.array([4], np.int32)), np.full((3, 3), distance)
        weigh_transfers(forest, order, [(likely, likely)], species, apart, np.ones(3, np.int64))
        return forest.odds[3].max()

    assert odds(0.01) > 0.1 and odds(0.6) < 1e-3
