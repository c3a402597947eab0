"""Score ortholog pairs and trees against known gene trees.

    python scripts/benchmark_accuracy.py SET [SET ...] [--cut-down] [--seeds N]

A set has hits/, proteomes/ and true_trees.tsv, as scripts/simulate.py writes them.
"""

import argparse
import re
import tempfile
from itertools import combinations, product
from pathlib import Path

import ete3
import numpy as np
import pandas as pd
from measuring import run

import orthomend

Pair = frozenset[str]
BANDS = [0, 0.5, 0.7, 0.9, 0.999, 1.001]


def true_trees(data: Path) -> list[ete3.Tree]:
    rows = (data / "true_trees.tsv").read_text().splitlines()
    return [ete3.Tree(row.split("\t")[1], format=1) for row in rows]


def true_pairs(trees: list[ete3.Tree]) -> set[Pair]:
    pairs: set[Pair] = set()
    for node in (node for tree in trees for node in tree.traverse() if node.name == "S"):
        for left, right in combinations([child.get_leaf_names() for child in node.children], 2):
            pairs.update(map(frozenset, product(left, right)))
    return pairs


def is_right(table: pd.DataFrame, truth: set[Pair]) -> np.ndarray:
    return np.array(
        [frozenset(pair) in truth for pair in zip(table.gene_a, table.gene_b, strict=True)]
    )


def f1(table: pd.DataFrame, truth: set[Pair]) -> float:
    return 2 * is_right(table, truth).sum() / (len(table) + len(truth))


def distance(first: ete3.Tree, second: ete3.Tree) -> float | None:
    """Return the normalised Robinson-Foulds distance of two rooted trees, on shared leaves."""
    shared = set(first.get_leaf_names()) & set(second.get_leaf_names())
    ours, theirs = (
        {
            clade
            for node in tree.traverse()
            if 1 < len(clade := frozenset(node.get_leaf_names()) & shared) < len(shared)
        }
        for tree in (first, second)
    )
    return len(ours ^ theirs) / (len(ours) + len(theirs)) if len(shared) > 3 else None


def cut_down(data: Path, genes: pd.DataFrame) -> dict[str, pd.DataFrame]:
    tables = (pd.read_csv(path, sep="\t", header=None) for path in sorted(data.glob("hits/*")))
    hits, species = pd.concat(tables, ignore_index=True), genes.set_index("gene").species
    target = hits[1].map(species)
    foreign = hits[hits[0].map(species) != target]
    best = foreign.loc[foreign.groupby([foreign[0], target])[11].idxmax()]
    return {
        "no self hits": hits[hits[0] != hits[1]],
        "no same-species hits": foreign,
        "best hits only": best,
    }


def score(data: Path, scratch: Path, cut: bool, seeds: int) -> None:
    trees, out = true_trees(data), scratch / "results"
    truth = true_pairs(trees)
    run(data, out)
    results = orthomend.read_results(out)
    found, right = results.orthologs, is_right(results.orthologs, truth)
    print(
        f"{data.name}: F1 {f1(found, truth):.4f}, "
        f"before editing {f1(results.estimated_graph, truth):.4f}, "
        f"precision {right.mean():.3f}, recall {right.sum() / len(truth):.3f}"
    )
    bands = pd.Series(right).groupby(pd.cut(found.support, BANDS, right=False), observed=True)
    print(
        "  right, by support:",
        ", ".join(f"{band} {part.mean():.2f} of {len(part)}" for band, part in bands),
    )
    owner = {leaf: tree for tree in trees for leaf in tree.get_leaf_names()}
    distances = [
        distance(tree, owner[tree.get_leaf_names()[0]]) for tree in results.gene_trees.values()
    ]
    print(f"  gene trees: mean distance {np.mean([d for d in distances if d is not None]):.3f}")
    if (path := data / "true_species_tree.nwk").exists():
        true_species = ete3.Tree(re.sub(r"\s", "", path.read_text()), format=1)
        print(f"  species tree: distance {distance(results.species_tree, true_species) or 0:.3f}")
    others = []
    for seed in range(1, seeds + 1):
        run(data, out, "--seed", str(seed))
        others.append(f1(orthomend.read_results(out).orthologs, truth))
    if others:
        print(f"  seeds 1 to {seeds}: F1 from {min(others):.4f} to {max(others):.4f}")
    if not cut:
        return
    for name, hits in cut_down(data, results.genes).items():
        hits.to_csv(scratch / "hits.tsv", sep="\t", header=False, index=False)
        run(data, out, hits=scratch / "hits.tsv")
        print(f"  {name}: F1 {f1(orthomend.read_results(out).orthologs, truth):.4f}")
    run(data, out, "--estimator", "best-hit")
    results = orthomend.read_results(out)
    before, after = (f1(table, truth) for table in (results.estimated_graph, results.orthologs))
    print(f"  best-hit estimator: F1 {after:.4f}, before editing {before:.4f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", type=Path)
    parser.add_argument(
        "--cut-down", action="store_true", help="also score tables that lack some hits"
    )
    parser.add_argument("--seeds", type=int, default=0, help="also score this many other seeds")
    arguments = parser.parse_args()
    for folder in arguments.sets:
        with tempfile.TemporaryDirectory() as temporary:
            score(folder, Path(temporary), arguments.cut_down, arguments.seeds)
