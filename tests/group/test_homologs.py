"""Homolog groups, and the linkage that makes them."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from helpers import steps, study, table
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from orthomend.model.groups import Grouping
from orthomend.phylo.linkage import join_linked
from orthomend.store.genes import load_genes


@given(st.integers(2, 12), st.integers(0, 999))
def test_a_complete_graph_gives_scipys_average_linkage(n, seed):
    a, b = np.triu_indices(n, 1)
    distance = np.random.default_rng(seed).random(len(a))
    joins = join_linked(a, b, distance, 1.0)
    assert np.allclose(joins["distance"], linkage(distance, "average")[:, 2])


def homolog_sets(folder, names, across, lengths=None):
    """Each name is a family of one gene in A and one in B. ``across`` scores pairs of families."""
    scores = {(f"{name}A", f"{name}B"): 1.9 * (lengths or {}).get(name, 100) for name in names}
    scores |= {(x + s, y + t): 40 for x, y in across for s in "AB" for t in "AB"}
    lengths = {name + s: length for name, length in (lengths or {}).items() for s in "AB"}
    inputs = study(folder, {s: [name + s for name in names] for s in "AB"}, scores, lengths)
    work = steps(folder / "out", **inputs) / "work"
    ids = np.array(load_genes(work / "genes/0").ids.to_pylist())
    homologs = Grouping.load(work / "group/0").homologs
    return {frozenset(gene[:-1] for gene in ids[homologs == own]) for own in set(homologs)}


def test_old_paralogs_are_joined_but_not_a_longer_protein_with_their_domain(tmp_path):
    names = ["alpha", "beta", "gamma", "long"]
    found = homolog_sets(tmp_path, names, combinations(names, 2), {"long": 400})
    assert found == {frozenset(names[:3]), frozenset(["long"])}


def test_a_chain_of_likenesses_is_not_one_group(tmp_path):
    names = [f"f{i:02}" for i in range(20)]
    found = homolog_sets(tmp_path, names, pairwise(names))
    assert 1 < max(map(len, found)) <= 5


@pytest.mark.parametrize("bridge", ["leftA", "x"])
def test_one_gene_with_two_domains_joins_no_families(tmp_path, bridge):
    """The gene is a member of one family, or else in none."""
    species = {s: [f"left{s}", f"right{s}"] for s in "ABCDEFGHIJKLMNOPQRST"}
    scores = {(x + s, x + t): 150 for x in ("left", "right") for s, t in combinations(species, 2)}
    scores |= {(bridge, f"right{s}"): 50 for s in species}
    if bridge == "x":
        species["A"].append("x")
        scores |= {("x", f"left{s}"): 55 for s in species}
    out = steps(tmp_path / "out", **study(tmp_path, species, scores))
    group = {row["gene"]: row["homolog_group"] for row in table(out / "genes.tsv")}
    assert group["leftB"] != group["rightB"]


@given(st.lists(st.integers(1, 3), min_size=2, max_size=6), st.integers(0, 999))
def test_an_item_with_members_weighs_as_they_would(members, seed):
    a, b = np.triu_indices(len(members), 1)
    distance = 1 + np.random.default_rng(seed).random(len(a))
    joins = join_linked(a, b, distance, 1.0, np.array(members))
    item = np.repeat(np.arange(len(members)), members)
    expected = linkage(squareform(squareform(distance)[item][:, item]), "average")
    assert np.allclose(joins["distance"], expected[-len(joins) :, 2])
