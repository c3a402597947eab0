"""The exports that fill a folder, read back with other tools' readers."""

import io
import shutil
import subprocess
from itertools import permutations, product

import ete3
import numpy as np
import pandas as pd
import pytest
from Bio import AlignIO, Phylo, SeqIO
from helpers import EXAMPLE, INPUT, call, id_pairs, steps, study, table, write_rows

from orthomend.alignment.dating import fitted_lengths, with_root_placed
from orthomend.model.species_tree import SpeciesTree

ODD = "E. coli (K-12: B)"


def export(capsys, results, form, out, *options):
    code, said = call(capsys, "export", results, "--format", form, "--out", out, *options)
    assert code == 0, said
    return out


def genes_of(row, first=1):
    return {gene for cell in list(row.values())[first:] if cell for gene in cell.split(", ")}


def given_proteins():
    paths = INPUT["proteomes"].iterdir()
    return {r.id: str(r.seq) for path in paths for r in SeqIO.parse(path, "fasta")}


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """One orthogroup, three relatives in one species, and a lone gene, under a polytomy."""
    folder = tmp_path_factory.mktemp("small")
    species = {ODD: ["a", "only1", "only2", "only3"], "B": ["b", "lone"], "C": ["c"]}
    scores = dict.fromkeys([("a", "b"), ("a", "c"), ("b", "c")], 150)
    scores |= dict.fromkeys([("only1", "only2"), ("only1", "only3"), ("only2", "only3")], 170)
    (folder / "tree.nwk").write_text(f"('{ODD}',B,C);")
    return steps(folder / "out", **study(folder, species, scores), species_tree=folder / "tree.nwk")


def test_orthofinder_tables_hold_the_same_groups_and_pairs(capsys, tmp_path, example):
    out = export(capsys, example, "orthofinder", tmp_path / "of")
    species = sorted(path.stem for path in INPUT["proteomes"].iterdir())
    groups = table(out / "Orthogroups/Orthogroups.tsv")
    ours = [table(example / f"{name}.tsv") for name in ("orthogroups", "species_specific_groups")]
    assert groups == ours[0] + ours[1] and list(groups[0]) == ["Orthogroup", *species]
    counts = table(out / "Orthogroups/Orthogroups.GeneCount.tsv")
    assert counts[: len(ours[0])] == table(example / "orthogroup_counts.tsv")
    every = groups + table(out / "Orthogroups/Orthogroups_UnassignedGenes.tsv")
    assert [row["Orthogroup"] for row in every] == [f"OG{i:07}" for i in range(len(every))]
    assert sorted(g for row in every for g in genes_of(row)) == sorted(given_proteins())
    legacy = (out / "Orthogroups/Orthogroups.txt").read_text().splitlines()
    assert [set(line.split()[1:]) for line in legacy] == list(map(genes_of, every))
    single = (out / "Orthogroups/Orthogroups_SingleCopyOrthologues.txt").read_text()
    assert single == (example / "single_copy_orthogroups.txt").read_text()
    found, group_of = [], {g: row["Orthogroup"] for row in groups for g in genes_of(row)}
    for a, b in permutations(species, 2):
        for row in table(out / f"Orthologues/Orthologues_{a}/{a}__v__{b}.tsv"):
            assert list(row) == ["Orthogroup", a, b]
            assert {group_of[gene] for gene in genes_of(row)} == {row["Orthogroup"]}
            found += product(row[a].split(", "), row[b].split(", "))
    pairs = id_pairs(example / "orthologs.tsv")
    assert sorted(found) == sorted(two for pair in pairs for two in permutations(pair))
    tree = ete3.Tree(str(out / "Species_Tree/SpeciesTree_rooted_node_labels.txt"), format=1)
    assert tree.compare(ete3.Tree(str(out / "Species_Tree/SpeciesTree_rooted.txt")))["rf"] == 0
    hogs = table(example / "hogs.tsv")
    for node in (node for node in tree.traverse() if node.children):
        rows = table(out / f"Phylogenetic_Hierarchical_Orthogroups/{node.name}.tsv")
        assert list(rows[0]) == ["HOG", "OG", "Gene Tree Parent Clade", *species]
        assert [r["HOG"] for r in rows] == [f"{node.name}.HOG{i:07}" for i in range(len(rows))]
        expected = {row["Orthogroup"]: genes_of(row) for row in ours[1]}
        expected = {key: genes for key, genes in expected.items() if min(genes)[:3] in node}
        for row in (row for row in hogs if row["level"] == node.name):
            expected.setdefault(row["hog"], set()).add(row["gene"])
        assert sorted(sorted(genes_of(r, 3)) for r in rows) == sorted(
            map(sorted, expected.values())
        )


