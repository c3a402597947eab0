"""Calls that depend on how old a node of the gene tree is."""

import pytest
from helpers import assert_consistent, id_pairs, steps
from made_families import explained, families


def clade(copy="", pace=1.0, species="((a:1,b:1):1,(c:1,d:1):1)"):
    text = species.replace(":1", f":{0.06 * pace}")
    return "".join(letter + copy * letter.isalpha() for letter in text)


def run(tmp_path, newick, others=20, **config):
    out = steps(
        tmp_path / "out", **families(tmp_path, [newick] + [f"{clade()};"] * others), **config
    )
    assert_consistent(out)
    found = id_pairs(out / "orthologs.tsv")
    return out, {" ".join(sorted(g[:-2] for g in pair)) for pair in found if min(pair)[-2:] == "_0"}


@pytest.mark.parametrize("pace", [0.2, 1])
@pytest.mark.parametrize("second", ["((a:1,b:1):1,(c:1,d:1):1)", "((a:1):1,(c:1):1)"])
def test_ancient_paralogs_stay_apart(tmp_path, capsys, pace, second):
    stem = 0.4 - 0.12 * pace
    out, found = run(tmp_path, f"({clade('1', pace)}:{stem},{clade('2', pace, second)}:{stem});")
    assert all(pair[1] == pair[4] for pair in found)
    assert len(found) == (12 if "d" in second else 7)
    said = explained(capsys, out, "a1_0", "c2_0")
    assert "they are ancient paralogs" in said and "The ortholog of a1_0 in c is c1_0" in said


def test_old_paralogs_in_different_species_are_no_orthologs(tmp_path):
    assert run(tmp_path, "((a:0.02,b:0.02):0.5,(c:0.02,d:0.02):0.5);")[1] == {"a b", "c d"}


def test_a_fast_family_is_not_taken_for_an_old_one(tmp_path):
    assert len(run(tmp_path, f"{clade(pace=5)};")[1]) == 6


def test_copies_made_after_a_split_are_explained_as_co_orthologs(tmp_path, capsys):
    out, found = run(tmp_path, "(((a1:0.01,a2:0.03):0.05,b:0.06):0.06,(c:0.06,d:0.06):0.06);")
    assert {"a1 b", "a2 b"} <= found
    assert "they are co-orthologs. a1_0 is closer" in explained(capsys, out, "a2_0", "b_0")
    assert "each is the other's closest match" in explained(capsys, out, "a1_0", "b_0")
    assert "no hit was found between them" in explained(capsys, out, "a1_0", "b_1")


def test_each_subgenome_of_a_hybrid_keeps_its_parent(tmp_path):
    hybrid = "(o:0.2,((a:0.02,t1:0.02):0.06,(d:0.02,t2:0.02):0.06):0.12);"
    out = steps(tmp_path / "out", **families(tmp_path, [hybrid] * 20, noise=0.1))
    closest = {
        frozenset((f"{a}_{n}", f"{b}_{n}"))
        for n in range(20)
        for a, b in (("a", "t1"), ("d", "t2"))
    }
    assert closest <= id_pairs(out / "orthologs.tsv")


def test_two_clades_are_not_parted_just_for_being_a_little_far_apart(tmp_path):
    assert len(run(tmp_path, "((a:0.06,b:0.06):0.28,(c:0.06,d:0.06):0.28);")[1]) == 6
