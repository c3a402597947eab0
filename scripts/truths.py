"""What is known of a data set, and how results score against it."""

from collections.abc import Iterable
from itertools import combinations, product
from pathlib import Path

import ete3
import numpy as np
import pandas as pd

Pair = frozenset[str]


def pairs_of(table: pd.DataFrame) -> list[Pair]:
    return list(map(frozenset, zip(table.gene_a, table.gene_b, strict=True)))


class Truth:
    """True pairs, and the true group of each gene that has one."""

    pairs: set[Pair]
    group: pd.Series

    def scored(self, table: pd.DataFrame) -> pd.DataFrame:
        """Return the called pairs about which something is known."""
        return table

    def is_right(self, table: pd.DataFrame) -> np.ndarray:
        return np.array([pair in self.pairs for pair in pairs_of(table)], bool)

    def f1(self, table: pd.DataFrame) -> float:
        right = self.is_right(self.scored(table))
        return 2 * right.sum() / (len(right) + len(self.pairs))

    def group_f(self, genes: pd.DataFrame) -> float:
        """Orthobench's measure: the F of pairs in groups, with a true group's pairs weighted by one
        over its size less one. A gene with no orthogroup is a group of its own."""
        true = self.group[self.group.duplicated(keep=False)]
        ours = genes.set_index("gene").orthogroup.reindex(true.index).fillna("")
        ours = ours.where(ours != "", "gene " + true.index.to_series())
        cells = pd.DataFrame({"true": true, "ours": ours}).value_counts().reset_index(name="both")
        size, found = (cells.groupby(side).both.transform("sum") for side in ("true", "ours"))
        weight = cells.both / (size - 1)
        right, missed = weight @ (cells.both - 1) / 2, weight @ (size - cells.both) / 2
        return 2 * right / (2 * right + missed + weight @ (found - cells.both))


class Trees(Truth):
    """true_trees.tsv: a name and a gene tree on each line, with its speciations named S."""

    def __init__(self, data: Path) -> None:
        rows = (data / "true_trees.tsv").read_text().splitlines()
        self.trees = [ete3.Tree(row.split("\t")[1], format=1) for row in rows]
        self.pairs = set()
        for node in (node for tree in self.trees for node in tree.traverse() if node.name == "S"):
            for left, right in combinations([child.get_leaf_names() for child in node.children], 2):
                self.pairs.update(map(frozenset, product(left, right)))
        self.group = pd.Series(
            {gene: i for i, tree in enumerate(self.trees) for gene in tree.get_leaf_names()}
        )


class Listed(Truth):
    """A table of curated pairs. With the columns ``gene ortholog`` it has all orthologs of its
    genes in one other species. With ``gene_a gene_b relation`` it speaks only of its own rows."""

    def __init__(self, path: Path, species: pd.Series) -> None:
        rows = pd.read_csv(path, sep="\t", dtype=str)
        self._known: set[Pair] = set()
        self._settled: set[tuple[str, str]] = set()
        if "relation" in rows:
            self._known = set(pairs_of(rows))
            self.pairs = set(pairs_of(rows[rows.relation == "ortholog"]))
        else:
            self._settled = set(zip(rows.gene, rows.ortholog.map(species), strict=True))
            self.pairs = set(map(frozenset, zip(rows.gene, rows.ortholog, strict=True)))

    def scored(self, table: pd.DataFrame) -> pd.DataFrame:
        rows = zip(table.gene_a, table.gene_b, table.species_a, table.species_b, strict=True)
        known = [
            frozenset((a, b)) in self._known or not self._settled.isdisjoint([(a, t), (b, s)])
            for a, b, s, t in rows
        ]
        return table[np.array(known, bool)]


class Groups(Truth):
    """groups.tsv has the columns ``group`` and ``gene``."""

    def __init__(self, data: Path) -> None:
        self.group = pd.read_csv(data / "groups.tsv", sep="\t", dtype=str).set_index("gene").group


class Pillars(Truth):
    """pillars.tsv has each gene's locus in the ancestor of species, some of which share a genome
    duplication. Between those, tracks.tsv says which copies are orthologs; pillars cannot."""

    def __init__(self, data: Path) -> None:
        genes = pd.read_csv(data / "pillars.tsv", sep="\t", index_col="gene")
        self._tracks = pd.read_csv(data / "tracks.tsv", sep="\t")
        self._doubled = set(genes.species[[*self._tracks.gene_a, *self._tracks.gene_b]])
        genes = genes[genes.ancestor.notna() | genes.pillar.duplicated(keep=False)]
        genes = genes[~genes.index.duplicated()]  # A few genes are listed at two loci.
        self.group, self._species = genes.pillar, genes.species
        self._single = set(genes.index[~genes.species.isin(self._doubled)])
        members = genes.groupby("pillar").groups.values()
        within = [pair for names in members for pair in combinations(names, 2)]
        self.pairs = set(pairs_of(self.scored(pd.DataFrame(within, columns=["gene_a", "gene_b"]))))

    def scored(self, table: pd.DataFrame) -> pd.DataFrame:
        first, second = table.gene_a.map(self._species), table.gene_b.map(self._species)
        single = table.gene_a.isin(self._single) | table.gene_b.isin(self._single)
        return table[first.notna() & second.notna() & (first != second) & single]

    def tracks(self, called: Iterable[Pair]) -> pd.Series:
        """Return the shares of the ortholog and of the paralog pairs that are called."""
        found = set(called)
        hit = pd.Series([pair in found for pair in pairs_of(self._tracks)])
        return hit.groupby(self._tracks.relation).mean()

    def dated(self, out: Path) -> float:
        """Return the share of the pairs of one species and pillar that meet at a duplication on
        the branch above the species with the doubled genome."""
        tree = ete3.Tree((out / "species_tree.nwk").read_text())
        rows = pd.read_csv(out / "duplications.tsv", sep="\t")
        rows = rows[rows.branch == tree.get_common_ancestor(sorted(self._doubled)).N]
        sides = zip(rows.side_a.str.split(", "), rows.side_b.str.split(", "), strict=True)
        found = {frozenset(pair) for a, b in sides for pair in product(a, b)}
        genes = self.group[self._species.isin(self._doubled)]
        copies = genes.groupby([genes, self._species[genes.index]]).groups.values()
        pairs = [frozenset(pair) for own in copies for pair in combinations(own, 2)]
        return sum(pair in found for pair in pairs) / len(pairs)
