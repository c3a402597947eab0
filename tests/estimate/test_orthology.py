import shutil
import sys
from itertools import combinations, product

import ete3
import numpy as np
import pytest
from helpers import (
    EXAMPLE,
    INPUT,
    assert_consistent,
    example_hits,
    hit,
    id_pairs,
    process,
    run_record,
    speciation_pairs,
    steps,
    study,
    table,
    write_rows,
)
from made_models import study_of


def f1(out, data=EXAMPLE):
    trees = (
        ete3.Tree(row.split("\t")[1], format=1)
        for row in (data / "true_trees.tsv").read_text().splitlines()
    )
    truth = set().union(*(speciation_pairs(tree, lambda node: node.name == "S") for tree in trees))
    found = id_pairs(out / "orthologs.tsv")
    return 2 * len(truth & found) / (len(truth) + len(found))


def pairs(*texts):
    return {frozenset(text.split()) for text in texts}


def family(tmp_path, newick, lengths=None, **config):
    """Run on one family with scores from a tree. A gene's first letter is its species."""
    tree, species, length = ete3.Tree(newick), {}, (lengths or {}).get
    for name in tree.get_leaf_names():
        species.setdefault(name[0], []).append(name)
    scores = {
        (a, b): round(2 * min(length(a, 100), length(b, 100)) * 0.9 ** tree.get_distance(a, b), 1)
        for a, b in combinations(tree.get_leaf_names(), 2)
    }
    out = steps(tmp_path / "out", **study(tmp_path, species, scores, lengths), **config)
    assert_consistent(out)
    return out


def test_the_ensemble_beats_best_hits(tmp_path, example):
    best_hit = steps(tmp_path, **INPUT, estimator="best-hit")
    assert_consistent(best_hit)
    assert f1(example) > max(f1(best_hit) + 0.15, 0.76)


def test_the_species_tree_is_the_true_one(example):
    truth = ete3.Tree(str(EXAMPLE / "true_species_tree.nwk"))
    assert ete3.Tree(str(example / "species_tree.nwk")).robinson_foulds(truth)[0] == 0


@pytest.mark.parametrize("cut", ["self", "same species", "all but the best"])
def test_tables_that_lack_hits(tmp_path, example, cut):
    rows = [r for r in example_hits() if (r[0] != r[1] if cut == "self" else r[0][:3] != r[1][:3])]
    if cut == "all but the best":
        rows = {(r[0], r[1][:3]): r for r in sorted(rows, key=lambda r: float(r[11]))}.values()
    out = steps(
        tmp_path / "out", hits=write_rows(tmp_path / "hits.tsv", rows), proteomes=INPUT["proteomes"]
    )
    best_only = cut == "all but the best"
    assert f1(out) > f1(example) - (0.08 if best_only else 0.04)
    assert any("best hits only" in text for text in run_record(out)["warnings"]) == best_only


def test_co_orthologs_are_found_though_one_is_fast(tmp_path):
    out = family(tmp_path, "(((a1:0.5,a2:2):1.5,b:2):1,c:3);")
    assert id_pairs(out / "orthologs.tsv") == pairs("a1 b", "a2 b", "a1 c", "a2 c", "b c")


def test_old_paralogs_are_told_apart(tmp_path):
    out = family(tmp_path, "(((a1:1,b1:1):1,(a2:1,b2:1):1):1,c:3);")
    assert id_pairs(out / "orthologs.tsv") == pairs(
        "a1 b1", "a2 b2", "a1 c", "a2 c", "b1 c", "b2 c"
    )


def test_two_genes(tmp_path):
    assert id_pairs(family(tmp_path, "(a:1,b:1);") / "orthologs.tsv") == pairs("a b")


def test_identical_sequences(tmp_path):
    assert len(table(family(tmp_path, "(a:0,b:0,c:0,d:0);") / "orthologs.tsv")) == 6


def test_identical_copies_are_treated_alike(tmp_path):
    genes = [f"a{i}" for i in range(8)] + [f"b{i}" for i in range(6)] + ["c"]
    out = family(tmp_path, f"({':0,'.join(genes)}:0);")
    assert len(table(out / "orthologs.tsv")) == 8 * 6 + 8 + 6


@pytest.mark.parametrize("pieces", [{"a1": (0, 80)}, {"a1": (0, 80), "a2": (100, 190)}])
def test_fragments_are_no_duplications(tmp_path, pieces):
    genes = {gene: [(0, *stretch)] for gene, stretch in pieces.items()}
    out = steps(tmp_path / "out", **study_of(tmp_path, genes | {s: [(0, 0, 200)] for s in "bcdef"}))
    assert_consistent(out)
    assert pairs("a1 b", "a1 c", "a1 d", "b e") <= id_pairs(out / "orthologs.tsv")
    assert run_record(out)["counts"]["duplications"] == 0
    # Two pieces together are nearly the whole gene.
    short = [row["gene"] for row in table(out / "genes.tsv") if row["fragment"] == "true"]
    assert short == ["a1"] * (len(pieces) == 1)


