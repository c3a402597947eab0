"""What editing may overrule, and what it must not invent."""

from itertools import combinations, product

import numpy as np
import pytest
from helpers import assert_consistent, id_pairs, run_record, steps, table, write_rows
from hypothesis import given
from hypothesis import strategies as st
from made_models import sound, study_of

from orthomend.estimate.constants import EDGE
from orthomend.estimate.odds import as_weighed, flip_costs, stated
from orthomend.estimate.stretches import witnesses
from orthomend.views.methods_text import methods


@given(st.integers(2, 9), st.integers(0, 999))
def test_witnesses_match_a_count_of_shared_residues(n, seed):
    chance = np.random.default_rng(seed)
    hit = np.triu(chance.random((n, n)) < 0.6, 1)
    hit |= hit.T
    begin = chance.integers(0, 60, (n, n)).astype(np.uint8)
    end = begin + chance.integers(1, 40, (n, n)).astype(np.uint8)
    found = witnesses(hit, begin, end)
    for a, b in combinations(range(n), 2):
        count = 0
        for c in np.flatnonzero(hit[a] & hit[b]):
            x, y = (set(range(begin[c, own], end[c, own])) for own in (a, b))
            count += 2 * len(x & y) >= min(len(x), len(y))
        expected = 0 if hit[a, b] else count / max(min(hit[a].sum(), hit[b].sum()), 1)
        assert found[a, b] == pytest.approx(expected)


def test_the_surer_a_call_the_dearer_its_flip():
    cost = flip_costs(np.array([0, 0.01, 0.2, 0.44, 0.46, 0.7, 0.99]))
    assert cost[0] > 100 * cost[1] and cost[1] > cost[2] > cost[3] > 0
    assert 0 < cost[4] < cost[5] < cost[6]


def test_no_pair_is_an_ortholog_at_support_0(example):
    assert table(example / "edits.tsv")
    assert min(float(row["support"]) for row in table(example / "orthologs.tsv")) > 0


def test_a_gene_is_no_ortholog_of_what_shares_another_domain_with_its_relative(tmp_path):
    """Only in a and b do the two domains lie in one protein."""
    ring, fold = (20, 0, 150), (21, 0, 150)
    genes = sound() | {"a_both": [ring, fold], "b_both": [ring, fold], "f_ring": [ring]}
    genes |= {f"{s}_fold{copy}": [fold] for s in "cde" for copy in range(3)}
    out = steps(tmp_path / "out", **study_of(tmp_path, genes))
    assert_consistent(out)
    found = id_pairs(out / "orthologs.tsv")
    assert {frozenset(("a_both", "b_both")), frozenset(("d_fold0", "e_fold0"))} <= found
    assert not [pair for pair in found if "f_ring" in pair and "fold" in "".join(pair)]


def test_a_graph_that_lacks_co_orthologs_gets_them(tmp_path):
    """With unit costs, dropping one call of c2 would be cheaper than adding what it lacks."""
    called = [*combinations("a1 b1 c1 d1 e1".split(), 2), ("a1", "c2"), ("c2", "f1")]
    graph = write_rows(tmp_path / "graph.tsv", called)
    out = steps(tmp_path / "out", graph=graph, species_pattern="^.")
    assert_consistent(out)
    assert {row["action"] for row in table(out / "edits.tsv")} == {"add"}


def test_several_graphs_give_their_consensus(tmp_path):
    true = [(f"{s}{n}", f"{t}{n}") for (s, t), n in product(combinations("abcd", 2), range(3))]
    wrong = [("a0", "b1"), ("c1", "d2"), ("a2", "x9")]
    graphs = [
        write_rows(tmp_path / f"{tool}.tsv", [*true[:tool], *true[tool + 1 :], wrong[tool]])
        for tool in range(3)
    ]
    out = steps(tmp_path / "out", graph=graphs, species_pattern="^.")
    assert_consistent(out)
    assert id_pairs(out / "orthologs.tsv") == set(map(frozenset, true))
    supports = sorted(float(row["support"]) for row in table(out / "orthologs.tsv"))
    assert supports == pytest.approx([2 / 3] * 3 + [1] * 15, abs=0.005)
    assert "half of 3 given graphs" in methods(run_record(out))[0]


def test_graphs_that_agree_on_nothing_give_no_ortholog(tmp_path):
    graphs = [write_rows(tmp_path / f"{n}.tsv", [("a1", f"b{n}")]) for n in range(3)]
    out = steps(tmp_path / "out", graph=graphs, species_pattern="^.")
    assert_consistent(out)
    assert not table(out / "orthologs.tsv") and len(table(out / "genes.tsv")) == 4


@given(st.lists(st.floats(0, 1), min_size=1, max_size=9))
def test_a_stated_support_is_modest_and_changes_no_call(values):
    support = np.array(values)
    shown = stated(support)
    assert (shown <= support + 1e-12).all()
    assert ((shown >= EDGE) == (support >= EDGE)).all()
    assert np.allclose(as_weighed(shown), support)
