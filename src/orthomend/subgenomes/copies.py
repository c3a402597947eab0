"""One species' genes: their distances to its relatives, and which are copies of one locus."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from orthomend.group.scores import Columns
from orthomend.subgenomes.constants import FLOOR, MOST_COPIES
from orthomend.subgenomes.counting import is_copy


class Copies(NamedTuple):
    """Genes are counted within the species. A relative is a tip of another species."""

    distance: np.ndarray  # for each gene and relative: to its best hit there, or NaN
    pace: np.ndarray  # for each gene: its distances over the usual ones
    is_single: np.ndarray  # bool, for each relative: it mostly has one gene for the copies
    # For each pair of copies
    a: np.ndarray
    b: np.ndarray
    agreement: np.ndarray  # the share of the single relatives in which they have one best hit
    apart: np.ndarray  # their distance, or NaN if they have no hit


def find_copies(
    scores: Iterable[Columns],
    similarity: Callable[[Columns], np.ndarray],
    genes: range,
    column: np.ndarray,
) -> Copies:
    """``column`` has the relative of every gene of the study, or -1.

    The species must have several copies of the first relative's genes.
    """
    distance = np.full((len(genes), column.max() + 1), np.nan)
    locus = np.full(distance.shape, -1)
    within = [np.empty((3, 0))]
    for pairs in scores:
        inside = {end: (pairs[end] >= genes.start) & (pairs[end] < genes.stop) for end in "ab"}
        own = _rows(pairs, inside["a"] & inside["b"])
        ends = (own[end] - genes.start for end in "ab")
        within.append(np.stack([*ends, _distances(similarity(own))]))
        for end, other in ("ab", "ba"):
            chosen = inside[end] & (pairs[f"share_{end}"] >= 1) & (column[pairs[other]] >= 0)
            best = _rows(pairs, chosen)
            cells = best[end] - genes.start, column[best[other]]
            np.fmin.at(distance, cells, _distances(similarity(best)))
            np.maximum.at(locus, cells, np.where(is_copy(best, end, other), best[other], -1))
    a, b = _sharing(locus[:, :1])
    is_single = np.array([_agreement(own[a, None], own[b, None]).mean() > 0.5 for own in locus.T])
    locus = locus[:, is_single]
    a, b = _sharing(locus)
    agreement = _agreement(locus[a], locus[b])
    hits = np.hstack(within)
    lone_a, lone_b = _closest_of_rest(hits, locus.max(axis=1, initial=-1) >= 0)
    a = np.append(a, lone_a)
    b = np.append(b, lone_b)
    agreement = np.append(agreement, np.ones(len(lone_a)))
    apart = _looked_up(hits, a, b, len(genes))
    return Copies(distance, _paces(distance), is_single, a, b, agreement, apart)


def _rows(pairs: Columns, chosen: np.ndarray) -> Columns:
    rows = np.flatnonzero(chosen)
    return {name: values[rows] for name, values in pairs.items()}


def _distances(similarity: np.ndarray) -> np.ndarray:
    return np.maximum(-np.log(similarity, dtype=np.float64), 0)


def _sharing(locus: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the pairs of genes that have the same locus in some column."""
    keys = [np.empty(0, np.int64)]
    for own in locus.T:
        _, number, size = np.unique(own, return_inverse=True, return_counts=True)
        genes = np.flatnonzero((own >= 0) & (size[number] <= MOST_COPIES))
        genes = genes[np.argsort(own[genes], kind="stable")]
        for step in range(1, MOST_COPIES):
            same = own[genes[:-step]] == own[genes[step:]]
            keys.append((genes[:-step] * len(locus) + genes[step:])[same])
    return np.divmod(np.unique(np.concatenate(keys)), len(locus))


def _agreement(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return, for each row, the share of the columns known in both that are the same."""
    known = (first >= 0) & (second >= 0)
    return (known & (first == second)).sum(axis=1) / np.maximum(known.sum(axis=1), 1)


def _closest_of_rest(hits: np.ndarray, has_locus: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the pairs that are each other's closest, and of which a gene has no locus."""
    own = np.concatenate([hits[0], hits[1]]).astype(np.int64)
    other = np.concatenate([hits[1], hits[0]]).astype(np.int64)
    order = np.lexsort((other, np.tile(hits[2], 2), own))
    first = order[np.diff(own[order], prepend=-1) != 0]
    closest = np.full(len(has_locus), -1)
    closest[own[first]] = other[first]
    a = own[first]
    b = other[first]
    kept = (a < b) & (closest[b] == a) & ~(has_locus[a] & has_locus[b])
    return a[kept], b[kept]


def _looked_up(hits: np.ndarray, a: np.ndarray, b: np.ndarray, genes: int) -> np.ndarray:
    keys = hits[0].astype(np.int64) * genes + hits[1].astype(np.int64)
    _, ours, theirs = np.intersect1d(a * genes + b, keys, return_indices=True)
    apart = np.full(len(a), np.nan)
    apart[ours] = hits[2, theirs]
    return apart


def _paces(distance: np.ndarray) -> np.ndarray:
    known = ~np.isnan(distance)
    usual = [np.median(own[~np.isnan(own)]) if (own >= 0).any() else 0 for own in distance.T]
    return (np.nansum(distance, axis=1) + FLOOR) / ((known * usual).sum(axis=1) + FLOOR)
