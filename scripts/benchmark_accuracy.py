"""Score ortholog pairs, orthogroups and trees against what is known.

    python scripts/benchmark_accuracy.py SET [SET ...] [--cut-down] [--seeds N] [--positions]

A set has hits/ and proteomes/. Its truth is true_trees.tsv, as scripts/simulate.py writes it, or
pillars.tsv and tracks.tsv. A set without hits/ is searched, and has tables of curated pairs in
truth/, or groups.tsv, or both (see truths.py). Its true_species_tree.nwk is given to the run.
"""

import argparse
import re
import tempfile
from pathlib import Path

import ete3
import numpy as np
import pandas as pd
from measuring import ORTHOMEND, run, usage
from truths import Groups, Listed, Pillars, Trees, Truth, pairs_of

import orthomend

BANDS = [0, 0.45, 0.7, 0.9, 0.99, 1.001]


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


def headline(name: str, truth: Truth, out: Path, seconds: float) -> None:
    results = orthomend.read_results(out)
    right = truth.is_right(truth.scored(results.orthologs))
    edited = results.families[results.families.cost > 0]
    print(
        f"{name}: F1 {truth.f1(results.orthologs):.4f}, "
        f"before editing {truth.f1(results.estimated_graph):.4f}, "
        f"precision {right.mean():.3f}, recall {right.sum() / len(truth.pairs):.3f}, "
        f"groups {truth.group_f(results.genes):.4f}, "
        f"proved {edited.optimal.sum()} of {len(edited)}, {seconds:.0f} CPU s"
    )
    if isinstance(truth, Pillars):
        share = truth.tracks(pairs_of(results.orthologs))
        print(f"    tracks: {share.ortholog:.3f} of orthologs, {share.paralog:.3f} of paralogs")
        print(f"    copies dated to the genome duplication: {truth.dated(out):.3f}")


def by_support(truth: Truth, orthologs: pd.DataFrame) -> None:
    found = truth.scored(orthologs)
    right = pd.Series(truth.is_right(found), found.index)
    bands = right.groupby(pd.cut(found.support, BANDS, right=False), observed=True)
    print(
        "  right, by support:",
        ", ".join(f"{band} {part.mean():.2f} of {len(part)}" for band, part in bands),
    )


def details(data: Path, truth: Truth, out: Path) -> None:
    results = orthomend.read_results(out)
    by_support(truth, results.orthologs)
    if isinstance(truth, Trees):
        distances = [
            distance(tree, truth.trees[truth.group[first]])
            for tree in results.gene_trees.values()
            if (first := tree.get_leaf_names()[0]) in truth.group
        ]
        print(f"  gene trees: mean distance {np.mean([d for d in distances if d is not None]):.3f}")
    if (path := data / "true_species_tree.nwk").exists():
        true_species = ete3.Tree(re.sub(r"\s", "", path.read_text()), format=1)
        print(f"  species tree: distance {distance(results.species_tree, true_species) or 0:.3f}")


def shuffled(positions: Path, path: Path) -> Path:
    """Deal each species' places out to its genes anew."""
    table, chance = pd.read_csv(positions, sep="\t", dtype=str), np.random.default_rng(0)
    table["gene"] = table.groupby("species").gene.transform(chance.permutation)
    table.to_csv(path, sep="\t", index=False)
    return path


def curated(data: Path, out: Path) -> None:
    results = orthomend.read_results(out)
    for path in sorted(data.glob("truth/*.tsv")):
        truth = Listed(path, results.genes.set_index("gene").species)
        print(
            f"{data.name}, {path.stem}: F1 {truth.f1(results.orthologs):.4f}, "
            f"before editing {truth.f1(results.estimated_graph):.4f}"
        )
        by_support(truth, results.orthologs)
    if (data / "groups.tsv").exists():
        print(f"{data.name}: groups {Groups(data).group_f(results.genes):.4f}")


def search_and_score(data: Path, out: Path) -> None:
    tree = data / "true_species_tree.nwk"
    inputs = ["--proteomes", data / "proteomes", *["--species-tree", tree] * tree.exists()]
    usage([*ORTHOMEND, "run", *inputs, "--out", out])
    curated(data, out)


def score(data: Path, scratch: Path, wanted: argparse.Namespace) -> None:
    truth = Pillars(data) if (data / "pillars.tsv").exists() else Trees(data)
    out = scratch / "results"
    headline(data.name, truth, out, run(data, out).cpu_seconds)
    details(data, truth, out)
    first = orthomend.read_results(out)
    pairs, genes = set(pairs_of(first.orthologs)), first.genes
    for seed in range(1, wanted.seeds + 1):
        run(data, out, "--seed", str(seed))
        other = orthomend.read_results(out).orthologs
        changed = len(pairs ^ set(pairs_of(other))) / len(pairs)
        print(f"  seed {seed}: F1 {truth.f1(other):.4f}, {changed:.2%} of the pairs added or lost")
    if wanted.positions and (given := data / "positions.tsv").exists():
        for name, path in ("positions", given), ("shuffled", shuffled(given, scratch / "mix.tsv")):
            used = run(data, scratch / name, "--positions", str(path))
            headline(f"  {name}", truth, scratch / name, used.cpu_seconds)
    if wanted.cut_down:
        for name, hits in cut_down(data, genes).items():
            hits.to_csv(scratch / "hits.tsv", sep="\t", header=False, index=False)
            run(data, out, hits=scratch / "hits.tsv")
            print(f"  {name}: F1 {truth.f1(orthomend.read_results(out).orthologs):.4f}")
        used = run(data, out, "--estimator", "best-hit")
        headline("  best-hit estimator", truth, out, used.cpu_seconds)
        graph = orthomend.read_results(out).estimated_graph[["gene_a", "gene_b"]]
        graph.to_csv(scratch / "graph.tsv", sep="\t", index=False)
        inputs = ["--graph", scratch / "graph.tsv", "--proteomes", data / "proteomes"]
        used = usage([*ORTHOMEND, "run", *inputs, "--out", out])
        headline("  its graph alone", truth, out, used.cpu_seconds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", type=Path)
    parser.add_argument(
        "--cut-down", action="store_true", help="also score tables that lack some hits"
    )
    parser.add_argument("--seeds", type=int, default=0, help="also score this many other seeds")
    parser.add_argument("--positions", action="store_true", help="also score with gene order")
    arguments = parser.parse_args()
    for folder in arguments.sets:
        with tempfile.TemporaryDirectory() as temporary:
            if (folder / "hits").exists():
                score(folder, Path(temporary), arguments)
            else:
                search_and_score(folder, Path(temporary))
