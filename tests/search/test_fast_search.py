"""The fast search, against exhaustive hits and against proteins of known descent."""

import itertools
import os
import shutil
import subprocess
import time

import ete3
import pytest
from helpers import (
    INPUT,
    ORTHOMEND,
    assert_consistent,
    call,
    contents,
    id_pairs,
    process,
    run_record,
    steps,
    table,
)
from made_proteomes import strains, write_proteomes

from orthomend.phylo import ensemble
from orthomend.pipeline.stages import search
from orthomend.search import compare, quotient

pytestmark = pytest.mark.skipif(not shutil.which("diamond"), reason="needs diamond")
STRAINS = strains(5)


def test_the_pairs_are_those_of_exhaustive_hits(tmp_path, monkeypatch):
    """DIAMOND aligns every pair here, with plain scores. With seeds it misses an eighth of them."""
    monkeypatch.setattr(ensemble, "DOUBTFUL", 0.0003)  # More trees, lest their draws differ.
    pooled, hits = tmp_path / "all.faa", tmp_path / "hits.tsv"
    pooled.write_text("".join(path.read_text() for path in INPUT["proteomes"].iterdir()))
    options = "--swipe --masking 0 --comp-based-stats 0 -k 0 --threads 1 --quiet".split()
    process(["diamond", "blastp", "-q", pooled, "-d", pooled, "-o", hits, *options], cwd=tmp_path)
    out = steps(tmp_path / "fast", proteomes=INPUT["proteomes"])
    full = steps(tmp_path / "full", hits=hits, proteomes=INPUT["proteomes"])
    fast, exhaustive = (id_pairs(folder / "orthologs.tsv") for folder in (out, full))
    assert 2 * len(fast & exhaustive) > 0.97 * (len(fast) + len(exhaustive))
    run = run_record(out)
    assert run["counts"]["representatives"] < run["counts"]["genes"] / 2
    assert run["search"]["aligner"] == "diamond" and run["search"]["search"] == "fast"
    assert f"DIAMOND {run['versions']['diamond']}" in (out / "report.html").read_text()


@pytest.fixture(scope="module")
def proteomes(tmp_path_factory):
    return write_proteomes(tmp_path_factory.mktemp("strains"), STRAINS)


@pytest.fixture(scope="module")
def results(tmp_path_factory, proteomes):
    return steps(tmp_path_factory.mktemp("results"), proteomes=proteomes, max_group_size=33)


def test_strains_get_their_true_pairs_from_few_hits(results):
    genes = [(species, name) for species, own in STRAINS.items() for name in own]
    true = {
        frozenset(map("_".join, (a, b)))
        for a, b in itertools.combinations(genes, 2)
        if a[0] != b[0] and a[1].partition("-")[0] == b[1].partition("-")[0]
    }
    assert id_pairs(results / "orthologs.tsv") == true
    assert run_record(results)["counts"]["hit_rows"] < len(true) / 4
    assert not table(results / "splits.tsv")  # Two families have more genes than the largest group.
    assert_consistent(results)


def test_twins_do_not_hide_the_tree_of_the_strains(results):
    tree = ete3.Tree((results / "species_tree.nwk").read_text(), format=1)
    clades = {frozenset(node.get_leaf_names()) for node in tree.traverse()}
    for path in {name[:length] for name in STRAINS for length in (3, 4, 5)}:
        assert frozenset(name for name in STRAINS if name.startswith(path)) in clades


def test_a_family_too_varied_for_one_set_is_announced(tmp_path, monkeypatch, proteomes, results):
    monkeypatch.setattr(quotient, "_MOST_REPEATS", 0)
    monkeypatch.setattr(quotient, "MOST_KINDS", 0)
    out = steps(tmp_path, proteomes=proteomes)
    for folder, announced in ((out, True), (results, False)):
        assert any("vary too much" in text for text in run_record(folder)["warnings"]) == announced
    assert id_pairs(out / "orthologs.tsv") <= id_pairs(results / "orthologs.tsv")
    assert_consistent(out)


def test_the_same_bytes_whatever_the_jobs_and_the_order(tmp_path, monkeypatch, proteomes):
    monkeypatch.setattr(compare, "_BATCH", 2000)
    before = contents(steps(tmp_path / "one", proteomes=proteomes, shards=1))
    monkeypatch.setattr(search, "sizes", lambda plan: (3, 1.0))
    turned = {species: dict(reversed(genes.items())) for species, genes in STRAINS.items()}
    out = steps(tmp_path / "many", proteomes=write_proteomes(tmp_path / "p", turned), shards=3)
    assert contents(out) == before and (out / "work" / "compare" / "2").exists()


def test_a_run_killed_in_its_search_goes_on(tmp_path, proteomes):
    program = tmp_path / "bin" / "diamond"
    program.parent.mkdir()
    program.write_text(
        f'#!/bin/sh\nif [ "$1" = blastp ]; then : > hits.tsv; echo shape 3/8; sleep 300; fi\n'
        f'exec {shutil.which("diamond")} "$@"\n'
    )
    program.chmod(0o755)
    out, path = tmp_path / "out", f"{program.parent}{os.pathsep}{os.environ['PATH']}"
    command = [*ORTHOMEND, "run", "--proteomes", proteomes, "--out", out]
    log = out / "logs" / "compare.0.log"
    with subprocess.Popen(command, env=os.environ | {"PATH": path}) as run:
        while not (log.exists() and "seed pattern 3 of 8" in log.read_text()):
            assert run.poll() is None
            time.sleep(0.1)
        run.kill()
    [stamp] = out.glob("work/cluster/0/*.done")
    made = stamp.stat().st_mtime_ns
    assert contents(steps(out, proteomes=proteomes)) == contents(
        steps(tmp_path / "whole", proteomes=proteomes)
    )
    assert stamp.stat().st_mtime_ns == made


def test_a_small_disk_stops_the_run_before_the_search(capsys, tmp_path, monkeypatch, proteomes):
    free = shutil.disk_usage(tmp_path)._replace(free=1000)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: free)
    code, said = call(capsys, "run", "--proteomes", proteomes, "--out", tmp_path)
    assert code == 1 and "--no-pair-tables" in said and "of memory" in said
    assert not list(tmp_path.glob("work/compare/*/*.done"))
