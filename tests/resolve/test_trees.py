from itertools import combinations

import ete3
import networkx as nx
import numpy as np
import pytest
from helpers import INPUT, assert_consistent, id_pairs, steps, study, table, write_rows

import orthomend
from orthomend.base.trees import newick
from orthomend.model.forest import Forest
from orthomend.resolve.measures import measure
from orthomend.views.drawing import Drawing, as_svg, as_text


@pytest.fixture(scope="module")
def results(example):
    return orthomend.read_results(example)


def clades(tree, keep=lambda node: True):
    return {
        frozenset(node.get_leaf_names()) for node in tree.traverse() if node.children and keep(node)
    }


def test_the_example_is_consistent_and_shows_edits(example):
    assert_consistent(example)
    assert {row["action"] for row in table(example / "edits.tsv")} == {"add", "remove"}


def test_gene_trees_resolve_the_cotrees_and_tag_what_they_add(results):
    for family, tree in results.gene_trees.items():
        cotree = results.cotrees[family]
        assert all(len(node.children) in (0, 2) and node.dist >= 0 for node in tree.traverse())
        assert all(0 <= float(node.B) <= 1 for node in tree.traverse() if node.children)
        assert clades(tree, lambda node: "R" not in node.features) == clades(cotree)
        assert all(node.D != node.up.D for node in cotree.iter_descendants() if node.children)


def test_speciation_support_is_the_mean_over_its_pairs(results):
    support = {frozenset(row[:2]): row.support for row in results.orthologs.itertuples(index=False)}
    for node in (node for tree in results.gene_trees.values() for node in tree.traverse()):
        if node.children and node.D == "N":
            left, right = (child.get_leaf_names() for child in node.children)
            mean = np.mean([support[frozenset((a, b))] for a in left for b in right])
            assert float(node.B) == pytest.approx(mean, abs=0.002)


def test_the_contradiction_flag_matches_the_triples(results):
    species = results.species_tree

    def outgroup(names):
        return next(n for n in names if n not in species.get_common_ancestor(set(names) - {n}))

    expected = {
        names: outgroup(names)
        for names in map(frozenset, combinations(species.get_leaf_names(), 3))
    }
    for row in results.families.itertuples():
        found = False
        for node in results.cotrees[row.family].traverse():
            for child in node.children if node.children and node.D == "N" else ():
                inside = {leaf.S for leaf in child}
                for other in {leaf.S for leaf in node} - inside:
                    found |= any(
                        expected[frozenset((*two, other))] != other
                        for two in combinations(inside, 2)
                    )
        assert row.contradicts_species_tree == found
    assert 0 < results.families.contradicts_species_tree.sum() < len(results.families)


def test_branch_lengths_are_exact_for_additive_distances():
    truth = ete3.Tree("(((0:1,1:3):2,2:1):4,(3:2,4:5):4);")
    leaves = [truth & str(i) for i in range(5)]
    distance = np.array([[a.get_distance(b) for b in leaves] for a in leaves], np.float32)
    children = np.array([[0, 1], [5, 2], [3, 4], [6, 7]])
    length = measure(children, np.ones(4, bool), distance, 0 * distance, *[np.arange(5)] * 2)[0]
    assert [*length[:6], length[6] + length[7]] == pytest.approx([1, 3, 1, 2, 5, 2, 8])


def test_without_scores_the_species_tree_resolves_what_it_can(tmp_path):
    pairs = [p for p in combinations(["a1", "a2", "a3", "b", "c", "d"], 2) if p[0][0] != p[1][0]]
    (tmp_path / "species.nwk").write_text("((a,b,c),d);")
    inputs = {"graph": write_rows(tmp_path / "pairs.tsv", pairs), "species_pattern": "^."}
    out = steps(tmp_path / "out", **inputs, species_tree=tmp_path / "species.nwk")
    tree = orthomend.read_results(out).gene_trees["F000001"]
    assert tree.write(format=9) == "(((a1,a2,a3),b,c),d);" and tree.children[0].R == "Y"


def test_a_tree_of_5000_levels_is_written_and_drawn():
    levels = 5000
    parent = np.array([-1, *range(levels), *reversed(range(levels))])
    labels = [str(node) if node >= levels else "" for node in range(len(parent))]
    assert newick(parent, labels).startswith(b"(" * levels + b"5000,5001),5002)")
    empty = [False] * len(parent)
    drawn = Drawing("F1", parent.tolist(), labels, ["speciation"] * len(parent), empty, empty)
    assert len(as_text(drawn).splitlines()) == len(parent) and ">10000<" in as_svg(drawn)
    gene = np.maximum(np.arange(len(parent)) - levels, -1)
    tree = Forest.of(parent, gene=gene, proved=gene >= 0)
    tree.proved[0] = True
    assert tree.meeting(0, levels) == 0 and not tree.cotrees().parent[1:].any()


@pytest.mark.parametrize(
    "options", [{"method": m} for m in ("greedy", "random-pairs")] + [{"samples": 3}], ids=str
)
def test_other_methods_in_the_workflow(tmp_path, options):
    out = steps(tmp_path, **INPUT, **options)
    assert_consistent(out)
    assert orthomend.is_cograph(nx.Graph(map(tuple, id_pairs(out / "orthologs.tsv"))))


def test_a_run_with_no_family(tmp_path):
    inputs = study(tmp_path, {"A": ["a"], "B": ["b", "lone"]}, {("a", "b"): 90})
    out = steps(tmp_path / "out", **inputs)
    steps(out, **inputs, max_evalue=1e-99, shards=2)
    assert_consistent(out)
    results = orthomend.read_results(out)
    assert list(results.genes.status) == ["no_ortholog", "no_ortholog", "no_hits"]
    assert results.hogs.empty and results.orthogroups.empty and not results.gene_trees
    assert not (out / "orthologs.orthoxml").exists() and "OrthoXML" in str(results.run["warnings"])
