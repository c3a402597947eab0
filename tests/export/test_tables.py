import shutil
import sys
from collections import Counter
from itertools import combinations, product
from pathlib import Path

import networkx as nx
import pyham
import pytest
from Bio import SeqIO
from helpers import INPUT, id_pairs, process, steps, study, table, write_rows
from lxml import etree

import orthomend

NS = "{http://orthoXML.org/2011/}"


def test_relations(example):
    rows, count = table(example / "orthologs.tsv"), Counter()
    for row in rows:
        count.update([(row["gene_a"], row["species_b"]), (row["gene_b"], row["species_a"])])
    for row in rows:
        many = sorted(
            [count[row["gene_a"], row["species_b"]] > 1, count[row["gene_b"], row["species_a"]] > 1]
        )
        assert (
            row["relation"]
            == {(False, False): "1:1", (False, True): "1:n", (True, True): "m:n"}[tuple(many)]
        )


def test_orthogroups_have_orthofinders_layout(example):
    genes, single = table(example / "genes.tsv"), []
    for row, counts in zip(
        table(example / "orthogroups.tsv"), table(example / "orthogroup_counts.tsv"), strict=True
    ):
        name = row.pop("Orthogroup")
        own = {
            s: [g["gene"] for g in genes if (g["orthogroup"], g["species"]) == (name, s)]
            for s in row
        }
        assert row == {species: ", ".join(ids) for species, ids in own.items()}
        sizes = {species: len(ids) for species, ids in own.items()}
        assert counts == {"Orthogroup": name, "Total": str(sum(sizes.values()))} | {
            s: str(n) for s, n in sizes.items()
        }
        single += [name] * (set(sizes.values()) == {1})
    assert (example / "single_copy_orthogroups.txt").read_text().split() == single != []


def test_hogs_nest_and_keep_each_levels_orthologs_together(example):
    results = orthomend.read_results(example)
    hogs, placed = results.hogs, results.genes[results.genes.orthogroup != ""]
    members = hogs.groupby("hog").gene.agg(set)
    assert all(row.gene in members[row.parent] for row in hogs.itertuples() if row.level != "N0")
    for node in (node for node in results.species_tree.traverse() if node.children):
        level = hogs[hogs.level == node.N]
        assert sorted(level.gene) == sorted(placed.gene[placed.species.isin(node.get_leaf_names())])
        hog = dict(zip(level.gene, level.hog, strict=True))
        assert all(
            hog[a] == hog[b]
            for a, b in id_pairs(example / "orthologs.tsv")
            if a in hog and b in hog
        )
    assert hogs[hogs.level == "N0"].hog.nunique() == len(results.orthogroups)


def test_a_duplication_splits_the_levels_below_it(tmp_path):
    pairs = [
        ("a1", "b1"),
        ("a2", "b2"),
        ("a3", "b2"),
        *product(["a1", "a2", "a3", "b1", "b2"], "c"),
    ]
    out = steps(
        tmp_path / "out", graph=write_rows(tmp_path / "pairs.tsv", pairs), species_pattern="^."
    )
    groups = orthomend.read_results(out).hogs.groupby("hog").gene.agg(" ".join)
    assert list(groups) == ["a1 a2 a3 b1 b2 c", "a1 b1", "a2 a3 b2"]
    rows = [
        (row["branch"], row["side_a"], row["side_b"]) for row in table(out / "duplications.tsv")
    ]
    assert rows == [("N1", "a1, b1", "a2, a3, b2"), ("a", "a2", "a3")]


def test_duplications_are_those_of_the_trees(example):
    results, expected = orthomend.read_results(example), set()
    for family, tree in results.gene_trees.items():
        for node in (node for node in tree.traverse() if node.children and node.D == "Y"):
            sides = (", ".join(child.get_leaf_names()) for child in node.children)
            expected.add((family, float(node.B), *sides))
    rows = results.duplications[["family", "support", "side_a", "side_b"]]
    assert set(rows.itertuples(index=False, name=None)) == expected


def orthoxml_pairs(path):
    root, pairs = etree.parse(path).getroot(), set()
    name = {gene.get("id"): gene.get("protId") for gene in root.iter(f"{NS}gene")}
    for group in root.iter(f"{NS}orthologGroup"):
        sides = [[name[ref.get("id")] for ref in child.iter(f"{NS}geneRef")] for child in group]
        pairs.update(frozenset(p) for two in combinations(sides, 2) for p in product(*two))
    return pairs


def top_groups(out):
    return etree.parse(out / "orthologs.orthoxml").getroot().find(f"{NS}groups")


def test_orthoxml_has_a_group_for_each_orthogroup(example):
    genes = table(example / "genes.tsv")
    found = {
        (top.get("id"), genes[int(member.get("id")) - 1]["gene"])
        for top in top_groups(example)
        for member in top.iter(f"{NS}geneRef")
    }
    assert found == {(row["orthogroup"], row["gene"]) for row in genes if row["orthogroup"]}


