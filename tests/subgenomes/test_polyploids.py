"""Whole runs with a hybrid, against the same genes given as separate species."""

import itertools
import re
import shutil
import zlib
from collections import Counter
from xml.etree import ElementTree

import ete3
import networkx as nx
import numpy as np
import pytest
from helpers import (
    assert_consistent,
    call,
    contents,
    id_pairs,
    run_record,
    steps,
    study,
    table,
    write_rows,
)
from made_families import explained, families

import orthomend
from orthomend.base.errors import InputError
from orthomend.base.job import Notes
from orthomend.store.genes import load_genes
from orthomend.store.tips import load_tips

# No parent is here: a and d are only their relatives.
TWO = "(o:0.25,((a:0.05,x:0.05):0.06,(d:0.05,y:0.05):0.06):0.14);"
THREE = "(o:0.25,(((a:0.04,x:0.04):0.04,(b:0.04,z:0.04):0.04):0.04,(d:0.05,y:0.05):0.07):0.13);"
SISTERS = "(o:0.3,(a:0.22,(x:0.2,y:0.2):0.02):0.08);"
FAMILIES = 80


def joined(folder, newick, hybrids=("xyz",), lost=0.06, count=FAMILIES):
    """Return two configs: with each parent as a species, and with them joined as H0, H1 and so on.

    A parent loses the share ``lost`` of its genes, and a gene's id tells its parent.
    """
    chance = np.random.default_rng(1)
    newicks = []
    for _ in range(count):
        tree = ete3.Tree(newick)
        kept = [n for n in tree if n.name[0] not in "".join(hybrids) or chance.random() > lost]
        tree.prune(kept, preserve_branch_length=True)
        newicks.append(tree.write())
    apart = families(folder, newicks, noise=0.1)
    together = shutil.copytree(apart["proteomes"], folder / "joined")
    for number, parents in enumerate(hybrids):
        files = sorted(together.glob(f"[{parents}].faa"))
        (together / f"H{number}.faa").write_text("".join(path.read_text() for path in files))
        for path in files:
            path.unlink()
    return apart, apart | {"proteomes": together}


def found(out, **config):
    """Run up to the step under test. Return its warnings, and the parents' genes on each tip."""
    steps(out, before="group", **config)
    genes = load_genes(out / "work/genes/0")
    tips = load_tips(genes, out / "work/subgenomes/0")
    parents = {name: Counter() for name in itertools.compress(tips.names, tips.is_subgenome)}
    for gene, tip in zip(genes.ids.to_pylist(), tips.of_gene, strict=True):
        parents.get(tips.names[tip], Counter())[gene[0]] += 1
    notes = Notes.load(out / "work/subgenomes/0")
    return " ".join(notes.warnings), {name: "".join(sorted(own)) for name, own in parents.items()}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hybrid")
    apart, together = joined(folder, TWO)
    genes = [line[1:] for p in apart["proteomes"].iterdir() for line in p.read_text().split()[::2]]
    rows = [
        [gene, gene[0], 1000 * int(gene[2:]) + 1, 1000 * int(gene[2:]) + 900, "+"] for gene in genes
    ]
    header = "gene contig start end strand".split()
    positions = write_rows(folder / "positions.tsv", [header, *rows])
    return (
        steps(folder / "apart", positions=positions, **apart),
        steps(folder / "together", positions=positions, **together),
    )


def test_a_hybrid_gives_what_its_parents_would(runs):
    apart, out = runs
    assert_consistent(out)
    assert any("H0 looks like an allopolyploid" in text for text in run_record(out)["warnings"])
    subgenomes = {(row["gene"][0], row["subgenome"]) for row in table(out / "genes.tsv")}
    assert subgenomes == {("o", ""), ("a", ""), ("d", ""), ("x", "H0_1"), ("y", "H0_2")}
    truth = id_pairs(apart / "orthologs.tsv")
    homeologs = {pair for pair in truth if min(pair)[0] == "x"}
    assert len(homeologs) > 60 and id_pairs(out / "homeologs.tsv") == homeologs
    assert id_pairs(out / "orthologs.tsv") == truth - homeologs
    assert {row["syntenic"] for row in table(out / "homeologs.tsv")} == {"true"}
    name = {"x": "H0_1", "y": "H0_2"}
    expected, losses = (
        {name.get(r["branch"], r["branch"]): r["losses"] for r in table(own / "branches.tsv")}
        for own in runs
    )
    assert losses == expected
    single = (own / "single_copy_orthogroups.txt" for own in runs)
    assert {len(path.read_text().split()) for path in single} == {len(homeologs)}
    blocks = {(row["species_a"], row["species_b"]) for row in table(out / "synteny_blocks.tsv")}
    assert {("H0", "H0"), ("H0", "a")} <= blocks
    assert not table(apart / "homeologs.tsv")


