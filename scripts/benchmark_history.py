"""Score transfers, duplications and ancestral gene counts against a known history.

    python scripts/benchmark_history.py SET [SET ...]

A set is a folder as scripts/simulate.py writes it. Ancestral counts are scored where it has
true_ancestors.tsv. That run is given the true species tree, since Wagner parsimony gets it too.
A set with no true_trees.tsv is only timed.
"""

import argparse
import tempfile
from collections import Counter
from itertools import product
from pathlib import Path

import ete3
import networkx as nx
import numpy as np
import pandas as pd
from measuring import record, run
from truths import Trees, pairs_of

import orthomend
from orthomend.views.reader import Results

Clade = frozenset[str]


def nodes_named(trees: list[ete3.Tree], event: str) -> list[ete3.Tree]:
    return [node for tree in trees for node in tree.traverse() if node.name == event]


def clades(results: Results) -> dict[str, Clade]:
    nodes = results.species_tree.traverse()
    return {getattr(node, "N", node.name): frozenset(node.get_leaf_names()) for node in nodes}


def transfers(trees: list[ete3.Tree], results: Results) -> str:
    species, branches = results.genes.set_index("gene").species.to_dict(), results.branches
    truth = {
        frozenset((a, b))
        for node in nodes_named(trees, "H")
        for a, b in product(*(child.get_leaf_names() for child in node.children))
        if species[a] != species[b]
    }
    if not truth:
        called = branches.transfers_in.sum()
        share = called / branches.duplications.sum()
        return f"false transfers: {called}, {share:.1%} of the duplications"
    right, called = len(truth.intersection(pairs_of(results.xenologs))), len(results.xenologs)
    hidden = len(truth.intersection(pairs_of(results.orthologs)))
    return (
        f"xenologs: F1 {2 * right / (called + len(truth)):.3f}, "
        f"precision {right / max(called, 1):.3f}, recall {right / len(truth):.3f}; "
        f"{hidden / len(truth):.0%} of them are called orthologs"
    )


def directions(trees: list[ete3.Tree], results: Results) -> str:
    """In the simulated genomes, the second child of a transfer is the one that left."""
    left = {
        frozenset((a, b)): b
        for node in nodes_named(trees, "H")
        for a, b in product(*(child.get_leaf_names() for child in node.children))
    }
    below, species = clades(results), results.genes.set_index("gene").species.to_dict()
    right = [
        species[left[pair]] in below[row.recipient]
        for row in results.xenologs.itertuples()
        if (pair := frozenset((row.gene_a, row.gene_b))) in left
    ]
    return f"true xenologs whose transfer goes the right way: {np.mean(right):.0%}"


def duplications(trees: list[ete3.Tree], species_tree: ete3.Tree, results: Results) -> str:
    """A true duplication lies above the last common ancestor of its genes' species."""
    species = results.genes.set_index("gene").species.to_dict()
    known = sorted((frozenset(node.get_leaf_names()) for node in species_tree.traverse()), key=len)
    truth: Counter[Clade] = Counter()
    for node in nodes_named(trees, "D"):
        below = {species[gene] for gene in node.get_leaf_names()}
        truth[next(clade for clade in known if below <= clade)] += 1
    rows = results.branches
    called = dict(zip(rows.branch.map(clades(results)), rows.duplications, strict=True))
    error = sum(abs(truth[clade] - called.get(clade, 0)) for clade in {*truth, *called})
    return f"duplications by branch: error {error / truth.total():.3f}"


def wagner(tree: ete3.Tree, today: pd.DataFrame, fewest: bool) -> dict[Clade, np.ndarray]:
    """Return each ancestor's counts that need the least change. Ties go to the fewest or most."""
    sizes = np.arange(today.to_numpy().max() + 1)[:: 1 if fewest else -1]
    change, cost = abs(sizes[:, None] - sizes), {}
    for node in tree.traverse("postorder"):
        if node.is_leaf():
            cost[node] = np.where(today[node.name].to_numpy()[:, None] == sizes, 0, np.inf)
        else:
            below = [(cost[child][:, None] + change).min(axis=2) for child in node.children]
            cost[node] = np.sum(below, axis=0)
    chosen = {tree: cost[tree].argmin(axis=1)}
    for node in tree.iter_descendants("preorder"):
        chosen[node] = (cost[node] + change[chosen[node.up]]).argmin(axis=1)
    return {
        frozenset(n.get_leaf_names()): sizes[index] for n, index in chosen.items() if n.children
    }


def ancestors(data: Path, trees: list[ete3.Tree], tree: ete3.Tree, results: Results) -> str:
    """True families and homolog groups are compared in the least sets that hold both whole."""
    genes = results.genes.set_index("gene")
    family = pd.Series(genes.index, genes.index)
    family.update({leaf: own[0] for own in map(ete3.Tree.get_leaf_names, trees) for leaf in own})
    parts = nx.connected_components(nx.Graph(zip(family, genes.homolog_group, strict=True)))
    unit = {name: number for number, part in enumerate(parts) for name in part}
    rows = pd.read_csv(data / "true_ancestors.tsv", sep="\t")
    keys = [
        rows.family_of.map(family).map(unit),
        rows.species.map(lambda s: frozenset(s.split(","))),
    ]
    truth = pd.DataFrame(
        {
            clade: part.genes.groupby(keys[0]).sum()
            for clade, part in rows.groupby(keys[1], sort=False)
        }
    )
    truth = truth.reindex(sorted(set(unit.values()))).fillna(0)

    def errors(counts: pd.DataFrame) -> np.ndarray:
        wrong = counts.groupby(unit).sum()[truth.columns].to_numpy() - truth.to_numpy()
        return np.array([abs(wrong).sum(), abs(wrong.sum(axis=0)).sum()]) / truth.to_numpy().sum()

    ours = errors(
        results.ancestral_counts.set_index("homolog_group").rename(columns=clades(results))
    )
    today = pd.crosstab(family, genes.species)
    theirs = np.minimum(
        *(errors(pd.DataFrame(wagner(tree, today, tie), today.index)) for tie in (True, False))
    )
    return (
        f"ancestral counts: error by group {ours[0]:.1%} (Wagner {theirs[0]:.1%}), "
        f"of whole genomes {ours[1]:.1%} (Wagner {theirs[1]:.1%})"
    )


def scores(data: Path, out: Path) -> list[str]:
    results, seconds = orthomend.read_results(out), record(out)["timings"]
    if not (data / "true_trees.tsv").exists():
        added = seconds["history"] / (sum(seconds.values()) - seconds["history"])
        return [f"transfers: {results.branches.transfers_in.sum()}; time added: {added:.0%}"]
    trees = Trees(data).trees
    species_tree = ete3.Tree(str(data / "true_species_tree.nwk"))
    lines = [transfers(trees, results)]
    if (data / "true_ancestors.tsv").exists():
        lines += [directions(trees, results)] if nodes_named(trees, "H") else []
        lines.append(ancestors(data, trees, species_tree, results))
    elif not nodes_named(trees, "H"):
        lines.append(duplications(trees, species_tree, results))
    return lines


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", type=Path)
    for folder in parser.parse_args().sets:
        with tempfile.TemporaryDirectory() as temporary:
            options = []
            if (folder / "true_ancestors.tsv").exists():
                options += ["--species-tree", str(folder / "true_species_tree.nwk")]
            if (folder / "positions.tsv").exists():
                options += ["--positions", str(folder / "positions.tsv")]
            run(folder, Path(temporary), *options)
            print(folder.name, *scores(folder, Path(temporary)), sep="\n  ", flush=True)