def chained(tmp_path, domain_bits, span):
    species = {s: [f"{s}{i}" for i in range(8)] for s in "abc"}
    inputs = study(
        tmp_path,
        species,
        {(f"{s}{i}", f"{t}{i}"): 120 for s, t in combinations("abc", 2) for i in range(8)},
    )
    links = [
        hit(f"{s}{i}", f"{t}{i + 1}", domain_bits - i, span)
        for s, t in product("abc", repeat=2)
        for i in range(7)
    ]
    write_rows(tmp_path / "domains.tsv", links + [[r[1], r[0], *r[2:]] for r in links])
    return inputs | {"hits": [inputs["hits"], tmp_path / "domains.tsv"]}


def test_a_shared_domain_chains_no_families(tmp_path):
    out = steps(tmp_path / "out", **chained(tmp_path, 90, 35))
    assert [row["genes"] for row in table(out / "families.tsv")] == ["3"] * 8


def test_large_groups_are_split_at_recorded_links(tmp_path):
    out = steps(tmp_path / "out", **chained(tmp_path, 119, 100), max_group_size=4)
    assert len(table(out / "orthologs.tsv")) == 24
    cuts = [sorted(int(row[f"gene_{end}"][1]) for end in "ab") for row in table(out / "splits.tsv")]
    assert sorted(cuts) == [[n, n + 1] for n in range(7)]
    assert "splits.tsv" in str(run_record(out)["warnings"])


@pytest.mark.parametrize(
    ("rival", "config", "expected"),
    [
        ({}, {}, ["a b1", "a b2"]),
        ({}, {"best_hit_fraction": 0.99}, ["a b1"]),
        ({"bits": 94}, {}, ["a b1"]),
        ({"evalue": 0.01}, {}, ["a b1"]),
        ({"identity": 20}, {}, ["a b1"]),
        ({"length": 40}, {}, ["a b1"]),
        ({"length": 40}, {"min_coverage": 0.3}, ["a b1", "a b2"]),
    ],
)
def test_best_hit_thresholds(tmp_path, rival, config, expected):
    inputs, rival = study(tmp_path, {"A": ["a"], "B": ["b1", "b2"]}, {}), {"bits": 96} | rival
    write_rows(
        inputs["hits"],
        [
            hit("a", "b1", 100),
            hit("b1", "a", 100),
            hit("a", "b2", **rival),
            hit("b2", "a", **rival),
        ],
    )
    out = steps(tmp_path / "out", **inputs, estimator="best-hit", **config)
    assert id_pairs(out / "estimated_graph.tsv") == pairs(*expected)


@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("sim-duplications", 0.957),
        ("sim-transfers", 0.887),
        ("sim-60-species", 0.977),
        ("orthobench", 0.88),
        ("swisstree", 0.935),
    ],
)
def test_reference_sets(tmp_path, shared, name, least):
    data = shared / "data" / name
    assert f1(steps(tmp_path, hits=data / "hits", proteomes=data / "proteomes"), data) >= least
    process([sys.executable, shared / "tools/check_results.py", tmp_path])


def test_more_trees_are_drawn_where_the_votes_are_close(tmp_path, example):
    def changed(**config):
        first, second = (
            id_pairs(steps(tmp_path, **INPUT, seed=seed, **config) / "estimated_graph.tsv")
            for seed in (1, 2)
        )
        return len(first ^ second)

    assert changed() < changed(replicates=6)
    drawn = np.concatenate([np.load(path) for path in example.glob("evidence/*.trees.npy")])
    assert np.median(drawn) < 12 and drawn.max() >= 48


def test_an_unrelated_family_leaves_the_others_nearly_alone(tmp_path, example):
    """The added family is a renamed copy of one that is there. It moves the rates a little."""
    before, genes, changed = id_pairs(example / "orthologs.tsv"), table(example / "genes.tsv"), []
    for name in ("F000020", "F000040", "F000060"):
        own = {row["gene"] for row in genes if row["family"] == name}
        added = [[f"x{a}", f"x{b}", *rest] for a, b, *rest in example_hits() if {a, b} <= own]
        shutil.copytree(INPUT["proteomes"], tmp_path / name / "p")
        for path in (tmp_path / name / "p").iterdir():
            text = path.read_text()
            copies = (f">x{record}" for record in text.split(">")[1:] if record.split()[0] in own)
            path.write_text(text + "".join(copies))
        hits = [INPUT["hits"], write_rows(tmp_path / name / "added.tsv", added)]
        out = steps(tmp_path / name / "out", hits=hits, proteomes=tmp_path / name / "p")
        after = {pair for pair in id_pairs(out / "orthologs.tsv") if min(pair)[0] != "x"}
        changed.append(len(before ^ after))
    assert sum(changed) <= 0.01 * len(before) * len(changed), changed
