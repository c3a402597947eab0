"""The rows of the pair tables, from the pairs of the families' stand-ins.

A run writes its tables with this, and so does whoever asks for pairs after ``--no-pair-tables``.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from orthomend.formats.tsv import Column, formatted, lines, number_text, share_text, strings
from orthomend.model.twins import Twins
from orthomend.store.layout import family_name
from orthomend.views.gene_order import GeneOrder

_BATCH = 300_000  # pairs
_RELATIONS = ["1:1", "1:n", "m:n"]


class Quotient(NamedTuple):
    """A family before its twins are put back. Its pairs are ordered as by ``np.triu_indices``."""

    number: int
    heads: np.ndarray
    edge: np.ndarray
    ortholog: np.ndarray
    support: np.ndarray
    cost: np.ndarray  # the total over all pairs of the two modules
    edit_merge: np.ndarray  # for each flipped pair

    @classmethod
    def of_one_module(cls, number: int, head: int) -> "Quotient":
        flags, values = np.empty(0, np.bool_), np.empty(0, np.float32)
        return cls(number, np.array([head]), flags, flags, values, values, np.empty(0, np.int32))


class Pairs(NamedTuple):
    """Pairs of genes, by family, ``a`` and ``b``. Each is an edge, a pair of orthologs or both."""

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

    def __init__(
        self,
        ids: pa.Array,
        species: np.ndarray,
        species_names: list[str],
        modules: Twins,
        chosen: np.ndarray | None = None,
        order: GeneOrder | None = None,
    ) -> None:
        self._ids, self._species, self._names = ids, species, strings(species_names)
        self._modules, self._chosen, self._order = modules, chosen, order

    def batches(self, families: Iterable[Quotient]) -> Iterator[Pairs]:
        held: list[Pairs] = []
        count = 0
        for family in families:
            for block in self._blocks(family):
                held.append(block)
                count += len(block.a) + 100
                if count > _BATCH:
                    yield Pairs(*map(np.concatenate, zip(*held, strict=True)))
                    held, count = [], 0
        if held:
            yield Pairs(*map(np.concatenate, zip(*held, strict=True)))

    def _blocks(self, family: Quotient) -> Iterator[Pairs]:
        """A block has all pairs that start in some species, so that it can tell their relations."""
        genes, module = self._modules.expand(family.heads)
        m, values = len(family.heads), self._values(family, len(genes))
        if self._chosen is not None:
            wanted = self._chosen[self._species[genes]]
            genes, module = genes[wanted], module[wanted]
        own, n = self._species[genes], len(genes)
        listed = values[0] | values[1]
        starts = np.searchsorted(own, own[:: _BATCH // (n + 1) + 1]).tolist()
        for first, last in pairwise([*dict.fromkeys(starts), n]):
            i, j = (own[first:last, None] < own).nonzero()
            i += first
            low, high = np.minimum(module[i], module[j]), np.maximum(module[i], module[j])
            where = np.where(low < high, low * (2 * m - low - 3) // 2 + high - 1, -1)
            kept = listed[where]
            where = where[kept]
            number = np.full(len(where), family.number, np.int32)
            yield Pairs(number, genes[i[kept]], genes[j[kept]], *(v[where] for v in values))

    def _values(self, family: Quotient, genes: int) -> list[np.ndarray]:
        """Return the last five fields of ``Pairs`` for two modules, and at the end for one.

        Twins are never parted, so their pairs have no cost. They get the family's highest.
        """
        merge = np.zeros(len(family.edge) + 1, np.int32)
        merge[:-1][family.edge != family.ortholog] = family.edit_merge + 1
        fields = family.edge, family.ortholog, family.support, family.cost
        edge, ortholog, support, cost = (np.concatenate([f, np.ones(1, f.dtype)]) for f in fields)
        if genes > len(family.heads) > 1:
            sizes = self._modules.size[family.heads]
            i, j = np.triu_indices(len(sizes), 1)
            cost[:-1] = family.cost / (sizes[i] * sizes[j])
            cost[-1] = cost[:-1][family.edge].max()
        return [edge, ortholog, support, cost, merge]

    def lines(self, table: str, pairs: Pairs) -> tuple[Iterator[pa.Array], np.ndarray]:
        """Return the lines that one of ``layout.PAIR_TABLES`` has for them, and their families."""
        edge, ortholog = pairs.edge, pairs.ortholog
        rows = {"orthologs.tsv": ortholog, "estimated_graph.tsv": edge}.get(table, edge != ortholog)
        a, b, family = pairs.a[rows], pairs.b[rows], pairs.family[rows]
        if table == "orthologs.tsv":
            more = [formatted(pairs.support[rows], share_text), self._relations(a, b)]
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
        ids = [(self._ids, genes) for genes in (a, b)]
        species = [(self._names, self._species[genes]) for genes in (a, b)]
        return lines(*ids, *species, formatted(family, family_name), *more), family

    def _syntenic(self, a: np.ndarray, b: np.ndarray) -> Column:
        if self._order is None:
            return strings([""]), np.zeros(len(a), np.int8)
        from orthomend.views.syntenic import syntenic

        return strings(["false", "true", ""]), syntenic(self._order, a, b)

    def _relations(self, a: np.ndarray, b: np.ndarray) -> Column:
        """Count, for each end of a pair, its orthologs in the other's species."""
        several = np.zeros(len(a), np.int8)
        for own, other in ((a, b), (b, a)):
            keys = pa.array(own * len(self._names) + self._species[other])
            code = keys.dictionary_encode().indices.to_numpy()
            several += np.bincount(code)[code] > 1
        return strings(_RELATIONS), several