def test_related_genes_of_one_species_are_a_group_everywhere(capsys, tmp_path, small):
    row = {"Orthogroup": "OG0000001", "B": "", "C": "", ODD: "only1, only2, only3"}
    assert table(small / "species_specific_groups.tsv") == [row]
    listed = {g["gene"] for g in table(small / "genes.tsv") if g["species_specific_group"]}
    assert listed == genes_of(row) and "alone" in call(capsys, "tree", small, "OG0000001")[1]
    out = export(capsys, small, "orthofinder", tmp_path / "of")
    assert table(out / "Orthogroups/Orthogroups.tsv")[1] == row
    assert table(out / "Phylogenetic_Hierarchical_Orthogroups/N0.tsv")[1][ODD] == row[ODD]
    tree = Phylo.read(out / "Species_Tree/SpeciesTree_rooted.txt", "newick")
    assert {leaf.name for leaf in tree.get_terminals()} == {ODD, "B", "C"}
    counts = table(export(capsys, small, "cafe", tmp_path / "cafe") / "counts.tsv")
    assert list(counts[1].values()) == ["(null)", "OG0000001", "0", "0", "3"]


@pytest.mark.parametrize("age", [None, 0.5, 3500])
def test_cafe_gets_a_binary_ultrametric_tree(capsys, tmp_path, annotated, small, age):
    for results in (annotated, small):
        out = export(capsys, results, "cafe", tmp_path, *(("--root-age", age) if age else ()))
        tree, counts = ete3.Tree(str(out / "tree.nwk")), table(out / "counts.tsv")
        assert list(counts[0])[:2] == ["Desc", "Family ID"]
        assert sorted(list(counts[0])[2:]) == sorted(tree.get_leaf_names())
        assert all(len(n.children) in (0, 2) and n.dist > 0.001 for n in tree.iter_descendants())
        assert len(tree.children) == 2
        assert [tree.get_distance(leaf) for leaf in tree] == pytest.approx([age or 100] * len(tree))


def test_cafe_is_dated_from_substitutions(capsys, tmp_path, annotated):
    """The genomes evolved at one pace, and each pair split at 29% of the root's age, 0.1 apart."""
    out = export(capsys, annotated, "cafe", tmp_path)
    tree = ete3.Tree(str(out / "tree.nwk"))
    assert [leaf.dist for leaf in tree] == pytest.approx([29] * 6, abs=5)
    assert 0.07 < ete3.Tree(str(out / "substitutions.nwk")).get_distance("alpha", "beta") < 0.13


def test_branches_with_no_substitution_are_named(capsys, tmp_path, small):
    code, said = call(capsys, "export", small, "--format", "cafe", "--out", tmp_path)
    assert code == 0 and "give no length to 4 branches" in said and "least length" in said
    code, said = call(capsys, "export", small, "--format", "cafe", "--root-age", 0.002)
    assert code == 1 and "smaller unit" in said


def test_lengths_are_recovered_from_the_paths_of_their_tree():
    tree = SpeciesTree(np.array([5, 5, 6, 7, 7, 6, 8, 8, -1]), np.arange(1.0, 10))
    plain = ete3.Tree("(((0:1,1:2):6,2:3):7,(3:4,4:5):8);")
    apart = np.array([[(plain & a).get_distance(plain & b) for a in "01234"] for b in "01234"])
    assert fitted_lengths(tree, apart) == pytest.approx([1, 2, 3, 4, 5, 6, 15, 0, 0])


@pytest.mark.parametrize(("pair", "stem"), [((1, 1), 2), ((0, 1000), 2.5)])
def test_the_root_follows_a_clock_or_else_halves_its_branch(pair, stem):
    tree = SpeciesTree(np.array([3, 3, 4, 4, -1]), np.array([*pair, 5.0, 0, 0]))
    assert with_root_placed(tree).length[3] == pytest.approx(stem, abs=0.01)


