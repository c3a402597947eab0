"""Homolog groups: the groups and lone genes that descend from one older gene.

Two things keep shared domains from chaining them. The hits between two groups must on average
cover both proteins, and two sets of groups are joined only if enough of their pairs are so linked.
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
    tables = [np.empty((4, 0), np.int64)]
    for pairs in scores:
        a, b, significant = pairs["a"], pairs["b"], pairs["flags"] & SIGNIFICANT > 0
        cover = np.minimum(pairs["cover_a"], pairs["cover_b"])
        across = np.flatnonzero(significant & (unit[a] != unit[b]))
        pairs = {name: column[across] for name, column in pairs.items()}
        x, y = unit[pairs["a"]], unit[pairs["b"]]
        distance = np.maximum(-np.log(relatives.similarity(pairs), dtype=np.float64), 0)
        key = np.minimum(x, y) * count + np.maximum(x, y)
        rows = key, np.ones_like(key), cover[across], np.rint(distance * _UNIT).astype(np.int64)
        tables.append(np.stack(rows))
        if sum(table.shape[1] for table in tables[1:]) > max(tables[0].shape[1], 1_000_000):
            tables = [_summed(tables)]
    key, hits, cover, distance = _summed(tables)
    whole = cover >= coverage * hits
    first, second = np.divmod(key[whole], count)
    joins = join_linked(first, second, (distance / hits / _UNIT)[whole], LINKED)
    related = Components(count)
    related.add(joins)
    labels = related.labels()[unit]
    return _numbers(labels), joins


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
