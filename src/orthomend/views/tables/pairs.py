"""The rows of the pair tables, from the pairs of the families' stand-ins.

A run writes its tables with this, and so does whoever asks for pairs after ``--no-pair-tables``.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from orthomend.formats.tsv import Column, formatted, lines, number_text, share_text, strings
from orthomend.model.calls import FamilyCalls, pair_index
from orthomend.store.layout import HOMEOLOGS
from orthomend.store.study import Study

_BATCH = 300_000  # pairs
_RELATIONS = ["1:1", "1:n", "m:n"]


class Pairs(NamedTuple):
    """Pairs of genes, by family, ``a`` and ``b``. Each is an edge, a pair of orthologs or both.

    Homeologs count as orthologs here.
    """

    family: np.ndarray
    a: np.ndarray
    b: np.ndarray
    edge: np.ndarray
    ortholog: np.ndarray
    support: np.ndarray
    cost: np.ndarray
    merge: np.ndarray


class PairRows:
    """Genes are sorted by species. ``chosen`` marks the species whose pairs are wanted."""

    def __init__(self, study: Study, chosen: np.ndarray | None = None) -> None:
        self._study = study
        self._species = study.genes.species
        self._names = strings(study.genes.species_names)
        self._chosen = chosen
        self._has_subgenomes = study.tips.is_subgenome.any()

    def batches(self, families: Iterable[int]) -> Iterator[Pairs]:
        held: list[Pairs] = []
        count = 0
        for family in families:
            for block in self._blocks(family, self._study.calls(family)):
                held.append(block)
                count += len(block.a) + 100
                if count > _BATCH:
                    yield Pairs(*map(np.concatenate, zip(*held, strict=True)))
                    held, count = [], 0
        if held:
            yield Pairs(*map(np.concatenate, zip(*held, strict=True)))

    def _blocks(self, number: int, family: FamilyCalls) -> Iterator[Pairs]:
        """A block has all pairs that start in some species, so that it can tell their relations."""
        genes, module = self._study.twins.expand(family.genes)
        m, values = len(family.genes), self._values(family, len(genes))
        if self._chosen is not None:
            wanted = self._chosen[self._species[genes]]
            genes, module = genes[wanted], module[wanted]
        own, n = self._species[genes], len(genes)
        listed = values[0] | values[1]
        starts = np.searchsorted(own, own[:: _BATCH // (n + 1) + 1]).tolist()
        for first, last in pairwise([*dict.fromkeys(starts), n]):
            apart = own[first:last, None] < own
            if self._has_subgenomes:
                tip = self._study.tips.of_gene[genes]
                apart = (tip[first:last, None] != tip) & (genes[first:last, None] < genes)
            i, j = apart.nonzero()
            i += first
            low, high = np.minimum(module[i], module[j]), np.maximum(module[i], module[j])
            where = np.where(low < high, pair_index(low, high, m), -1)
            kept = listed[where]
            where = where[kept]
            numbers = np.full(len(where), number, np.int32)
            yield Pairs(numbers, genes[i[kept]], genes[j[kept]], *(v[where] for v in values))

    def _values(self, family: FamilyCalls, genes: int) -> list[np.ndarray]:
        """Return the last five fields of ``Pairs`` for two modules, and at the end for one.

        Twins are never parted, so their pairs have no cost. They get the family's highest.
        """
        merge = np.zeros(len(family.edge) + 1, np.int32)
        merge[:-1][family.edge != family.ortholog] = family.edit_merge + 1
        fields = family.edge, family.ortholog, family.support, family.cost
        edge, ortholog, support, cost = (np.concatenate([f, np.ones(1, f.dtype)]) for f in fields)
        if genes > len(family.genes) > 1:
            sizes = self._study.twins.size[family.genes]
            i, j = np.triu_indices(len(sizes), 1)
            cost[:-1] = family.cost / (sizes[i] * sizes[j])
            cost[-1] = cost[:-1][family.edge].max()
        return [edge, ortholog, support, cost, merge]

    def lines(self, table: str, pairs: Pairs) -> Iterator[pa.Array]:
        """Return the lines that one of ``layout.PAIR_TABLES``, or HOMEOLOGS, has for them."""
        edge, ortholog = pairs.edge, pairs.ortholog
        rows = edge if table == "estimated_graph.tsv" else edge != ortholog
        if table in ("orthologs.tsv", HOMEOLOGS):
            rows = ortholog
            if self._has_subgenomes:
                within = self._species[pairs.a] == self._species[pairs.b]
                rows = ortholog & (within == (table == HOMEOLOGS))
        a, b, family = pairs.a[rows], pairs.b[rows], pairs.family[rows]
        if table == "orthologs.tsv":
            more = [formatted(pairs.support[rows], share_text), self._relations(a, b)]
            more.append(self._syntenic(a, b))
        elif table == HOMEOLOGS:
            tips = self._study.tips
            more = [formatted(pairs.support[rows], share_text)]
            more += [(strings(tips.names), tips.of_gene[genes]) for genes in (a, b)]
            more.append(self._syntenic(a, b))
        elif table == "estimated_graph.tsv":
            more = [formatted(pairs.cost[rows], number_text)]
        else:
            more = [
                (strings(["add", "remove"]), edge[rows].astype(np.int8)),
                formatted(pairs.cost[rows], number_text),
                formatted(pairs.support[rows], share_text),
                formatted(pairs.merge[rows], str),
            ]
        ids = [(self._study.genes.ids, genes) for genes in (a, b)]
        species = [(self._names, self._species[genes]) for genes in (a, b)]
        return lines(*ids, *species, formatted(family, self._study.family_name), *more)

    def _syntenic(self, a: np.ndarray, b: np.ndarray) -> Column:
        if self._study.order is None:
            return strings([""]), np.zeros(len(a), np.int8)
        from orthomend.phylo.syntenic import syntenic

        return strings(["false", "true", ""]), syntenic(self._study.order, a, b)

    def _relations(self, a: np.ndarray, b: np.ndarray) -> Column:
        """Count, for each end of a pair, its orthologs in the other's species; pieces once."""
        several = np.zeros(len(a), np.int8)
        for own, other in ((a, b), (b, a)):
            keys = pa.array(own * len(self._names) + self._species[other])
            code = keys.dictionary_encode().indices.to_numpy()
            several += np.bincount(code, self._study.counted[other])[code] > 1
        return strings(_RELATIONS), several


def homeolog_lines(study: Study) -> Iterator[pa.Array]:
    chosen = np.bincount(study.tips.species) > 1
    rows = PairRows(study, chosen)
    family = study.placement.family[chosen[study.genes.species]]
    for pairs in rows.batches(np.flatnonzero(np.bincount(family[family >= 0]) > 1).tolist()):
        yield from rows.lines(HOMEOLOGS, pairs)
