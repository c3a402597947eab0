"""One tree for each homolog group, from its families' gene trees and its lone genes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.base.buckets import BucketReader
from orthomend.base.job import Job
from orthomend.group.records import PAIR, Grouping
from orthomend.history.forest import GENE, JOIN, PARALLEL, SERIES, Forest
from orthomend.model.genes import Genes
from orthomend.phylo.linkage import join_linked
from orthomend.resolve.records import Resolved


class Joined(NamedTuple):
    """Homolog groups are numbered from the largest down, then by first gene."""

    forest: Forest
    roots: np.ndarray  # of each homolog group
    homolog_group: np.ndarray  # of each gene, or -1
    family: np.ndarray  # of each gene, or -1


def join_trees(job: Job, catalogue: Genes) -> Joined:
    """Join twins, then the parts of each group by their hits, and then the groups."""
    grouping, count = Grouping.load(job.output("group")), len(catalogue)
    head = np.where(grouping.stand_in >= 0, grouping.stand_in, np.arange(count))
    builder, kept = _Builder(catalogue.species), np.flatnonzero(catalogue.isoform_of < 0)
    for folder in job.outputs("resolve"):
        builder.add_families(Resolved.load(folder))
    builder.join_all(kept, head[kept])
    part = builder.parts()
    reader = BucketReader([job.output("group") / "pairs.bin"], PAIR)
    for shard in range(job.settings.shards):
        for a, b in _joins_within_groups(reader.read(shard), part):
            builder.join(a, b, 1.0)
    grouped = kept[grouping.group[head[kept]] >= 0]
    builder.join_all(grouped, grouping.group[head[grouped]])
    for a, b, _ in grouping.joins.tolist():
        builder.join(a, b)
    _, first, label, size = np.unique(
        builder.parts()[kept], return_index=True, return_inverse=True, return_counts=True
    )
    ranked, number = np.lexsort((first, -size)), np.full(count, -1, np.int32)
    number[kept] = np.argsort(ranked)[label]
    roots = builder.root[builder.parts()[kept[first[ranked]]]]
    return Joined(builder.forest, roots, number, builder.family)


def _joins_within_groups(pairs: np.ndarray, part: np.ndarray) -> Iterator[tuple[int, int]]:
    a, b = part[pairs["a"]], part[pairs["b"]]
    across = np.flatnonzero((a != b) & ~np.isnan(pairs["value"]))
    key = np.minimum(a, b)[across] * len(part) + np.maximum(a, b)[across]
    order = np.lexsort((pairs["value"][across], key))
    keys, link, hits = np.unique(key[order], return_inverse=True, return_counts=True)
    distance = np.bincount(link, pairs["value"][across][order]) / hits
    for first, second, _ in join_linked(keys // len(part), keys % len(part), distance, 0).tolist():
        yield first, second


class _Builder:
    """A forest that grows. Each tree so far is a part, which is named by its first gene."""

    def __init__(self, species: np.ndarray) -> None:
        count, room = len(species), 2 * len(species)
        self.forest = Forest(
            np.full((room, 2), -1, np.int32),
            np.full(room, GENE, np.int8),
            np.concatenate([species, np.full(count, -1)]).astype(np.int32),
            np.ones(room, np.float32),
            np.zeros((room, 2), np.float32),
            np.full((room, 2), -1, np.int32),
        )
        self.family, self.root = np.full(count, -1, np.int32), np.arange(count, dtype=np.int32)
        self._above, self._made = np.arange(count), count

    def add_families(self, resolved: Resolved) -> None:
        forest, genes = self.forest, resolved.genes
        self.family[genes] = resolved.family
        start = np.flatnonzero(np.diff(resolved.family, prepend=-1))
        size = np.diff(start, append=len(genes))
        inner = self._made + offsets(size - 1)
        own = np.repeat(np.arange(len(size)), 2 * (size - 1))
        local, new = resolved.children, slice(self._made, inner[-1])
        leaf = genes[start[own] + np.minimum(local, size[own] - 1)]
        nodes = np.where(local < size[own], leaf, inner[own] + local - size[own])
        forest.children[new] = nodes.reshape(-1, 2)
        forest.kind[new] = np.where(resolved.speciation, SERIES, PARALLEL)
        forest.support[new], forest.place[new] = resolved.support, resolved.date
        forest.odds[new] = 1
        self._above[genes], self.root[genes[start]] = np.repeat(genes[start], size), inner[1:] - 1
        self._made = int(inner[-1])

    def parts(self) -> np.ndarray:
        """Return each gene's part."""
        while not np.array_equal(self._above, higher := self._above[self._above]):
            self._above = higher
        return self._above.copy()

    def join(self, a: int, b: int, odds: float = 0.0) -> None:
        """Put the trees of two genes under a new node."""
        a, b = sorted(map(self._part, (a, b)))
        if a != b:
            node, self._made = self._made, self._made + 1
            self.forest.children[node] = self.root[a], self.root[b]
            self.forest.kind[node], self.forest.odds[node] = JOIN, odds
            self._above[b], self.root[a] = a, node

    def _part(self, gene: int) -> int:
        while (above := self._above[gene]) != gene:
            self._above[gene], gene = self._above[above], above
        return gene

    def join_all(self, genes: np.ndarray, label: np.ndarray) -> None:
        """Join the parts that have the same label in a balanced tree, for want of distances."""
        count = len(self.root)
        label, part = np.divmod(
            np.unique(label.astype(np.int64) * count + self.parts()[genes]), count
        )
        rank = np.arange(len(part)) - np.searchsorted(label, label)
        later = np.flatnonzero(rank)
        step = rank[later] & -rank[later]
        order = np.argsort(step, kind="stable")
        for a, b in zip(
            part[later - step][order].tolist(), part[later][order].tolist(), strict=True
        ):
            self.join(a, b)
