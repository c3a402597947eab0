"""What the fast search finds beyond the aligner's hits, and what it leaves out of a family."""

import random
import shutil
from collections import Counter

import numpy as np
import pytest
from helpers import id_pairs, run_record, steps
from made_proteomes import mutated, protein, proteins_of, write_proteomes

from orthomend.base.job import Job
from orthomend.base.settings import Settings
from orthomend.model.hits import HIT
from orthomend.search import choose, cluster, compare, greedy
from orthomend.search.closure import with_missed_hits
from orthomend.search.neighbours import Neighbourhood
from orthomend.search.records import Clusters, make_neighbours
from orthomend.search.sets import Sets
from orthomend.store.genes import load_genes

pytestmark = pytest.mark.skipif(not shutil.which("diamond"), reason="needs diamond")


def hits_of(tmp_path, proteomes, shards=1):
    """Return the E-value of each pair of ids, as query and subject."""
    folder = write_proteomes(tmp_path / "proteomes", proteomes)
    out = steps(tmp_path / "out", before="score", proteomes=folder, shards=shards)
    ids = load_genes(out / "work/genes/0").ids.to_pylist()
    hits = np.concatenate([np.fromfile(path, HIT) for path in out.glob("work/ingest/*/hits.bin")])
    hits = hits[np.argsort(-hits["evalue"])]
    return {(ids[a], ids[b]): e for a, b, e in hits[["query", "subject", "evalue"]].tolist()}


def two_clades(chance, families):
    """Return two clades of three species. Most pairs across them are too far apart to hit."""
    proteomes = {f"{clade}{n}": {} for clade in "ab" for n in range(3)}
    for family in range(families):
        ancestor = protein(chance, 200)
        for clade in "ab":
            stem = mutated(chance, ancestor, 72)
            for n in range(3):
                proteomes[f"{clade}{n}"][f"f{family}"] = mutated(chance, stem, 52)
    return proteomes


def test_profiles_find_orthologs_that_no_pair_shows(tmp_path, monkeypatch):
    proteomes = two_clades(random.Random(0), 30)

    def across(hits):
        return [(a, b) for (a, b), evalue in hits.items() if a[0] < b[0] and evalue <= 1e-5]

    monkeypatch.setattr(compare, "_neighbours", lambda table: make_neighbours(*np.empty((3, 0))))
    found = across(hits_of(tmp_path / "with", proteomes))
    monkeypatch.setattr(choose, "remote_links", lambda *_: (np.empty((2, 0), int), np.empty(0)))
    without = across(hits_of(tmp_path / "without", proteomes))
    assert len(without) < 0.2 * 270 and len(found) > 0.5 * 270
    assert all(a[3:] == b[3:] for a, b in found)


def test_a_neighbours_neighbour_is_tried_and_kept_only_if_it_is_related():
    chance = random.Random(1)
    domain, other = protein(chance), protein(chance)
    texts = [domain + other, *(mutated(chance, text, 60) for text in (domain, domain, other))]
    proteins = proteins_of(texts)
    each = np.arange(4)
    clusters = Clusters(each, each, np.full(4, -1), np.zeros(4), proteins.own, each)
    star = make_neighbours(np.zeros(3), each[1:], np.full(3, 150))
    known = Neighbourhood(star, clusters, Sets(each, each, 4))
    found = with_missed_hits(known, clusters, proteins, 1).found
    assert found[["a", "b"]].tolist() == [(0, 1), (0, 2), (0, 3), (1, 2)]


def giant_family(chance, paralogs):
    ancestor = protein(chance, 120)
    old = [mutated(chance, ancestor, 40) for _ in range(paralogs)]
    return {s: {f"p{n}": mutated(chance, text, 9) for n, text in enumerate(old)} for s in "ab"}


def test_a_giant_family_keeps_its_orthologs_with_far_fewer_pairs(tmp_path):
    proteomes = giant_family(random.Random(2), 300)
    hits = hits_of(tmp_path / "one", proteomes)
    assert all((f"a_p{n}", f"b_p{n}") in hits for n in range(300))
    assert min(Counter(a for a, b in hits if a[0] != b[0]).values()) >= 30
    assert len(hits) < 0.6 * 600**2
    assert hits_of(tmp_path / "three", proteomes, shards=3) == hits


def test_threads_change_no_byte(tmp_path, monkeypatch):
    monkeypatch.setattr(greedy, "_BATCHES", 5)
    chance = random.Random(3)
    proteomes = two_clades(chance, 10) | giant_family(chance, 40)
    out = steps(tmp_path, before="ingest", proteomes=write_proteomes(tmp_path / "p", proteomes))
    for name, step in (("cluster", cluster), ("choose", choose)):
        folder = tmp_path / name
        folder.mkdir()
        step.run(Job(out / "work", Settings.only({"polyploid": []}), folder, threads=3, searches=1))
        written = list(folder.rglob("*.npy"))
        assert len(written) > 5
        for path in written:
            one = out / "work" / name / "0" / path.relative_to(folder)
            assert path.read_bytes() == one.read_bytes()


def test_a_transposons_copies_cost_their_number_and_keep_their_orthologs(tmp_path):
    chance = random.Random(4)
    genes = {f"f{n}": protein(chance) for n in range(6)}
    proteomes = {s: {f: mutated(chance, text, 15) for f, text in genes.items()} for s in "abc"}
    proteomes["a"] |= {f"f0-{n}": mutated(chance, proteomes["a"]["f0"], n % 2) for n in range(200)}
    out = steps(tmp_path / "out", proteomes=write_proteomes(tmp_path / "p", proteomes))
    ids = [f"{species}_{name}" for species, own in proteomes.items() for name in own]
    true = {frozenset((a, b)) for a in ids for b in ids if a[0] != b[0] and a[2:4] == b[2:4]}
    assert id_pairs(out / "orthologs.tsv") == true
    assert run_record(out)["counts"]["hit_rows"] < 200
    assert "widespread single-copy" not in (out / "report.html").read_text()
