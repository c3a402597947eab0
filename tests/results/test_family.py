"""family, and the export of all alignments."""

import random
import re
import shutil
import subprocess
from itertools import product

import ete3
import numpy as np
import pytest
from Bio import AlignIO, Phylo, SeqIO
from helpers import EXAMPLE, call, id_pairs, steps, study, table
from lxml import etree

from orthomend.alignment import builders
from orthomend.alignment.columns import codons
from orthomend.alignment.dating import binary
from orthomend.alignment.marking import marked_tree, pairs_against_roots
from orthomend.base.errors import InputError
from orthomend.model.forest import DUPLICATION, LEAF, SPECIATION, Forest
from orthomend.model.species_tree import SpeciesTree
from orthomend.pipeline import alignments
from orthomend.views.family.codons import short_names

HAS_IQTREE = any(map(shutil.which, ("iqtree3", "iqtree2", "iqtree")))
BUILDERS = [
    "fasttree",
    pytest.param("iqtree", marks=pytest.mark.skipif(not HAS_IQTREE, reason="needs IQ-TREE")),
]


def family(capsys, results, name, out, *options):
    code, said = call(capsys, "family", results, name, "--out", out, *options)
    assert code == 0, said
    return said


def sequences(path):
    return {record.id: record.seq for record in SeqIO.parse(path, "fasta")}


def assert_marks_are_our_calls(path, orthologs):
    """Return the nodes at which no event fits."""
    tree = ete3.Tree(str(path))
    for node in (node for node in tree.traverse() if node.children):
        left, right = (child.get_leaf_names() for child in node.children)
        called = {frozenset(pair) in orthologs for pair in product(left, right)}
        assert called in {"N": [{True}], "Y": [{False}], "?": [{True, False}, {False}]}[node.D]
    return tree.search_nodes(D="?")


@pytest.mark.parametrize("builder", BUILDERS)
def test_the_planted_duplication_is_found_and_marked(capsys, tmp_path, annotated, builder):
    assert "agrees" in family(capsys, annotated, "PORB", tmp_path, "--builder", builder)
    tree = ete3.Tree(str(tmp_path / "tree.nwk"))
    (copied,) = tree.search_nodes(D="Y")
    assert sorted(sorted(child.get_leaf_names()) for child in copied.children) == [
        ["ALP_001", "BET_001"],
        ["ALP_002", "BET_002"],
    ]
    assert 0.5 < float(copied.B) <= 1 and (tree & "ALP_002").GN == "porB"
    assert {"EPS_001", "ZET_001"} in [set(child.get_leaf_names()) for child in tree.children]
    viewed = Phylo.read(tmp_path / "labelled.nwk", "newick")
    assert "porB|Exemplum_alpha|ALP_002" in [leaf.name for leaf in viewed.get_terminals()]
    assert "ALP_002 [porB] (Exemplum alpha)" in "".join(
        etree.parse(tmp_path / "tree.svg").getroot().itertext()
    )
    proteins, rows, bases, triplets = (
        sequences(tmp_path / name)
        for name in ("proteins.faa", "alignment.faa", "cds.fna", "codons.fna")
    )
    assert sorted(tree.get_leaf_names()) == sorted(rows) == sorted(triplets)
    for name, row in rows.items():
        assert row.replace("-", "") == proteins[name] == bases[name].translate()
        assert triplets[name].translate(gap="-") == row


def test_two_genes_get_a_tree_that_no_builder_made(capsys, tmp_path, annotated):
    assert "by distance alone" in family(capsys, annotated, "GAM_067", tmp_path)
    assert 0.05 < ete3.Tree(str(tmp_path / "codons.nwk")).get_distance("GAM_067", "DEL_067") < 0.2
    code, said = call(capsys, "family", annotated, "ALP_063", "--out", tmp_path)
    assert code == 1 and "--homologs" in said


@pytest.mark.skipif(not shutil.which("codeml"), reason="needs PAML")
def test_paml_finds_the_selection_that_was_simulated(capsys, tmp_path, annotated):
    family(capsys, annotated, "BET_041", tmp_path, "--builder", "fasttree")  # It is cut short.
    lines = ["seqfile = codons.fna", "treefile = codons.nwk", "outfile = out", "seqtype = 1"]
    (tmp_path / "codeml.ctl").write_text("\n".join([*lines, "model = 0", "fix_blength = 1", ""]))
    subprocess.run(["codeml"], cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True)
    omega = re.search(r"omega \(dN/dS\) = +(\S+)", (tmp_path / "out").read_text())
    assert 0.1 < float(omega[1]) < 0.7


def test_names_and_stops_that_codon_programs_refuse():
    leaves = ["WP_1.1", "WP_1|1", "a#1", "12", "x" * 60, "x" * 61]
    assert short_names(leaves) == ["WP_1.1", "WP_1|1_2", "a_1", "g12", "x" * 48, "x" * 42 + "_2"]
    row = np.frombuffer(b"M-XK", np.uint8)
    assert codons(row, b"GTGTGAAAA", 11).tobytes() == b"GTG---NNNAAA"
    assert codons(row, b"GTGTGAAAA", 4).tobytes() == b"GTG---TGAAAA"


