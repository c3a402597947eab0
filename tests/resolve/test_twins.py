"""Twins: near-identical genes that one of them stands in for, until the trees put them back."""

import random
import shutil
from collections import Counter, defaultdict
from itertools import combinations, product

import pytest
from Bio import SeqIO
from browsers import packed_numbers
from helpers import (
    INPUT,
    assert_consistent,
    call,
    contents,
    gene_pairs,
    plain_hogs,
    run_record,
    steps,
    table,
)

import orthomend
from orthomend.store.layout import PAIR_TABLES, XENOLOGS
from orthomend.store.migration import open_study
from orthomend.views.tables import groups, pairs


@pytest.fixture(scope="module")
def strains(tmp_path_factory):
    """The example with two more strains of S01 and of S02, and recent copies in all species."""
    folder, draw, twins = tmp_path_factory.mktemp("strains"), random.Random(1), {}
    proteomes, files = shutil.copytree(INPUT["proteomes"], folder / "proteomes"), defaultdict(str)
    for path in sorted(proteomes.iterdir()):
        others = [f"A{path.stem}", f"{path.stem}x"] if path.stem in ("S01", "S02") else []
        for record in SeqIO.parse(path, "fasta"):
            copies = draw.choice([0, 0, 0, 0, 1, 4])
            for number, own in enumerate(others + draw.choices([path.stem, *others], k=copies)):
                name = f"{draw.choice('AZ')}{number}{record.id}"
                twins[name] = record.id
                files[own] += f">{name}\n{record.seq}\n"
    for own, text in files.items():
        with (proteomes / f"{own}.faa").open("a") as file:
            file.write(text)
    tree = folder / "species.nwk"
    tree.write_text("(((S01,AS01),S03),((S02,S02x,AS02),(S04,S01x)),(S05,S06));")
    return {"hits": INPUT["hits"], "proteomes": proteomes, "species_tree": tree, "twins": twins}


@pytest.fixture(scope="module")
def out(tmp_path_factory, strains):
    return steps(tmp_path_factory.mktemp("twins"), **strains)


def test_all_tables_and_trees_agree_on_the_expanded_genes(out):
    assert_consistent(out)
    counts, families = run_record(out)["counts"], table(out / "families.tsv")
    assert counts["ortholog_pairs"] == len(table(out / "orthologs.tsv"))
    for column, name in (("edges", "estimated_graph.tsv"), ("edits", "edits.tsv")):
        rows = Counter(row["family"] for row in table(out / name))
        assert rows == Counter({row["family"]: int(row[column]) for row in families})
    sizes = [int(row["genes"]) for row in families]
    assert sizes == sorted(sizes, reverse=True) and counts["edits"] > 0
    shown = packed_numbers(out, "speciesPairs", "orthologs").reshape(10, 10).tolist()
    by_species = Counter((r["species_a"], r["species_b"]) for r in table(out / "orthologs.tsv"))
    expected = [by_species[two] for two in combinations(open_study(out).genes.species_names, 2)]
    assert [shown[a][b] for a, b in combinations(range(10), 2)] == expected


def test_a_module_is_a_clade_of_no_length_and_its_species_are_orthologs(out, strains):
    results, modules = orthomend.read_results(out), defaultdict(list)
    genes = results.genes.set_index("gene")
    orthologs = gene_pairs(table(out / "orthologs.tsv"))
    for twin, stand_in in strains["twins"].items():
        modules[stand_in].append(twin)
    kinds, study = set(), open_study(out)
    for stand_in, twins in modules.items():
        rows = genes.loc[[stand_in, *twins]]
        assert len(rows[["family", "orthogroup", "status"]].drop_duplicates()) == 1
        for two in combinations(zip(rows.index, rows.species, strict=True), 2):
            assert (frozenset(two) in orthologs) == (two[0][1] != two[1][1])
        family, head = rows.family.iloc[0], genes.index.get_loc(stand_in)
        assert study.placement.stand_in[genes.index.get_loc(twins[0])] == head
        estimated = bool(family) and study.families.shard[study.placement.family[head]] >= 0
        kinds.add((rows.species.nunique() > 1, bool(family), estimated))
        if family:
            clade = results.gene_trees[family].get_common_ancestor(list(rows.index))
            assert len(clade) == len(rows) and not any(n.dist for n in clade.iter_descendants())
    assert kinds == {(True, True, True), (True, True, False), (False, True, True), (False,) * 3}


def test_support_is_the_mean_over_the_expanded_pairs(out):
    results = orthomend.read_results(out)
    support = {frozenset(row[:2]): row.support for row in results.orthologs.itertuples(index=False)}
    for node in (node for tree in results.gene_trees.values() for node in tree.traverse()):
        if node.children and node.D == "N":
            across = [support[frozenset(p)] for p in product(*map(_leaves, node.children))]
            assert float(node.B) == pytest.approx(sum(across) / len(across), abs=0.002)


def _leaves(node):
    return node.get_leaf_names()


def test_hogs_are_those_of_the_plain_definition(out, example):
    for folder in (out, example):
        results = orthomend.read_results(folder)
        found = results.hogs.groupby(["level", "hog"]).gene.agg(frozenset)
        assert {(level, genes) for (level, _), genes in found.items()} == plain_hogs(results)


def test_shards_and_batches_change_no_byte(tmp_path, out, strains, monkeypatch):
    monkeypatch.setattr(pairs, "_BATCH", 150)
    monkeypatch.setattr(groups, "_GENES", 17)
    assert contents(steps(tmp_path, **strains, shards=3)) == contents(out)


def test_without_pair_tables_the_same_rows_can_be_had(capsys, tmp_path, out, strains):
    lean = steps(shutil.copytree(out, tmp_path / "lean"), **strains, pair_tables=False)
    shutil.rmtree(lean / "work")
    full = contents(out)
    assert contents(lean) == {
        name: full[name] for name in full if name not in (*PAIR_TABLES, XENOLOGS)
    }
    for name in ("orthologs", "estimated_graph", "edits"):
        whole, remade = (getattr(orthomend.read_results(own), name) for own in (out, lean))
        assert remade.equals(whole)
    header, *lines = full["orthologs.tsv"].decode().splitlines(keepends=True)
    chosen = ["S01x", "S04", "AS01"]
    some = [line for line in lines if set(line.split("\t")[2:4]) < set(chosen)]
    family = table(out / "edits.tsv")[0]["family"]
    for folder in (out, lean):
        export = ("export", folder, "--format", "pairs")
        assert call(capsys, *export) == (0, "".join([header, *lines]))
        options = [word for name in chosen for word in ("--species", name)]
        assert call(capsys, *export, *options) == (0, "".join([header, *some])) and some
        code, said = call(capsys, *export, *options, "--species", "S07")
        assert code == 1 and "no species 'S07'" in said
    for options in (["qfo"], ["graphml", "--removed", "--family", family]):
        first, second = (call(capsys, "export", own, "--format", *options) for own in (out, lean))
        assert first == second and first[0] == 0
