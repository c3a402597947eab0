"""How many copies each species has of each other species' genes."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from orthomend.group.scores import SIGNIFICANT, Columns
from orthomend.ingest.polyploids import MOST_SUBGENOMES
from orthomend.subgenomes.constants import (
    COVER,
    HAPLOTIGS,
    LEAST_SHARE,
    MORE_OFTEN,
    MOST_RELATIVES,
    TWICE,
)

_COLUMNS = MOST_SUBGENOMES + 2  # from no copy to more than there can be subgenomes


class Peak(NamedTuple):
    """The number of copies, from two up, that a species most clearly has of some relative."""

    copies: int
    share: float  # of the relative's genes that have any copy
    is_clear: bool  # as in a polyploid
    is_notable: bool  # at least as in an assembly with a part of a second haplotype
    relatives: np.ndarray  # that species, and then those with which it shares the most genes


def is_copy(pairs: Columns, own: str, other: str) -> np.ndarray:
    """Mark the pairs in which the gene at the end ``own`` is a copy of that at the other end."""
    found = (pairs[f"share_{own}"] >= 1) & (pairs[f"share_{other}"] >= LEAST_SHARE)
    found &= np.minimum(pairs["cover_a"], pairs["cover_b"]) >= COVER
    return found & (pairs["flags"] & SIGNIFICANT > 0)


def peaks(scores: Iterable[Columns], species: np.ndarray, count: int) -> dict[int, Peak]:
    """Return the peak of each species that has a copy of any other's genes."""
    tables = [_counted(pairs, species, count) for pairs in scores]
    keys = np.concatenate([np.empty(0, np.int64), *(keys for keys, _ in tables)])
    genes = np.concatenate([np.empty((0, _COLUMNS), np.int64), *(genes for _, genes in tables)])
    order = np.argsort(keys)
    bounds = np.searchsorted(keys[order], np.arange(count + 1) * count)
    found = {}
    for own in np.flatnonzero(np.diff(bounds)).tolist():
        rows = order[bounds[own] : bounds[own + 1]]
        found[own] = _peak(keys[rows] % count, genes[rows])
    return found


def _counted(pairs: Columns, species: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Return keys for two species, and the second's genes by their copies in the first."""
    found = []
    for own, other in ("ab", "ba"):
        rows = np.flatnonzero(is_copy(pairs, own, other))
        found.append(pairs[other][rows].astype(np.int64) * count + species[pairs[own][rows]])
    loci, copies = np.unique(np.concatenate(found), return_counts=True)
    ours = loci % count
    theirs = species[loci // count]
    foreign = ours != theirs
    keys, row = np.unique((ours * count + theirs)[foreign], return_inverse=True)
    cells = row * _COLUMNS + np.minimum(copies[foreign], _COLUMNS - 1)
    return keys, np.bincount(cells, minlength=len(keys) * _COLUMNS).reshape(-1, _COLUMNS)


def _peak(relatives: np.ndarray, genes: np.ndarray) -> Peak:
    """A share counts for what it is at least, so that a few families make no polyploid."""
    total = genes.sum(axis=1)
    copies = 2 + genes[:, 2:-1].argmax(axis=1)
    most = genes[np.arange(len(genes)), copies]
    least = (most - 2 * np.sqrt(total)) / total
    margin = least - np.where(copies == 2, TWICE, MORE_OFTEN)
    best = int(margin.argmax())
    order = np.lexsort((-total, relatives != relatives[best]))[:MOST_RELATIVES]
    is_clear = bool(margin[best] >= 0 and most[best] == genes[best].max())
    share = float(most[best] / total[best])
    return Peak(int(copies[best]), share, is_clear, least[best] >= HAPLOTIGS, relatives[order])