def test_every_command_calls_them_homeologs(runs, capsys, tmp_path):
    out = runs[1]
    row = table(out / "homeologs.tsv")[0]
    x, y, family = row["gene_a"], row["gene_b"], row["family"]
    said = explained(capsys, out, x, y)
    assert f"{y} (H0) are homeologs" in said and f"{x} is in the subgenome H0_1" in said
    assert "It has 3 orthologs" in (said := explained(capsys, out, x))
    assert f"It has 1 homeolog: {y}" in said
    assert "are not homeologs" in explained(capsys, out, x, "y_79")
    assert "one subgenome" in explained(capsys, out, x, "x_79")
    assert f"{y} (H0_2)" in call(capsys, "tree", out, x)[1]
    results = orthomend.read_results(out)
    assert len(results.homeologs) == results.run["counts"]["homeolog_pairs"] > 0
    assert {(n.S, n.G) for n in results.gene_trees[family] if n.name == x} == {("H0", "H0_1")}
    graph = nx.parse_graphml(call(capsys, "export", out, "--format=graphml", "--family", family)[1])
    assert graph.edges[x, y]["relation"] == "homeologs" and len(graph.edges) == 10
    assert f"{x}\t{y}" not in call(capsys, "export", out, "--format=pairs")[1]
    tips = set(results.species_tree.get_leaf_names())
    listed = ElementTree.parse(out / "orthologs.orthoxml").findall("{*}species")
    assert {element.get("name") for element in listed} == tips == {"a", "d", "o", "H0_1", "H0_2"}
    for kind in ("cafe", "orthofinder", "supermatrix"):
        assert call(capsys, "export", out, "--format", kind, "--out", tmp_path / kind)[0] == 0
    assert tips < set(table(tmp_path / "cafe/counts.tsv")[0])
    assert (tmp_path / "supermatrix/supermatrix.faa").read_text().count(">H0_") == 2
    rows = table(tmp_path / "orthofinder/Homeologues/H0_1__v__H0_2.tsv")
    assert {frozenset((r["H0_1"], r["H0_2"])) for r in rows} == id_pairs(out / "homeologs.tsv")


def test_the_tables_alone_keep_the_subgenomes(runs, capsys, tmp_path):
    copy = shutil.copytree(runs[1], tmp_path / "copy", ignore=lambda *_: ["evidence", "work"])
    said = [call(capsys, "tree", out, "H000001") for out in (runs[1], copy)]
    assert said[0] == said[1] and "H0_2" in said[0][1]


@pytest.mark.parametrize("within", [True, False])
def test_three_subgenomes_by_relatives_alone(tmp_path, within):
    config = joined(tmp_path, THREE)[1]
    if not within:  # Some tools never search a species against itself.
        rows = [line.split("\t") for line in config["hits"].read_text().splitlines()]
        write_rows(config["hits"], [row for row in rows if min(row[:2]) < "x"])
    said, parents = found(tmp_path / "out", gene_order=False, **config)
    assert "its 3 subgenomes" in said and "by their hits alone" in said
    assert parents == {"H0_1": "x", "H0_2": "y", "H0_3": "z"}


def test_two_hybrids_of_the_same_parents(tmp_path):
    newick = TWO.replace("x:0.05", "(x:0.01,u:0.01):0.04").replace("y:0.05", "(y:0.01,v:0.01):0.04")
    parents = found(tmp_path / "out", **joined(tmp_path, newick, ("xy", "uv"))[1])[1]
    assert parents == {"H0_1": "x", "H0_2": "y", "H1_1": "u", "H1_2": "v"}


def test_parents_that_no_relative_tells_apart_still_give_homeologs(tmp_path):
    out = steps(tmp_path / "out", gene_order=False, **joined(tmp_path, SISTERS, lost=0)[1])
    assert_consistent(out)
    assert id_pairs(out / "homeologs.tsv") == {frozenset((f"x_{n}", f"y_{n}")) for n in range(80)}


