"""The methods paragraph says only what the run did."""

import pytest
from helpers import run_record, steps, write_rows
from made_families import families, positions

from orthomend.views.methods_text import methods

PLAIN = "(((a1:0.1,b1:0.1):0.1,c1:0.2):0.1,d1:0.3);"
DOUBLED = "((((a1:0.05,a2:0.05):0.05,b1:0.1):0.1,c1:0.2):0.1,d1:0.3);"
TREES = [PLAIN] * 30 + [DOUBLED]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    return families(tmp_path_factory.mktemp("study"), TREES)


def paragraph(folder, **config):
    run = run_record(steps(folder / "out", **config))
    text, references = methods(run)
    for reference in references:
        assert reference.split()[0] in text
    return text


def test_the_defaults(tmp_path, inputs):
    text = paragraph(tmp_path, **inputs, longest_isoform=True, replicates=20, shards=2)
    for words in ("given tables", "up to 20 gene trees", "hits' scores", "No pair was edited"):
        assert words in text
    assert "fitted it best" in text and "homolog groups" in text
    for words in ("isoform", "neighbours", "profiles", "Fused", "Pieces", "Fritz", "compared with"):
        assert words not in text


def test_best_hits_draw_no_tree(tmp_path, inputs):
    text = paragraph(tmp_path, **inputs, estimator="best-hit")
    assert "of their best scores" in text and "drawn" not in text


@pytest.mark.parametrize(
    ("tree", "outgroup", "words"),
    [
        ("(((a,b),c),d);", [], "was given, with its root"),
        ("((a,b),c,d);", [], "was given, and rooted where"),
        ("((a,b),c,d);", ["d"], "was given, and rooted on d"),
    ],
)
def test_a_given_tree(tmp_path, inputs, tree, outgroup, words):
    (tmp_path / "tree.nwk").write_text(tree)
    text = paragraph(tmp_path, **inputs, species_tree=tmp_path / "tree.nwk", outgroup=outgroup)
    assert words in text and "neighbour joining" not in text


@pytest.mark.parametrize("conserved", [True, False])
def test_gene_order_is_named_where_it_is_conserved(tmp_path, inputs, conserved):
    contigs = [[f"{own}1_{n}" for n in range(len(TREES))] for own in "abcd"]
    contigs = contigs if conserved else [[gene] for genes in contigs for gene in genes]
    text = paragraph(tmp_path, **inputs, positions=positions(tmp_path, contigs))
    assert ("Shared neighbours" in text) == conserved


def test_a_graph(tmp_path, inputs):
    path = [["a1_0", "b1_0"], ["b1_0", "c1_0"], ["c1_0", "d1_0"]]
    graph = write_rows(tmp_path / "graph.tsv", path)
    text = paragraph(tmp_path, graph=graph, proteomes=inputs["proteomes"], method="greedy")
    assert "changed 1 pair in 1 of 1 family" in text and "speciation triples" in text
    for words in ("hits", "scores", "drawn", "joined", "effort", "E-value"):
        assert words not in text
