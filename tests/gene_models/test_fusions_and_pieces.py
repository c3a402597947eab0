"""Faulty gene models are listed, and change nothing for the sound genes."""

import random
from xml.etree import ElementTree

import pytest
from helpers import (
    assert_consistent,
    call,
    contents,
    hit,
    id_pairs,
    run_record,
    steps,
    table,
    write_rows,
)
from made_families import explained, positions
from made_models import cut, fuse, sound, study_of

import orthomend


def run(folder, genes, source=None, **config):
    out = steps(folder / "out", **study_of(folder, genes, source), **config)
    assert_consistent(out)
    return out


def events(out):
    return [(r["event"], r["branch"]) for r in table(out / "events.tsv") if r["event"] != "origin"]


def listed(out, problem):
    rows = (row for row in table(out / "gene_models.tsv") if row["problem"] == problem)
    return [(row["gene"], int(row["start"]), int(row["end"]), row["counted_as"]) for row in rows]


def faulty():
    genes = sound()
    fuse(genes, "a0", "a1")
    for species in "abd":
        fuse(genes, f"{species}3", f"{species}2")
    cut(genes, "c4", 200)
    cut(genes, "e8", 80, 200)
    cut(genes, "f8", 150)
    return genes


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return run(tmp_path_factory.mktemp("faulty"), faulty())


def test_each_part_is_listed_with_its_orthogroup(out):
    assert listed(out, "fusion")[:4] == [
        ("a0+1", 1, 200, ""),
        ("a0+1", 201, 430, "a0+1"),
        ("a3+2", 1, 290, "a3+2"),
        ("a3+2", 291, 550, ""),
    ]
    assert listed(out, "piece")[:5] == [
        ("c4x", 1, 200, "c4x"),
        ("c4y", 201, 320, "c4x"),
        ("e8x", 1, 80, "e8y"),
        ("e8y", 81, 200, "e8y"),
        ("e8z", 201, 290, "e8y"),
    ]
    results = orthomend.read_results(out)
    group = results.genes.set_index("gene").orthogroup
    models = results.gene_models
    assert len(models) == 8 + 7
    assert list(models.orthogroup[models.gene == "d3+2"]) == [group["f3"], group["f2"]]
    assert group.nunique() == 12


def test_nothing_happened(out):
    counts = run_record(out)["counts"]
    assert events(out) == []
    assert (counts["fusions"], counts["genes_in_pieces"], counts["pieces"]) == (4, 3, 7)
    assert counts["single_copy_orthogroups"] == 12 - 2
    assert {row["genes"] for row in table(out / "branches.tsv")} == {"12"}
    assert {row["relation"] for row in table(out / "orthologs.tsv")} == {"1:1"}
    assert {row["kind"] for row in table(out / "duplications.tsv")} == {"pieces"}


def test_every_gene_has_the_orthologs_of_its_main_part(out):
    family = {g: max(own, key=lambda part: part[2] - part[1])[0] for g, own in faulty().items()}
    assert id_pairs(out / "orthologs.tsv") == {
        frozenset((a, b)) for a in family for b in family if a[0] != b[0] and family[a] == family[b]
    }


def test_explain_names_the_problem(out, capsys):
    assert "a0+1 is a fusion" in explained(capsys, out, "a0+1")
    assert "Its residues 1-200 are of the orthogroup of b0" in explained(capsys, out, "a0+1", "b0")
    assert "joined in the fusion a0+1" in explained(capsys, out, "c0", "b1")
    assert "a part of a fusion: a0+1" in explained(capsys, out, "b0")
    said = explained(capsys, out, "e8x", "e8z")
    assert "pieces of one gene" in said and "duplication" not in said and "identical" not in said
    assert "c4y is a piece" in explained(capsys, out, "c4y")


def test_an_unfolded_history_has_no_false_event_either(out, capsys, tmp_path):
    assert call(capsys, "export", out, "--format", "recphyloxml", "--out", tmp_path / "x")[0] == 0
    tags = [element.tag for element in ElementTree.parse(tmp_path / "x").iter()]
    assert tags.count("leaf") == 6 * 12 and not {"loss", "duplication"} & set(tags)


def test_shards_and_the_order_of_rows_change_nothing(out, tmp_path):
    config = study_of(tmp_path, faulty())
    rows = config["hits"].read_text().splitlines(keepends=True)
    config["hits"].write_text("".join(random.Random(0).sample(rows, len(rows))))
    ours, theirs = contents(out), contents(steps(tmp_path / "out", **config, shards=3))
    assert {name for name in ours if ours[name] != theirs[name]} <= {"report.html"}


