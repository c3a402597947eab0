"""Fusions and pieces in a family, a pangenome, a branch and the handing on of terms."""

import ete3
import pytest
from helpers import call, steps, table, write_rows
from made_models import cut, fuse, sound, study_of


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faulty")
    genes = sound()
    fuse(genes, "a0", "a1")
    cut(genes, "c4", 200)
    return steps(folder / "out", **study_of(folder, genes))


def test_pieces_are_joined_in_a_family(capsys, tmp_path, faulty):
    code, said = call(capsys, "family", faulty, "c4y", "--out", tmp_path, "--builder", "fasttree")
    (joined,) = ete3.Tree(str(tmp_path / "tree.nwk")).search_nodes(K="pieces")
    assert code == 0 and "agrees" in said and sorted(joined.get_leaf_names()) == ["c4x", "c4y"]
    assert (tmp_path / "tree.svg").read_text().count("<title>duplication") == 1  # in the key


def test_they_are_marked_in_a_pangenome_and_change_no_branch(capsys, tmp_path, faulty):
    call(capsys, "export", faulty, "--format", "pangenome", "--out", tmp_path)
    assert [row["partition"] for row in table(tmp_path / "partitions.tsv")] == ["core"] * 12
    marked = sorted((row["gene"], row["problem"]) for row in table(tmp_path / "marked_genes.tsv"))
    assert marked == [*[("a0+1", "fusion")] * 2, ("c4x", "piece"), ("c4y", "piece")]
    for species in "ac":
        assert (
            "0 gained, 0 expanded, 0 contracted, 0 lost"
            in call(capsys, "branch", faulty, species)[1]
        )


def test_terms_come_with_the_relation_of_the_pair(capsys, tmp_path, faulty):
    terms = write_rows(tmp_path / "given.tsv", [("b4", "T1")])
    call(capsys, "annotate", faulty, "--terms", terms, "--out", tmp_path)
    relation = {row["gene"]: row["relation"] for row in table(tmp_path / "terms.tsv")}
    assert relation["c4x"] == relation["c4y"] == "1:1"