def test_homologs_take_in_lone_genes_and_keep_our_calls(capsys, tmp_path, example):
    genes = table(example / "genes.tsv")
    grouped = {row["homolog_group"] for row in genes if row["orthogroup"]}
    lone = next(r for r in genes if not r["family"] and r["homolog_group"] in grouped)
    for name, group in ((lone["gene"], lone["homolog_group"]), ("h000001", "H000001")):
        said = family(capsys, example, name, tmp_path, "--homologs", "--builder", "fasttree")
        expected = [row["gene"] for row in genes if row["homolog_group"] == group]
        assert [row["gene"] for row in table(tmp_path / "genes.tsv")] == expected
        assert "no codon alignment" in said and not (tmp_path / "codons.fna").exists()
        orthologs = id_pairs(example / "orthologs.tsv")
        unfit = assert_marks_are_our_calls(tmp_path / "tree.nwk", orthologs)
        rows = table(tmp_path / "disagreements.tsv")
        assert len(unfit) == len(rows) and ("disagrees" in said) == bool(rows)
        for row in rows:
            assert {row["gene"], row["ortholog"]} in orthologs
            assert {row["gene"], row["not_ortholog"]} not in orthologs


def test_a_tree_that_swaps_two_copies_disagrees():
    """We say ((a1,b1),(a2,b2)), and the sequences say ((a1,b2),(a2,b1))."""
    events = [DUPLICATION, SPECIATION, LEAF, LEAF, SPECIATION, LEAF, LEAF]
    known = Forest.of([-1, 0, 1, 1, 0, 4, 4], gene=[-1, -1, 0, 1, -1, 2, 3], event=events)
    support = np.array([np.nan] * 4 + [0.97, 0.97, np.nan])
    species = np.array([0, 1, 0, 1])
    swapped = SpeciesTree(np.array([4, 5, 5, 4, 6, 6, -1]), np.ones(7), support)
    found = marked_tree(known, species, swapped).disagreements
    assert found and found[0].support == pytest.approx(0.97)
    assert all({own.gene, own.ortholog} in ({0, 1}, {2, 3}) for own in found)
    # The same tree as ours, but rooted on a leaf.
    same = SpeciesTree(np.array([6, 5, 4, 4, 5, 6, -1]), np.ones(7), support)
    tree, found, _ = marked_tree(known, species, same)
    assert not found and tree.event.tolist() == events


@pytest.mark.parametrize("seed", range(5))
def test_the_cost_of_each_root_is_that_of_rerooting(seed):
    chance = random.Random(seed)
    count = 3 + 2 * seed
    parent, tops = [-1] * (2 * count - 1), list(range(count))
    for node in range(count, len(parent)):
        chance.shuffle(tops)
        parent[tops.pop()] = parent[tops.pop()] = node
        tops.append(node)
    ortholog = np.triu(np.random.default_rng(seed).random((count, count)) < 0.5, 1)
    ortholog |= ortholog.T
    tree = binary(SpeciesTree(np.array(parent), np.ones(len(parent))), count)
    for node, cost in enumerate(pairs_against_roots(tree, ortholog)):
        plain = ete3.Tree.from_parent_child_table(
            [(str(above), str(own)) for own, above in enumerate(parent[:-1])]
        )
        plain.set_outgroup(plain & str(node))
        expected = 0
        for fork in (fork for fork in plain.traverse() if fork.children):
            sides = ([int(leaf.name) for leaf in child] for child in fork.children)
            calls = [ortholog[pair] for pair in product(*sides)]
            expected += min(sum(calls), len(calls) - sum(calls))
        assert cost == expected


def test_old_results_give_a_family_or_say_what_they_lack(capsys, tmp_path, old):
    assert "format 2 hold no coding" in family(
        capsys, old[2], "S01_0001", tmp_path, "--builder", "fasttree"
    )
    for options, lacking in (((), "no sequences"), (("--homologs",), "no histories")):
        code, said = call(capsys, "family", old[1], "S01_0001", "--out", tmp_path, *options)
        assert code == 1 and lacking in said


def test_a_missing_builder_is_named(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="iqtree2"):
        builders.find_builder("iqtree")


def test_alignments_go_on_where_they_stopped(capsys, tmp_path, monkeypatch):
    """Some genes of the example, and a group whose proteins are all the same."""
    species = {name: [f"{name}{n}" for n in range(3 if name < "D" else 2)] for name in "ABCD"}
    pairs = [(f"{a}{n}", f"{b}{n}") for a, b, n in product("ABCD", "ABCD", range(3)) if a < b]
    inputs = study(tmp_path, species, {pair: 150 for pair in pairs if pair[1] != "D2"})
    real = iter(SeqIO.parse(EXAMPLE / "proteomes/S01.faa", "fasta"))
    for path in sorted(inputs["proteomes"].iterdir()):
        lines = path.read_text().splitlines()
        lines[1] = str(next(real).seq[:100])
        path.write_text("\n".join(lines))
    results = steps(tmp_path / "results", **inputs)
    out = tmp_path / "all"
    command = "export", results, "--format", "alignments", "--out", out, "--cores", 1

    def one_shard_and_a_kill(settings, *_, **__):
        alignments.run_shard(out / ".orthomend-alignments/plan.json", 0)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(alignments, "run_workflow", one_shard_and_a_kill)
        assert call(capsys, *command)[0] == 130 and not list(out.glob("OG*"))
    early = {path.name: path.stat().st_mtime_ns for path in out.glob(".*/*/OG*")}
    code, said = call(capsys, *command)
    assert code == 0 and "done before" in said and 0 < len(early) < 5
    assert all((out / name).stat().st_mtime_ns == time for name, time in early.items())
    for row in table(results / "orthogroups.tsv"):
        name = row.pop("Orthogroup")
        genes = sorted(filter(None, row.values()))
        assert sorted(record.id for record in AlignIO.read(out / f"{name}.faa", "fasta")) == genes
        assert (out / f"{name}.nwk").exists() == (len(genes) == 4)
        if len(genes) == 4:
            assert sorted(ete3.Tree(str(out / f"{name}.nwk")).get_leaf_names()) == genes
    assert len(list(out.glob("OG*"))) == 5 and not (out / ".orthomend-alignments").exists()
    assert "3 of the groups had been done" in call(capsys, *command)[1]
