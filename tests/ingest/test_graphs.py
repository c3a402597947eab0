"""Starting from another tool's calls."""

import ete3
import pytest
from helpers import (
    EXAMPLE,
    INPUT,
    assert_consistent,
    id_pairs,
    run_record,
    speciation_pairs,
    steps,
    table,
    write_rows,
)

from orthomend import InputError

PATTERN = {"species_pattern": "^."}


def test_weights_decide_and_same_species_pairs_are_counted(tmp_path):
    rows = [("a1", "b1", 9), ("b1", "c1", 0.01), ("c1", "d1", 9), ("a1", "a2", 9), ("b1", "a1", 3)]
    out = steps(tmp_path / "out", graph=write_rows(tmp_path / "pairs.tsv", rows), **PATTERN)
    assert id_pairs(out / "edits.tsv") == {frozenset(("b1", "c1"))}
    assert run_record(out)["counts"]["same_species_pairs_dropped"] == 1
    assert ":0." not in (out / "gene_trees.nwk").read_text()
    assert_consistent(out)


def test_oma_files_name_their_species(tmp_path):
    comment = [
        "# Format: Protein 1<tab>Protein 2<tab>Protein ID1<tab>ProteinID2<tab>Orthology type"
    ]
    write_rows(tmp_path / "oma/A-B.txt", [comment, (1, 1, "x a kinase", "y another", "1:1", 7)])
    (row,) = table(steps(tmp_path / "out", graph=tmp_path / "oma") / "orthologs.tsv")
    assert list(row.values())[:4] == ["x", "y", "A", "B"]


def test_true_orthologs_give_the_true_species_tree(tmp_path):
    trees = [
        ete3.Tree(line.split("\t")[1], format=1)
        for line in (EXAMPLE / "true_trees.tsv").read_text().splitlines()
    ]
    pairs = [
        sorted(p) for tree in trees for p in speciation_pairs(tree, lambda node: node.name == "S")
    ]
    out = steps(
        tmp_path / "out",
        graph=write_rows(tmp_path / "pairs.tsv", pairs),
        proteomes=INPUT["proteomes"],
        shards=3,
    )
    truth = ete3.Tree(str(EXAMPLE / "true_species_tree.nwk"))
    assert ete3.Tree(str(out / "species_tree.nwk")).robinson_foulds(truth)[0] == 0
    assert_consistent(out)


def test_our_own_orthologs_need_no_edit(tmp_path, example):
    out = steps(tmp_path, graph=example / "orthologs.tsv")
    assert id_pairs(out / "orthologs.tsv") == id_pairs(example / "orthologs.tsv")
    assert not table(out / "edits.tsv")


def test_a_short_row(tmp_path):
    graph = write_rows(tmp_path / "pairs.tsv", [("a1", "b1"), ("a2", "b2"), ("a3",)])
    with pytest.raises(InputError, match=r"line 3: this row has 1 field\b"):
        steps(tmp_path / "out", graph=graph, **PATTERN)


def test_a_public_oma_run(tmp_path, shared):
    oma = shared / "data/formats/oma"
    out = steps(tmp_path, graph=oma / "PairwiseOrthologs", proteomes=oma / "DB")
    lines = [line for path in oma.glob("Pair*/*") for line in path.read_text().splitlines()]
    assert len(table(out / "estimated_graph.tsv")) == sum(line[0] != "#" for line in lines)
    assert_consistent(out)


def test_a_header_may_put_the_columns_in_any_order(tmp_path):
    graph = write_rows(tmp_path / "pairs.csv", [("weight", "gene_a", "gene_b"), (2, "a", "b")], ",")
    (row,) = table(steps(tmp_path / "out", graph=graph, **PATTERN) / "estimated_graph.tsv")
    assert (row["gene_a"], row["gene_b"], row["weight"]) == ("a", "b", "2")


def test_a_no_break_space_makes_no_second_species(tmp_path):
    rows = [("a1", "Mus musculus"), ("a2", "Mus\xa0musculus"), ("b", "Rattus")]
    inputs = {"species_map": write_rows(tmp_path / "map.tsv", rows)}
    out = steps(tmp_path / "out", graph=write_rows(tmp_path / "pairs.tsv", [("a1", "b")]), **inputs)
    assert run_record(out)["counts"]["species"] == 2
