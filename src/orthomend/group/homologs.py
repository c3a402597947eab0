"""Homolog groups: the groups and lone genes that descend from one older gene.

Two things keep shared domains from chaining them. A hit counts only if it covers both proteins,
and two sets of groups are joined only if enough of their genes have such hits. So one gene with the
domains of two families does not join them.
"""

from collections.abc import Iterable

import numpy as np

from orthomend.base.components import Components
from orthomend.base.settings import Settings
from orthomend.group.constants import LINKED, OLD_COVER
from orthomend.group.relatives import Relatives
from orthomend.group.scores import SIGNIFICANT, Columns
from orthomend.phylo.linkage import join_linked

_UNIT = 10_000  # Distances are summed as whole numbers, so that their order does not matter.


def homologs(
    scores: Iterable[Columns],
    relatives: Relatives,
    group: np.ndarray,
    settings: Settings,
) -> tuple[np.ndarray, np.ndarray]:
    """Return ``Grouping.homologs`` and ``Grouping.joins``."""
    count = len(group)
    unit = np.arange(count)
    coverage = 100 * OLD_COVER * settings.min_coverage
    grouped = np.flatnonzero(group >= 0)
    unit[grouped] = grouped[np.unique(group[grouped], return_index=True)[1]][group[grouped]]
    key, hits, distance = _hits_into_units(scores, relatives, unit, coverage)
    gene, other = np.divmod(key, count)
    own = unit[gene]
    key = np.minimum(own, other) * count + np.maximum(own, other)
    table = np.stack([key, hits, distance, own < other, own > other])
    key, hits, distance, genes_here, genes_there = _summed([table])
    first, second = np.divmod(key, count)
    size = np.bincount(unit)
    # Genes are counted rather than hits, since the fast search aligns only some of the pairs.
    extent = np.sqrt(genes_here * genes_there / (size[first] * size[second]))
    joins = join_linked(first, second, distance / hits / _UNIT, LINKED, size, extent)
    related = Components(count)
    related.add(joins)
    labels = related.labels()[unit]
    return _numbers(labels), joins


def _hits_into_units(
    scores: Iterable[Columns], relatives: Relatives, unit: np.ndarray, coverage: float
) -> np.ndarray:
    """Return a column for each gene and other ``unit``: their key, hits and summed distances."""
    tables = [np.empty((3, 0), np.int64)]
    for pairs in scores:
        usable = (pairs["flags"] & SIGNIFICANT > 0) & (unit[pairs["a"]] != unit[pairs["b"]])
        usable &= np.minimum(pairs["cover_a"], pairs["cover_b"]) >= coverage
        pairs = {name: column[usable] for name, column in pairs.items()}
        a, b = pairs["a"].astype(np.int64), pairs["b"].astype(np.int64)
        distance = np.maximum(-np.log(relatives.similarity(pairs), dtype=np.float64), 0)
        key = np.concatenate([a * len(unit) + unit[b], b * len(unit) + unit[a]])
        whole = np.rint(distance * _UNIT).astype(np.int64)
        tables.append(np.stack([key, np.ones_like(key), np.tile(whole, 2)]))
        if sum(table.shape[1] for table in tables[1:]) > max(tables[0].shape[1], 1_000_000):
            tables = [_summed(tables)]
    return _summed(tables)


def _summed(tables: list[np.ndarray]) -> np.ndarray:
    """Add up the columns that have the same key in their first row."""
    table = np.concatenate(tables, axis=1)
    table = table.take(np.argsort(table[0]), axis=1)
    starts = np.flatnonzero(np.diff(table[0], prepend=-1))
    return np.vstack([table[0, starts], np.add.reduceat(table[1:], starts, axis=1)])


def _numbers(labels: np.ndarray) -> np.ndarray:
    """Number the labels that several genes have, and give the other genes -1."""
    _, label, size = np.unique(labels, return_inverse=True, return_counts=True)
    return np.where(size > 1, np.cumsum(size > 1) - 1, -1)[label].astype(np.int32)