def test_a_true_loss_beside_a_fusion_stays(tmp_path):
    genes = sound()
    fuse(genes, "a0", "a1")
    del genes["b0"]
    assert events(run(tmp_path, genes)) == [("loss", "b")]


def test_a_fusion_of_two_remote_paralogs_is_no_repeat(tmp_path):
    genes = sound()
    for species in "ab":
        fuse(genes, f"{species}0", f"{species}5")
    inputs = study_of(tmp_path, genes)
    pairs = [(f"{s}{m}", f"{t}{5 - m}") for s in "cdef" for t in "cdef" for m in (0, 5)]
    remote = write_rows(tmp_path / "remote.tsv", [hit(*pair, 50, 190) for pair in pairs])
    out = steps(tmp_path / "out", **inputs | {"hits": [inputs["hits"], remote]})
    assert {row["gene"] for row in table(out / "gene_models.tsv")} == {"a0+5", "b0+5"}
    orthogroup = {row["gene"]: row["orthogroup"] for row in table(out / "genes.tsv")}
    assert orthogroup["c0"] == orthogroup["f0"] != orthogroup["c5"] == orthogroup["f5"]


def test_copies_and_repeats_are_neither(tmp_path):
    genes = sound()
    for species in "abc":  # Half of the species have a gene twice over, and the others two copies.
        genes[f"{species}0"] *= 2
    for species in "def":
        genes[f"{species}0t"] = genes[f"{species}0"]
    genes["a1t"] = genes["a1"]
    genes["b2x"] = genes["b2y"] = [(2, 0, 130)]  # two like remnants
    del genes["b2"]
    genes["c3"] = genes["c3"] + [(4, 0, 80)]  # a domain that another family has too
    assert table(run(tmp_path, genes) / "gene_models.tsv") == []


def test_pieces_must_be_neighbours_or_end_their_contigs(tmp_path):
    genes = sound(20)
    for gene in ("a0", "a1", "a2"):
        cut(genes, gene, 100)
    rest = [f"a{n}" for n in range(3, 20)]
    contigs = [["a1x", *rest[:4], "a0x", "a0y", *rest[4:8], "a2x", *rest[8:]], ["a1y"], ["a2y"]]
    out = run(tmp_path, genes, positions=positions(tmp_path, contigs))
    assert [row[0] for row in listed(out, "piece")] == ["a0x", "a0y", "a1x", "a1y"]
    assert any("pieces of genes in a (17%)" in text for text in run_record(out)["warnings"])


def test_two_drafts_that_break_a_gene_alike_make_no_fusion(tmp_path):
    genes = sound()
    for n in range(12):
        cut(genes, f"b{n}", 70)
        cut(genes, f"e{n}", 70 if n < 2 else 140)
    out = run(tmp_path, genes)
    assert (events(out), listed(out, "fusion"), len(listed(out, "piece"))) == ([], [], 48)


def test_a_break_that_some_strains_inherit_makes_no_fusion_of_the_others(tmp_path):
    genes = sound()
    for gene in ("a0", "b0"):
        cut(genes, gene, 80)
    out = run(tmp_path, genes, dict.fromkeys((gene for gene in genes if gene[1] == "0"), "a"))
    assert [row["problem"] for row in table(out / "gene_models.tsv")] == ["piece"] * 4


def test_pieces_among_twins(tmp_path):
    genes = sound()
    cut(genes, "b0", 90)
    genes["b1t"] = genes["b1"]
    twins = {gene: f"a{gene[1]}" for gene in ("b0x", "b0y", "b1", "b1t")}
    config = study_of(tmp_path, genes)
    rows = config["hits"].read_text().splitlines(keepends=True)
    config["hits"].write_text("".join(r for r in rows if not twins.keys() & r.split()[:2]))
    out = steps(tmp_path / "out", twins, **config)
    assert_consistent(out)
    assert listed(out, "piece") == [("b0x", 1, 90, "b0y"), ("b0y", 91, 200, "b0y")]
    assert events(out) == [("duplication", "b")]


def test_a_foreign_contig_is_named_and_its_source_is_not(tmp_path):
    genes = sound(24)
    foreign = {f"a{n}f": genes[f"e{n}"] for n in range(6)}
    contigs = [[f"{s}{n}" for n in range(k, k + 6)] for s in "abcdef" for k in range(0, 24, 6)]
    placed = positions(tmp_path, [*contigs, list(foreign)])
    out = run(tmp_path, genes | foreign, dict.fromkeys(foreign, "e"), positions=placed)
    (warning,) = (text for text in run_record(out)["warnings"] if "contamination" in text)
    assert "1 contig look" in warning and "c24 of a (6 genes, like e)" in warning
