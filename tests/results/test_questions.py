"""explain."""

import re
import shutil
from collections import Counter
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from helpers import INPUT, call, example_hits, id_pairs, steps, table, write_rows

from orthomend.model.forest import TRANSFER
from orthomend.store.migration import open_study
from orthomend.views.explain.pair import pair_lines


def test_each_edit_is_explained_by_a_real_p4_and_a_real_module(capsys, example):
    estimate, paths = nx.Graph(map(tuple, id_pairs(example / "estimated_graph.tsv"))), 0
    for row in table(example / "edits.tsv"):
        code, said = call(capsys, "explain", example, row["gene_b"], row["gene_a"])
        added = row["action"] == "add"
        assert code == 0 and ("are orthologs" if added else "are not orthologs") in said
        assert f"{'added' if added else 'removed'} by merge {row['merge']}," in said
        assert re.search(
            f"ancestor is a ({'speciation' if added else 'duplication|transfer'})", said
        )
        assert any(
            f"{{{row[end]}}}" in said or row[end] in said.split("Edit:")[1] or "more}" in said
            for end in ("gene_a", "gene_b")
        )
        if found := re.search(r"the path (.*), which", said):
            path, paths = found[1].split(" - "), paths + 1
            assert {row["gene_a"], row["gene_b"]} < set(path)
            assert set(map(frozenset, estimate.subgraph(path).edges)) == set(
                map(frozenset, pairwise(path))
            )
    assert paths > 3


def test_hits_and_ranks_are_those_of_the_tables(capsys, example):
    hits = example_hits()
    for query, subject, *_, bits in [row for row in hits if row[0] != row[1]][::400]:
        rivals = [float(r[11]) for r in hits if r[0] == query != r[1] and r[1][:3] == subject[:3]]
        rank = 1 + sum(other > float(bits) for other in rivals)
        expected = f"{query} hits {subject} with {float(bits):g} bits, rank {rank} of {len(rivals)}"
        assert expected in call(capsys, "explain", example, query, subject)[1]


@pytest.mark.parametrize("start", ["ensemble", "best-hit", "graph"])
def test_any_gene_and_any_two_get_the_right_answer(capsys, tmp_path, example, start):
    source = (
        {"graph": example / "estimated_graph.tsv"}
        if start == "graph"
        else {"hits": INPUT["hits"], "estimator": start}
    )
    out = steps(tmp_path, proteomes=INPUT["proteomes"], shards=3, **source)
    shutil.rmtree(out / "work")
    genes, pairs = table(out / "genes.tsv"), id_pairs(out / "orthologs.tsv")
    kinds = {(row["status"], bool(row["orthogroup"])): row for row in genes}
    for row in [*genes[::150], *kinds.values()]:
        code, said = call(capsys, "explain", out, row["gene"])
        assert code == 0 and (row["family"] or "has no family") in said
        listed = re.findall(r"^  (\S+) \(", said, re.MULTILINE)
        assert {frozenset((row["gene"], other)) for other in listed} == {
            p for p in pairs if row["gene"] in p
        }
        for other in (*listed[:1], genes[1]["gene"], genes[-2]["gene"]):
            assert ("are orthologs" in call(capsys, "explain", out, row["gene"], other)[1]) == (
                other in listed
            )


def test_unknown_and_shared_ids(capsys, tmp_path, example):
    code, said = call(capsys, "explain", example, "S01-0017")
    assert code == 1 and "nearest ids are: S01_0017" in said
    rows = [("gene_a", "gene_b", "species_a", "species_b"), ("x:1", "x:1", "A a", "B")]
    out = steps(tmp_path / "out", graph=write_rows(tmp_path / "pairs.tsv", rows))
    assert re.findall(r"^  (x:1@.*?)  ", call(capsys, "explain", out, "x:1")[1], re.M) == [
        "x:1@A a",
        "x:1@B",
    ]
    assert "are orthologs" in call(capsys, "explain", out, "x:1@A a", "x%3A1@B")[1]


def test_explain_gives_each_pair_the_relation_of_the_tables(example):
    study = open_study(example)
    orthologs, xenologs = (id_pairs(example / f"{name}.tsv") for name in ("orthologs", "xenologs"))
    ids, species, seen = study.genes.ids.to_pylist(), study.genes.species, Counter()
    for group in np.unique(study.events["group"][study.events["event"] == TRANSFER])[:4]:
        genes = np.flatnonzero(study.placement.homolog_group == group).tolist()
        for a, b in (two for two in combinations(genes, 2) if species[two[0]] != species[two[1]]):
            said, pair = " ".join(pair_lines(study, a, b)), frozenset((ids[a], ids[b]))
            told = [word for word in ("speciation", "duplication", "transfer") if word in said]
            seen.update(told)
            assert len(told) == 1 or "separate origins" in said
            assert (told == ["speciation"]) == (pair in orthologs)
            assert (told == ["transfer"]) == (pair in xenologs)
    assert len(seen) == 3