def test_the_statistics_are_those_of_the_groups(capsys, tmp_path, example):
    out = export(capsys, example, "orthofinder", tmp_path, "--species", "S01")
    counts = pd.read_table(out / "Orthogroups/Orthogroups.GeneCount.tsv", index_col=0).iloc[:, :-1]
    per_species, overlaps, duplications = (
        pd.read_table(out / f"Comparative_Genomics_Statistics/{name}.tsv", index_col=0)
        for name in (
            "Statistics_PerSpecies",
            "Orthogroups_SpeciesOverlaps",
            "Duplications_per_Species_Tree_Node",
        )
    )
    present = (counts > 0).astype(int)
    assert overlaps.equals(present.T @ present) and len(per_species) == 10
    assert per_species.iloc[0].sum() == len(given_proteins())
    assert (per_species.iloc[1] == counts.sum()).all()
    assert (per_species.iloc[8] == counts[present.sum(axis=1) == 1].sum()).all()
    branches = {row["branch"]: int(row["duplications"]) for row in table(example / "branches.tsv")}
    assert duplications["Duplications (all)"].to_dict() == branches


def test_the_supermatrix_keeps_the_best_own_copy_and_no_shared_one(capsys, tmp_path):
    """A has two copies of its own, the first cut short. G and H share a duplication."""
    core = "MKWLVEHACDPFGYRNQSTIMKWHHEACD"
    proteins = {f"{name}1": core for name in "ABCDEFGH"}
    proteins |= {"A1": core[:15], "A2": core, "G2": core, "H2": core}
    for name in "ABCDEFGH":
        rows = [[f">{gene}\n{text}"] for gene, text in proteins.items() if gene[0] == name]
        write_rows(tmp_path / f"p/{name}.faa", rows)
    apart = {("G1", "H2"), ("G2", "H1")}
    pairs = [(a, b) for a, b in permutations(proteins, 2) if a[0] < b[0] and (a, b) not in apart]
    graph = write_rows(tmp_path / "pairs.tsv", pairs)
    results = steps(tmp_path / "out", graph=graph, proteomes=tmp_path / "p")
    out = export(capsys, results, "supermatrix", tmp_path / "matrix")
    rows = {record.id: str(record.seq) for record in SeqIO.parse(out / "supermatrix.faa", "fasta")}
    assert rows == dict.fromkeys("ABCDEF", core) | dict.fromkeys("GH", "-" * len(core))
    assert [row["gene"] for row in table(out / "genes.tsv")] == "A2 B1 C1 D1 E1 F1".split()
    assert call(capsys, "export", results, "--format", "supermatrix", "--single-copy")[0] == 1


def test_a_dated_tree_keeps_its_dates(capsys, tmp_path):
    dated = "((A:1,B:1):9,((C:2,D:2):5,E:7):3);"
    (tmp_path / "tree.nwk").write_text(dated)
    graph = write_rows(tmp_path / "pairs.tsv", [("A1", f"{name}1") for name in "BCDE"])
    inputs = {"graph": graph, "species_pattern": "^.", "species_tree": tmp_path / "tree.nwk"}
    results = steps(tmp_path / "out", **inputs)
    out = export(capsys, results, "cafe", tmp_path / "cafe", "--root-age", 10)
    ours, given = ete3.Tree(str(out / "tree.nwk")), ete3.Tree(dated)
    for a, b in permutations("ABCDE", 2):
        assert ours.get_distance(a, b) == pytest.approx(given.get_distance(a, b))
    code, said = call(capsys, "export", results, "--format", "supermatrix")
    assert code == 1 and "--proteomes" in said and not (results / "exports/supermatrix").exists()


