"""One tree for each homolog group, from its families' gene trees and its lone genes."""

from collections.abc import Iterable

import numpy as np

from orthomend.base.arrays import by_size
from orthomend.base.components import Components
from orthomend.history.draft import GENE, JOIN, PARALLEL, SERIES, Draft
from orthomend.history.former import are_together
from orthomend.model.forest import ANCIENT, PLAIN, REMOTE, SPECIATION, Forest
from orthomend.model.genes import Genes
from orthomend.model.groups import Grouping
from orthomend.phylo.linkage import join_linked


class Builder:
    """A forest that grows from the gene trees. Each tree so far is named by its first gene."""

    def __init__(self, genes: Genes, trees: Forest) -> None:
        count, room = len(genes), 2 * len(genes)
        self.draft = Draft(
            np.full((room, 2), -1, np.int32),
            np.full(room, GENE, np.int8),
            np.concatenate([genes.species, np.full(count, -1)]).astype(np.int32),
            np.ones(room, np.float32),
            np.zeros((room, 2), np.float32),
            np.full((room, 2), -1, np.int32),
        )
        self.note = np.full(room, PLAIN, np.int8)
        self.distance = np.full(room, np.nan, np.float32)  # between the two sides of a join
        inner = np.flatnonzero(trees.gene < 0)
        self.node = trees.gene.copy()  # what each node of the gene trees is in the draft
        self.node[inner] = count + np.arange(len(inner))
        self._made = count + len(inner)
        self._kept = genes.isoform_of < 0
        self._root = np.arange(count, dtype=np.int32)
        self._trees = Components(count)
        self._add(trees, inner)

    def _add(self, trees: Forest, inner: np.ndarray) -> None:
        draft, new = self.draft, self.node[inner]
        series = trees.event[inner] == SPECIATION
        draft.children[new] = self.node[np.column_stack([inner + 1, trees.ends[inner + 1]])]
        draft.kind[new] = np.where(series, SERIES, PARALLEL)
        draft.place[new] = np.where(series, -1, trees.branch[inner])
        draft.support[new] = trees.support[inner]
        draft.odds[new] = 1
        first = first_genes(trees)
        self._trees.join(trees.genes(), first[trees.tree_numbers()[trees.gene >= 0]])
        self._root[first] = self.node[trees.start[:-1]]

    def join_homologs(
        self,
        grouping: Grouping,
        part: np.ndarray,
        shards: Iterable[np.ndarray],
        former: np.ndarray | None = None,
    ) -> None:
        """Join twins, then each part of a group, then its parts, and then the groups.

        ``shards`` have the PAIR records within groups, by whose distances the order is chosen. The
        genes of a ``former`` orthogroup are joined before all others of their group.
        """
        head = np.where(grouping.stand_in >= 0, grouping.stand_in, np.arange(len(part)))
        self._join_all(head, PLAIN)
        for pairs in shards:
            inside = part[pairs["a"]] == part[pairs["b"]]
            if former is not None:
                together = are_together(pairs, inside, former)
                self._join_closest(pairs[together & inside], PLAIN)
                self._join_closest(pairs[together & ~inside], ANCIENT)
            self._join_closest(pairs[inside], PLAIN)
            self._join_all(_only(part, pairs), PLAIN)
            self._join_closest(pairs[~inside], ANCIENT)
        self._join_all(grouping.group, ANCIENT)
        self._join(grouping.joins["a"], grouping.joins["b"], REMOTE, grouping.joins["distance"])

    def homolog_groups(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each gene's homolog group or -1, and the root of each."""
        label = self._trees.labels()
        number = by_size(label, self._kept)
        roots = np.empty(number.max() + 1, np.int32)
        roots[number[self._kept]] = self._root[label[self._kept]]
        return number, roots

    def _join(
        self, a: np.ndarray, b: np.ndarray, note: int, distance: np.ndarray | None = None
    ) -> None:
        """Put the trees of each two genes under a new node."""
        joined = self._trees.join(a, b)
        before = self._made
        for first, later in joined[:, joined[0] >= 0].T.tolist():
            self.draft.children[self._made] = self._root[first], self._root[later]
            self._root[first] = self._made
            self._made += 1
        new = slice(before, self._made)
        self.draft.kind[new] = JOIN
        self.draft.odds[new] = note == PLAIN
        self.note[new] = note
        if distance is not None:
            self.distance[new] = distance[joined[0] >= 0]

    def _join_closest(self, pairs: np.ndarray, note: int) -> None:
        """Join trees by average linkage on the pairs between them."""
        tree = self._trees.labels()
        a, b = tree[pairs["a"]], tree[pairs["b"]]
        across = np.flatnonzero((a != b) & ~np.isnan(pairs["value"]))
        key = np.minimum(a, b)[across] * len(tree) + np.maximum(a, b)[across]
        order = np.lexsort((pairs["value"][across], key))
        keys, link, hits = np.unique(key[order], return_inverse=True, return_counts=True)
        distance = np.bincount(link, pairs["value"][across][order]) / hits
        joins = join_linked(keys // len(tree), keys % len(tree), distance, 0)
        self._join(joins["a"], joins["b"], note, joins["distance"])

    def _join_all(self, label: np.ndarray, note: int) -> None:
        """Join the trees whose genes share a label as a balanced tree, for want of distances."""
        count = len(label)
        genes = np.flatnonzero(self._kept & (label >= 0))
        keys = np.unique(label[genes].astype(np.int64) * count + self._trees.labels()[genes])
        label, tree = np.divmod(keys, count)
        rank = np.arange(len(tree)) - np.searchsorted(label, label)
        later = np.flatnonzero(rank)
        step = rank[later] & -rank[later]
        order = np.argsort(step, kind="stable")
        self._join(tree[later - step][order], tree[later][order], note)


def first_genes(trees: Forest) -> np.ndarray:
    """Return the lowest gene of each tree."""
    genes = np.where(trees.gene >= 0, trees.gene, np.iinfo(np.int32).max)
    return np.minimum.reduceat(genes, trees.start[:-1])


def _only(label: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """Keep the labels of the genes that are in some pairs."""
    kept = np.full_like(label, -1)
    for end in "ab":
        kept[pairs[end]] = label[pairs[end]]
    return kept
