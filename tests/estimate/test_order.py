"""Gene order as evidence."""

import numpy as np
import pytest
from helpers import assert_consistent, id_pairs, steps
from made_families import explained, families, positions

from orthomend.model.order import NEIGHBOURS, lined_up
from orthomend.phylo.order import shared_neighbours

LOCI = 120
# A genome duplication before a and b split. Every tenth locus kept both copies, and their scores
# pair them the wrong way round. The other loci kept one copy, by turns the first and the second.
MISLEADING = "(o:0.25,((a1:0.1,b2:0.1):0.01,(a2:0.1,b1:0.1):0.01):0.14);"
DOUBLED = range(5, LOCI, 10)


# Or gene conversion has made each species' two copies identical.
CONVERTED = "(o:0.25,((a1:0,a2:0):0.1,(b1:0,b2:0):0.1):0.15);"


def doubled(folder, both=MISLEADING):
    copies = ["12" if n in DOUBLED else "12"[n % 4 // 2] for n in range(LOCI)]
    trees = [both if c == "12" else f"(o:0.25,(a{c}:0.1,b{c}:0.1):0.15);" for c in copies]
    contigs = [[f"{s}{c}_{n}" for n in range(LOCI) if c in copies[n]] for s in "ab" for c in "12"]
    return families(folder, trees), [*contigs, [f"o_{n}" for n in range(LOCI)]]


def test_neighbours_tell_identical_copies_apart(tmp_path):
    inputs, contigs = doubled(tmp_path, CONVERTED)
    out = steps(tmp_path / "out", **inputs, positions=positions(tmp_path, contigs))
    found = id_pairs(out / "orthologs.tsv")
    for n in DOUBLED:
        called = [(a, b) for a in "12" for b in "12" if {f"a{a}_{n}", f"b{b}_{n}"} in found]
        assert called == [("1", "1"), ("2", "2")]


def test_neighbours_tell_the_copies_of_a_genome_duplication_apart(tmp_path, capsys):
    inputs, contigs = doubled(tmp_path)
    inputs["positions"] = positions(tmp_path, contigs)
    out = steps(tmp_path / "out", **inputs)
    assert_consistent(out)
    found = id_pairs(out / "orthologs.tsv")
    for n in DOUBLED:
        ours = {frozenset(g.split("_")[0] for g in p) for p in found if min(p).endswith(f"_{n}")}
        assert ours == set(
            map(
                frozenset, [("a1", "b1"), ("a2", "b2"), *(("o", s + c) for s in "ab" for c in "12")]
            )
        )
    assert "gene order pairs a1_55 with the other one" in explained(capsys, out, "a1_55", "b2_55")
    assert "gene order speaks for this pair" in explained(capsys, out, "a1_55", "b1_55")
    without = id_pairs(steps(tmp_path / "off", **inputs, gene_order=False) / "orthologs.tsv")
    assert all(frozenset((f"a1_{n}", f"b2_{n}")) in without for n in DOUBLED)


@pytest.mark.parametrize("fault", ["shuffled", "one gene a contig", "one species"])
def test_an_order_that_says_nothing_changes_nothing(tmp_path, fault):
    inputs, contigs = doubled(tmp_path)
    contigs = {
        "shuffled": [np.random.default_rng(n).permutation(c) for n, c in enumerate(contigs)],
        "one gene a contig": [[gene] for contig in contigs for gene in contig],
        "one species": contigs[:2],
    }[fault]
    placed = steps(tmp_path / "placed", **inputs, positions=positions(tmp_path, contigs))
    plain = steps(tmp_path / "plain", **inputs)
    assert id_pairs(placed / "orthologs.tsv") == id_pairs(plain / "orthologs.tsv")


@pytest.mark.parametrize("where", ["tandem", "moved"])
def test_a_recent_copy_stays_a_co_ortholog(tmp_path, where):
    trees = ["(o:0.25,(a:0.1,b:0.1):0.15);"] * LOCI
    trees[30] = "(o:0.25,((a:0.03,a2:0.05):0.07,b:0.1):0.15);"
    contigs = [[f"{s}_{n}" for n in range(LOCI)] for s in "abo"]
    contigs[0].insert(31 if where == "tandem" else 90, "a2_30")
    inputs = families(tmp_path, trees) | {"positions": positions(tmp_path, contigs)}
    found = id_pairs(steps(tmp_path / "out", **inputs) / "orthologs.tsv")
    assert {frozenset((a, b)) for a in ("a_30", "a2_30") for b in ("b_30", "o_30")} <= found


@pytest.mark.parametrize("seed", range(5))
def test_shared_neighbours_match_a_plain_count(seed):
    chance = np.random.default_rng(seed)
    contig, start, group = (
        chance.integers(-1, 4, 150),
        chance.permutation(150),
        chance.integers(25, size=150),
    )

    def near(gene):
        row = sorted(np.flatnonzero(contig == contig[gene]), key=start.__getitem__)
        place = np.cumsum(np.diff(group[row], prepend=-1) != 0)  # A tandem array counts once.
        within = abs(place - place[row.index(gene)]) <= NEIGHBOURS
        return set(group[row][within]) if contig[gene] >= 0 else set()

    a, b = chance.integers(150, size=(2, 100))
    expected = [len(near(x) & near(y) - {group[x], group[y]}) for x, y in zip(a, b, strict=True)]
    assert shared_neighbours(lined_up(contig, start, group), a, b).tolist() == expected
    order = lined_up(contig, start, group)
    for x, y, count in zip(a, b, expected, strict=True):  # These are what explain lists.
        assert min(contig[x], contig[y]) < 0 or len(order.shared(x, y)) == count
