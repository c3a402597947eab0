"""The commands tree and export."""

import re

import networkx as nx
from helpers import call, id_pairs, table
from lxml import etree

import orthomend
from orthomend.views.drawing import Drawing, as_svg


def test_tree(capsys, tmp_path, example):
    line, tree = (
        (example / "gene_trees.nwk").read_text().splitlines()[1],
        orthomend.read_results(example).gene_trees["F000002"],
    )
    leaves = tree.get_leaf_names()
    assert call(capsys, "tree", example, leaves[3], "--newick") == (0, line + "\n")
    assert re.findall(r"S\d+_\d+", call(capsys, "tree", example, "F000002")[1]) == leaves
    call(capsys, "tree", example, "F000002", "--svg", tmp_path / "tree.svg")
    assert (
        re.findall(r"S\d+_\d+", " ".join(etree.parse(tmp_path / "tree.svg").getroot().itertext()))
        == leaves
    )
    assert call(capsys, "tree", example, "F999999")[0] == 1


def test_export(capsys, tmp_path, example):
    pairs = id_pairs(example / "orthologs.tsv")
    lines = call(capsys, "export", example, "--format", "qfo")[1].splitlines()
    assert {frozenset(line.split("\t")) for line in lines} == pairs
    family = table(example / "edits.tsv")[0]["family"]
    call(
        capsys,
        "export",
        example,
        "--format",
        "graphml",
        "--family",
        family,
        "--out",
        tmp_path / "g.xml",
    )
    graph = nx.read_graphml(tmp_path / "g.xml")
    assert set(map(frozenset, graph.edges)) == {pair for pair in pairs if pair <= set(graph)}
    assert call(capsys, "export", example, "--format", "graphml")[0] == 2


def test_nodes_on_branches_of_no_length_are_drawn_apart():
    events = ["speciation", "duplication", "duplication", *["leaf"] * 4]
    drawn = Drawing(
        "F1", [-1, 0, 1, 2, 2, 1, 0], list("...abcd"), events, [True] * 7, [0] * 6 + [1]
    )
    marks = etree.fromstring(as_svg(drawn))
    left = sorted(float(mark.get("x")) for mark in marks if len(mark) and float(mark.get("y")) > 50)
    assert len(left) == 3 and min(left[1] - left[0], left[2] - left[1]) >= 8