@pytest.mark.parametrize("missing", [0, 2])
def test_the_supermatrix_holds_each_single_copy_gene(capsys, tmp_path, example, missing):
    out = export(
        capsys, example, "supermatrix", tmp_path, "--allow-missing", missing, "--single-copy"
    )
    matrix, given = AlignIO.read(out / "supermatrix.faa", "fasta"), given_proteins()
    groups = {row.pop("Orthogroup"): row for row in table(example / "orthogroups.tsv")}
    fit = [
        name
        for name, row in groups.items()
        if "," not in "".join(row.values()) and list(row.values()).count("") <= missing
    ]
    end = 0
    for name, line in zip(fit, (out / "partitions.txt").read_text().splitlines(), strict=True):
        assert line.startswith(f"LG, {name} = {end + 1}-")
        start, end = end, int(line.rpartition("-")[2])
        for record in matrix:
            kept, protein = (
                record.seq[start:end].replace("-", ""),
                given.get(groups[name][record.id]),
            )
            residues = iter(protein or "")
            assert all(letter in residues for letter in kept) and 2 * len(kept) >= len(
                protein or ""
            )
    assert end == matrix.get_alignment_length() and len(matrix) == 6


def test_uneven_and_odd_proteins_are_aligned_and_trimmed(capsys, tmp_path):
    core = "MKWLVEHACDPFGYRNQSTIMKWHHEACD"
    proteins = {"A": core + "*", "B": core.lower(), "C": f"{core[:12]}{'P' * 30}{core[12:]}"}
    proteins |= {"D": core.replace("C", "U"), "E": core[3:]}
    for name, protein in proteins.items():
        write_rows(tmp_path / f"p/{name}.faa", [[f">{name}1"], [protein]])
    pairs = [(f"{a}1", f"{b}1") for a, b in permutations(proteins, 2) if a < b]
    graph = write_rows(tmp_path / "pairs.tsv", pairs)
    results = steps(tmp_path / "out", graph=graph, proteomes=tmp_path / "p")
    out = export(capsys, results, "supermatrix", tmp_path / "matrix")
    rows = {record.id: str(record.seq) for record in SeqIO.parse(out / "supermatrix.faa", "fasta")}
    assert rows["A"] == rows["B"] == rows["C"] and core[3:] in rows["A"]
    assert rows["D"] == rows["A"].replace("C", "X") and rows["E"].lstrip("-") == core[3:]


@pytest.mark.skipif(not shutil.which("fasttree"), reason="needs FastTree")
def test_a_tree_builder_finds_the_true_tree_in_the_supermatrix(capsys, tmp_path, example):
    out = export(capsys, example, "supermatrix", tmp_path, "--allow-missing", 3)
    command = ["fasttree", "-nosupport", out / "supermatrix.faa"]
    built = ete3.Tree(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
    truth = ete3.Tree(str(EXAMPLE / "true_species_tree.nwk"), format=1)
    assert len(built) == 6 and built.compare(truth, unrooted=True)["rf"] == 0


def test_fasta_headers_name_the_species(capsys, tmp_path, example):
    genes, given = table(example / "genes.tsv"), given_proteins()
    for options, header in (((), "{species}|{gene}"), (("--header", "{species}"), "{species}")):
        out = export(capsys, example, "fasta", tmp_path, *options)
        found = [
            (path.stem, record.id, str(record.seq))
            for path in out.glob("*.faa")
            for record in SeqIO.parse(io.StringIO(path.read_text()), "fasta")
        ]
        assert sorted(found) == sorted(
            (group, header.format(**row), given[row["gene"]])
            for row in genes
            if (group := row["orthogroup"] or row["species_specific_group"])
        )
    assert call(capsys, "export", example, "--format", "fasta", "--header", "{strain}")[0] == 1


def test_an_export_replaces_an_earlier_one_and_nothing_else(capsys, tmp_path, example):
    out = export(capsys, example, "orthofinder", tmp_path)
    mine = write_rows(out / "Orthogroups/notes.txt", [["mine"]])
    export(capsys, example, "orthofinder", out, "--species", "S01", "--species", "S04")
    found = sorted(path.name for path in out.glob("Orthologues/*/*"))
    assert found == ["S01__v__S04.tsv", "S04__v__S01.tsv"] and mine.exists()
    tree = write_rows(out / "tree.nwk", [["mine"]])
    code, said = call(capsys, "export", example, "--format", "cafe", "--out", out)
    assert code == 1 and "overwritten" in said and tree.read_text() == "mine\n"
    assert not (out / "counts.tsv").exists() and not list(out.glob(".*.part"))
    assert call(capsys, "export", example, "--format", "qfo", "--species", "S01")[0] == 2