@pytest.mark.parametrize(
    ("newick", "lost", "warning"),
    [
        ("(o:0.2,(a:0.1,(x:0.002,y:0.002):0.1):0.1);", 0.05, "both haplotypes"),
        ("(o:0.2,((a:0.001,x:0.001):0.002,y:0.003):0.2);", 0.05, "both haplotypes"),
        ("(o:0.3,(a:0.2,(x:0.05,y:0.05):0.15):0.1);", 0.05, "a multiplied genome"),
        (SISTERS, 0.5, ""),
        ("(o:0.2,((a1:0.1,x:0.1):0.08,(a2:0.1,y:0.1):0.08):0.02);", 0.05, ""),
    ],
    ids=["haplotypes", "beside one of them", "its own doubling", "an old one", "a shared one"],
)
def test_other_doublings_stay_duplications(tmp_path, newick, lost, warning):
    config = joined(tmp_path, newick, lost=lost)[1]
    said, parents = found(tmp_path / "out", **config)
    assert warning in said and bool(said) == bool(warning) and not parents
    assert {"H0_1", "H0_2"} <= found(tmp_path / "out", polyploid="H0", **config)[1].keys()


def test_a_part_of_a_second_haplotype_is_noticed(tmp_path):
    config = joined(tmp_path, "(o:0.2,(a:0.1,(x:0.01,y:0.01):0.1):0.1);", lost=0.4, count=300)[1]
    said, parents = found(tmp_path / "out", **config)
    assert "both haplotypes" in said and not parents


def test_ids_that_mix_the_subgenomes(tmp_path):
    apart, config = joined(tmp_path, TWO, count=40)
    truth = id_pairs(steps(tmp_path / "apart", **apart) / "orthologs.tsv")

    def mixed(text):
        return re.sub(r"([xy])_(\d+)", lambda gene: f"h{zlib.crc32(gene[0].encode())}", text)

    for path in (config["hits"], config["proteomes"] / "H0.faa"):
        path.write_text(mixed(path.read_text()))
    out = steps(tmp_path / "out", **config)
    assert_consistent(out)
    pairs = id_pairs(out / "orthologs.tsv") | id_pairs(out / "homeologs.tsv")
    assert pairs == {frozenset(map(mixed, pair)) for pair in truth}
    assert any("by their hits alone" in text for text in run_record(out)["warnings"])


def test_among_strains_a_double_genome_is_named(tmp_path):
    species = {f"s{n}": [f"s{n}_{g}" for g in range(4 if n else 8)] for n in range(12)}
    twins = {gene: f"s0_{int(gene[-1]) % 4}" for own in species.values() for gene in own}
    twins = {gene: head for gene, head in twins.items() if gene != head}
    said = found(tmp_path / "out", twins=twins, **study(tmp_path, species, {}))[0]
    assert said.startswith("s0 has 2.0 times") and said.endswith("--polyploid s0.")


def test_a_few_families_make_no_polyploid(tmp_path):
    assert found(tmp_path / "out", **joined(tmp_path, TWO, count=10)[1]) == ("", {})


def test_the_search_for_them_can_be_turned_off(tmp_path):
    config = joined(tmp_path, TWO)[1]
    assert found(tmp_path / "out", **config)[1]
    assert found(tmp_path / "out", find_polyploids=False, **config) == ("", {})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"polyploid": "H9"}, "'H9' is not a species of this run; the nearest is 'H0'"),
        ({"polyploid": "H0=1"}, "from 2 to 6"),
        ({"polyploid": "a"}, "no other species' gene has several copies in it"),
        ({"polyploid": "H0", "estimator": "best-hit"}, "works neither"),
    ],
)
def test_a_polyploid_that_cannot_be(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        found(tmp_path / "out", **joined(tmp_path, TWO, count=10)[1], **options)


@pytest.mark.parametrize("given", ["(o:2,((a:1,H0:1):0.5,d:1.5):0.5);", "(H0,(o,(a,d)));"])
def test_subgenomes_are_grafted_onto_a_given_tree(tmp_path, given):
    (tmp_path / "tree.nwk").write_text(given)
    config = joined(tmp_path, TWO, count=30)[1] | {"species_tree": tmp_path / "tree.nwk"}
    out = steps(tmp_path / "out", polyploid="H0=2", **config)
    tree = orthomend.read_results(out).species_tree
    clades = {" ".join(sorted(node.get_leaf_names())) for node in tree.get_descendants()}
    assert {"H0_1 a", "H0_2 d", "H0_1 H0_2 a d"} <= clades
    assert any("its leaf was taken out" in text for text in run_record(out)["warnings"])
    again = steps(tmp_path / "again", polyploid="H0", shards=3, **config)
    assert contents(again) | {"report.html": b""} == contents(out) | {"report.html": b""}
