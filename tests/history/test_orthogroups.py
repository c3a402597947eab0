"""Orthogroups are those of the species tree's root."""

import pytest
from helpers import assert_consistent, steps, table
from made_families import families

PLAIN = "(((a1:0.1,b1:0.1):0.1,c1:0.2):0.1,d1:0.3);"
THREE = "((a{0}:0.1,b{0}:0.1):0.1,c{0}:0.2)"
FOUR = "(((a{0}:0.1,b{0}:0.1):0.1,c{0}:0.2):0.1,d{0}:0.3)"


@pytest.mark.parametrize(
    ("copy", "stem", "orthogroups"),
    [
        (THREE, 0.05, 1),  # after the root, with no gene left in the outgroup
        (THREE, 0.6, 2),  # the same genes, but far older than the root
        (FOUR, 0.1, 2),
    ],
)
def test_only_a_duplication_above_the_root_parts_two(tmp_path, copy, stem, orthogroups):
    doubled = f"({copy.format(1)}:{stem},{copy.format(2)}:{stem});"
    out = steps(tmp_path / "out", **families(tmp_path, [doubled] + [PLAIN] * 30), outgroup=["d"])
    assert_consistent(out)
    genes = [row for row in table(out / "genes.tsv") if row["gene"].endswith("_0")]
    counts = [len({row[n] for row in genes}) for n in ("family", "orthogroup", "homolog_group")]
    assert counts == [2, orthogroups, 1]


@pytest.mark.parametrize("newick", ["(((a,b),c),d);", "((a,b,c),d);", "((a,b),c,d,e);"])
def test_old_copies_are_parted_whatever_the_polytomies(tmp_path, newick):
    doubled = f"({FOUR.format(1)}:0.8,{THREE.format(2)}:0.9);"
    plain = f"({PLAIN[:-1]}:0.01,e1:0.3);" if "e" in newick else PLAIN
    (tmp_path / "tree.nwk").write_text(newick)
    inputs = families(tmp_path, [doubled] + [plain] * 30)
    out = steps(tmp_path / "out", **inputs, species_tree=tmp_path / "tree.nwk")
    assert_consistent(out)
    genes = [row for row in table(out / "genes.tsv") if row["gene"].endswith("_0")]
    assert len({row["orthogroup"] for row in genes}) == 2


@pytest.mark.parametrize("twig", [0.01, 0.03])
def test_young_copies_that_have_slowed_down_share_an_orthogroup(tmp_path, twig):
    """At their present pace they would be older than the root, yet only a and b have them."""
    doubled = f"((a1:{twig},b1:{twig}):0.15,(a2:{twig},b2:{twig}):0.15);"
    out = steps(tmp_path / "out", **families(tmp_path, [doubled] + [PLAIN] * 30), outgroup=["d"])
    assert_consistent(out)
    genes = [row for row in table(out / "genes.tsv") if row["gene"].endswith("_0")]
    assert [len({row[n] for row in genes}) for n in ("family", "orthogroup")] == [2, 1]