def test_orthoxml_tools_get_all_our_pairs_back(tmp_path, example):
    tool = [
        Path(sys.executable).with_name("orthoxml-tools"),
        "export-pairs",
        "ortho",
        "--id",
        "protId",
    ]
    process([*tool, "--infile", example / "orthologs.orthoxml", "--outfile", tmp_path / "pairs"])
    pairs = {frozenset(line.split()) for line in (tmp_path / "pairs").read_text().splitlines()}
    assert pairs == id_pairs(example / "orthologs.tsv")


def test_pyham_gets_our_pairs_back(tmp_path, example):
    """pyham puts every group on the species tree, so this takes the families that agree with it."""
    results = orthomend.read_results(example)
    odd = set(results.families.family[results.families.contradicts_species_tree])
    odd |= {name for name, tree in results.gene_trees.items() if tree.search_nodes(K="disjoint")}
    genes, chosen = results.genes, pyham.ParserFilter()
    odd |= {name for name, tree in results.gene_trees.items() if tree.search_nodes(H="Y")}
    left_out = set(genes.orthogroup[genes.family.isin(odd)])
    left_out |= {top.get("id") for top in top_groups(example) if top.tag == f"{NS}paralogGroup"}
    agreeing = genes[~genes.orthogroup.isin(left_out)]
    chosen.add_hogs_via_hogId(list(set(agreeing.orthogroup) - {""}))
    lines = (example / "orthologs.orthoxml").read_text().splitlines(keepends=True)
    kept = tmp_path / "kept.orthoxml"  # Nor does it take a group that begins with a duplication.
    kept.write_text("".join(line for line in lines if not line.startswith("    <paralogGroup")))
    ham = pyham.Ham(hog_file=str(kept), filter_object=chosen)
    todo, pairs = list(ham.get_list_top_level_hogs()), set()

    def ids(node):
        return [
            g.prot_id
            for g in (node.get_all_descendant_genes() if hasattr(node, "children") else [node])
        ]

    for hog in todo:
        todo += [child for child in hog.children if hasattr(child, "children")]
        for a, b in combinations(hog.children, 2):
            if not (a.arose_by_duplication and a.arose_by_duplication is b.arose_by_duplication):
                pairs.update(map(frozenset, product(ids(a), ids(b))))
    ours = id_pairs(example / "orthologs.tsv")
    assert pairs == {pair for pair in ours if pair <= set(agreeing.gene)} and len(pairs) > 1000


def test_orthoxml_is_valid(example, shared):
    schema = etree.XMLSchema(file=shared / "data/formats/orthoxml/orthoxml-0.5.xsd")
    schema.assertValid(etree.parse(example / "orthologs.orthoxml"))
    assert len(orthoxml_pairs(example / "orthologs.orthoxml")) > 1000


def test_markup_stays_text_in_orthoxml(tmp_path):
    ids = ("<a>&amp;", "b\"'é")
    out = steps(tmp_path / "out", **study(tmp_path, {'A<"&': ids[:1], "N0": ids[1:]}, {ids: 150}))
    assert orthoxml_pairs(out / "orthologs.orthoxml") == {frozenset(ids)}
    assert table(out / "hogs.tsv")[0]["level"] == "NN0"


def test_optional_files_come_and_go_and_spare_those_of_others(tmp_path, example):
    out = steps(tmp_path, **INPUT, tree_files=True, orthogroup_fasta=True)
    assert (
        "".join(p.read_text() for p in sorted(out.glob("tree_files/*")))
        == (out / "gene_trees.nwk").read_text()
    )
    given = {
        r.id: r.seq for path in INPUT["proteomes"].iterdir() for r in SeqIO.parse(path, "fasta")
    }
    found = {
        (p.stem, r.id, r.seq)
        for p in out.glob("orthogroup_fasta/*")
        for r in SeqIO.parse(p, "fasta")
    }
    assert found == {
        (r["orthogroup"], r["gene"], given[r["gene"]])
        for r in table(out / "genes.tsv")
        if r["orthogroup"]
    }
    (out / "tree_files/notes.txt").write_text("mine")
    steps(out, **INPUT)
    assert [p.name for p in out.glob("tree_files/*")] == ["notes.txt"] and not (
        out / "orthogroup_fasta"
    ).exists()


def test_read_results_keeps_ids_as_text_and_checks_the_version(tmp_path):
    out = steps(
        tmp_path / "out", **study(tmp_path, {"1": ["NA"], "2": ["007"]}, {("NA", "007"): 150})
    )
    shutil.rmtree(out / "work")
    results = orthomend.read_results(out)
    row = ["NA", "007", "1", "2", "F000001", pytest.approx(1, abs=0.01), "1:1", ""]
    assert results.orthologs.iloc[0].tolist() == row
    assert results.families.optimal.dtype == bool and results.orthogroup_counts.Total.sum() == 2
    assert nx.from_pandas_edgelist(results.estimated_graph, "gene_a", "gene_b").has_edge(
        "NA", "007"
    )
    (out / "run.json").write_text('{"format_version": 99}')
    with pytest.raises(orthomend.InputError, match="format version is 99"):
        orthomend.read_results(out)
    with pytest.raises(orthomend.InputError, match="no finished results"):
        orthomend.read_results(tmp_path)
