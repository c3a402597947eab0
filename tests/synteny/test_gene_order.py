"""Blocks, marks and dates. The orthologs are given, so only gene order is on trial."""

import itertools
import random

import pytest
from helpers import assert_consistent, call, contents, run_record, steps, table
from made_orders import genomes, loci

import orthomend
from orthomend.store.migration import open_study
from orthomend.views.explain.order import shared_neighbours


def blocks(out):
    return [" ".join(list(row.values())[1:]) for row in table(out / "synteny_blocks.tsv")]


def marks(out):
    return {(r["gene_a"], r["gene_b"]): r["syntenic"] for r in table(out / "orthologs.tsv")}


def test_an_inversion_and_a_broken_contig(tmp_path):
    turned = [f"-{gene}" for gene in loci(30, 40)[::-1]]
    contigs = {"A": [loci(0, 100)], "B": [loci(0, 30) + turned + loci(40, 70), loci(70, 100)]}
    out = steps(tmp_path / "out", **genomes(tmp_path, contigs))
    assert blocks(out) == [
        "A c1 1 29900 B c1 1 29900 + 30",
        "A c1 30001 39900 B c1 30001 39900 - 10",
        "A c1 40001 69900 B c1 40001 69900 + 30",
        "A c1 70001 99900 B c2 1 29900 + 30",
    ]
    assert set(marks(out).values()) == {"true"}
    assert orthomend.read_results(out).synteny_blocks.pairs.sum() == 100


def test_a_long_tandem_array_hides_no_block(tmp_path):
    array = [f"30{''.join(letters)}" for letters in itertools.product("tm", repeat=7)]
    genome = [loci(0, 30) + array + loci(31, 60)]
    out = steps(tmp_path / "out", **genomes(tmp_path, {"A": genome, "B": genome}))
    assert orthomend.read_results(out).synteny_blocks.pairs.sum() >= 59


def test_shuffled_genomes_have_no_blocks(tmp_path):
    chance = random.Random(1)
    contigs = {name: [chance.sample(loci(0, 600), 600)] for name in "ABC"}
    out = steps(tmp_path / "out", **genomes(tmp_path, contigs))
    assert not blocks(out)
    assert list(marks(out).values()).count("true") < 0.02 * 1800


def test_copies_stay_orthologs_and_one_is_in_place(tmp_path, capsys):
    other = [*loci(0, 20), "-20t", *loci(20, 80), "5m", *loci(80, 100)]
    config = genomes(tmp_path, {"A": [loci(0, 100)], "B": [other], "C": [["3"]]}, unplaced="C")
    out = steps(tmp_path / "out", **config)
    odd = {pair: mark for pair, mark in marks(out).items() if mark != "true"}
    assert odd == {
        ("A_20", "B_20t"): "false",
        ("A_5", "B_5m"): "false",
        ("A_3", "C_3"): "",
        ("B_3", "C_3"): "",
    }
    assert blocks(out) == ["A c1 1 99900 B c1 1 101900 + 100"]
    lean = steps(tmp_path / "lean", **config, pair_tables=False)
    pairs = (out / "orthologs.tsv").read_text()
    assert call(capsys, "export", lean, "--format", "pairs") == (0, pairs)


def test_no_gene_order_is_as_if_there_were_no_positions(tmp_path):
    config = genomes(tmp_path, {"A": [loci(0, 30)], "B": [loci(0, 30)]})
    out = steps(tmp_path / "out", **config)
    assert blocks(out) and shared_neighbours(open_study(out), 0, 30)
    steps(out, **config, gene_order=False)
    assert not blocks(out) and set(marks(out).values()) == {""}
    assert shared_neighbours(open_study(out), 0, 30) is None
    del config["positions"]
    placed, bare = contents(out), contents(steps(tmp_path / "bare", **config))
    rows = (
        [row.split(b"\t")[:13] for row in own.pop("genes.tsv").split(b"\n")]
        for own in (placed, bare)
    )
    assert next(rows) == next(rows) and placed == bare  # The later columns list the positions.


@pytest.fixture
def doubled(tmp_path):
    """P and Q share a genome duplication. Q has lost every fourth locus; P has a tandem copy."""
    kept = [locus for locus in range(60) if locus % 4]
    first = loci(0, 60, "a")
    contigs = {
        "O": [[*loci(0, 60), "99"]],
        "P": [[*first, "99", "99t"], loci(0, 60, "b")],
        "Q": [[f"{locus}{copy}" for locus in kept] for copy in "ab"],
    }
    return genomes(tmp_path, contigs, "(O,(P,Q));")


@pytest.mark.parametrize("gene_order", [True, False])
def test_the_copies_of_a_block_are_dated_together(tmp_path, doubled, gene_order):
    out = steps(tmp_path / "out", **doubled, gene_order=gene_order)
    assert_consistent(out)
    dates = {row["side_a"]: row["branch"] for row in table(out / "duplications.tsv")}
    late = {int(side.strip("P_abt")) for side, branch in dates.items() if branch == "P"}
    assert late == ({99} if gene_order else {99, *range(0, 60, 4)})
    assert set(dates.values()) == {"P", "N1"} and len(dates) == 61
    if gene_order:
        assert "P c1 1 59900 P c2 1 59900 + 60" in blocks(out)
        branches = {row["branch"]: row["duplications"] for row in table(out / "branches.tsv")}
        assert (branches["N1"], branches["P"]) == ("60", "1")


def test_the_pairs_of_genomes_compared_grow_with_their_number(tmp_path):
    contigs = {f"S{number}": [loci(0, 8)] for number in range(40)}
    out = steps(tmp_path / "out", **genomes(tmp_path, contigs))
    pairs = {(row["species_a"], row["species_b"]) for row in table(out / "synteny_blocks.tsv")}
    assert len(pairs) == run_record(out)["counts"]["species_pairs_compared_for_blocks"] <= 10 * 40
    assert set(itertools.chain(*pairs)) == set(contigs)
    assert set(marks(out).values()) == {"true"}  # of every pair of genomes, compared or not


def test_explain_names_the_shared_neighbours(tmp_path, capsys):
    contigs = {
        "A": [["1", "2", "3", "4"], ["9"]],
        "B": [["-3", "-2", "7", "-1"], ["4"]],
        "C": [["2"]],
    }
    out = steps(tmp_path / "out", **genomes(tmp_path, contigs, unplaced="C"))
    assert call(capsys, "explain", out, "A_2", "B_2")[1].splitlines()[-5:] == [
        "Order:    A_2 lies on contig c1, from 1,001 to 1,900 (+).",
        "          B_2 lies on contig c1, from 1,001 to 1,900 (-).",
        "          Within 10 genes to either side, they share 2 neighbours:",
        "            A_1 and B_1: orthologs",
        "            A_3 and B_3: orthologs",
    ]
    assert "they share no neighbour." in call(capsys, "explain", out, "A_4", "B_4")[1]
    assert "C_2 has no place in the order" in call(capsys, "explain", out, "A_2", "C_2")[1]
    assert "It lies on contig c2, from 1 to 900 (+)." in call(capsys, "explain", out, "A_9")[1]
