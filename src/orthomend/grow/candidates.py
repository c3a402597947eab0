"""The genes with which a new gene is aligned: its anchors, and the likely ones among their hits.

A pair's score is foretold from the two legs by way of an anchor. As in a whole run, a pair is worth
aligning if it should be near the best in the other's species at both ends, or the best at one.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orthomend.base.arrays import distinct
from orthomend.group.scores import mean_bits
from orthomend.grow import constants
from orthomend.grow.earlier import Earlier
from orthomend.grow.records import make_anchors
from orthomend.model.gene_models import FUSION, PIECE
from orthomend.search.neighbours import NEAREST
from orthomend.search.sets import Sets, ranks

_CHUNK = 80_000  # new genes at a time, times the species


class Legs(NamedTuple):
    """Links from one gene to another."""

    own: np.ndarray
    other: np.ndarray
    distance: np.ndarray
    share_there: np.ndarray  # the score over the other's best in the own gene's species

    @classmethod
    def joined(cls, parts: list["Legs"]) -> "Legs":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, rows: np.ndarray) -> "Legs":
        return Legs(*(column[rows] for column in self))


class Onward:
    """Legs that can be looked up by their own gene."""

    def __init__(self, legs: Legs, genes: int) -> None:
        self._legs = legs
        self._rows = Sets(legs.own, np.arange(len(legs.own)), genes)

    def after(self, first: Legs) -> Legs:
        """Return each way of one of ``first`` and then one of these, as a single leg."""
        place, rows = self._rows.of_each(first.other)
        one, two = first.take(place), self._legs.take(rows)
        longer = np.maximum(one.distance, two.distance)
        distance = longer + constants.DETOUR * np.minimum(one.distance, two.distance)
        return Legs(one.own, two.other, distance, one.share_there * two.share_there)


def pairs_to_align(earlier: Earlier, anchors: np.ndarray, new: np.ndarray) -> Iterator[np.ndarray]:
    """Yield two rows: some of the ``new`` genes, each with itself and with its candidates.

    ``anchors`` are the ANCHOR records of all new genes. Two new genes are the pair of the earlier.
    """
    count = len(earlier.genes)
    direct, leads, best = _anchor_legs(earlier, anchors)
    direct, leads = (legs.take(np.isin(legs.own, new)) for legs in (direct, leads))
    to_old = Onward(_stored_legs(earlier, leads.other), count)
    to_new = Onward(Legs(best.other, best.own, best.distance, best.share_there), count)
    home = np.full(count, -1)
    home[best.own] = earlier.group[best.other]
    group = np.where(earlier.is_new, home, earlier.group)
    pieces = earlier.models.only(PIECE)
    pieces_of = Sets(pieces.counted_as, pieces.gene, count)
    step = _CHUNK // len(earlier.genes.species_names) + 1
    for first in range(0, len(new), step):
        some = new[first : first + step]
        own, lead = (legs.take(np.isin(legs.own, some)) for legs in (direct, leads))
        old = _likely(earlier, Legs.joined([own, to_old.after(lead)]), group)
        others = to_new.after(old)
        others = _likely(earlier, others.take(others.own < others.other), group, own)
        found = Legs.joined([old, others])
        found = found.take(~earlier.is_new[found.other] | (found.own < found.other))
        place, piece = pieces_of.of_each(found.other)
        gene = np.concatenate([some, found.own, found.own[place]]).astype(np.int64)
        other = np.concatenate([some, found.other, piece])
        yield np.stack(np.divmod(distinct(gene << 32 | other), 1 << 32))


def _anchor_legs(earlier: Earlier, anchors: np.ndarray) -> tuple[Legs, Legs, Legs]:
    """Return the legs to all anchors, to the old ones that are followed, and to the best such."""
    mutual = anchors[earlier.is_new[anchors["other"]]]
    back = make_anchors(mutual["other"], mutual["gene"], mutual["bits"])
    anchors = np.concatenate([anchors, back])
    anchors = anchors[np.lexsort((-anchors["bits"], anchors["other"], anchors["gene"]))]
    key = anchors["gene"].astype(np.int64) << 32 | anchors["other"]
    anchors = anchors[np.diff(key, prepend=-1) != 0]
    gene, other, bits = (anchors[name].copy() for name in anchors.dtype.names or ())
    share = _shares(other.astype(np.int64) << 32 | earlier.genes.species[gene], bits)
    direct = Legs(gene, other, earlier.distance(gene, other, bits), share)
    is_old = ~earlier.is_new[other]
    old, bits = direct.take(is_old), bits[is_old]
    rank = ranks(old.own, bits)
    heads = ranks(old.own.astype(np.int64) << 32 | earlier.group[old.other], bits) == 0
    followed = rank < constants.LEADS
    followed[heads] |= ranks(old.own[heads], bits[heads]) < constants.LEADS
    leads = old.take(followed)
    # A fusion's stored hits are those of its main part. A relative of each other part leads on.
    parts = earlier.models.only(FUSION).other_parts()
    parts = parts.take(earlier.searched[parts.relative])
    near = np.zeros(len(parts))
    fused = Onward(Legs(parts.gene, parts.relative, near, near + 1), len(earlier.genes)).after(
        leads
    )
    return Legs.joined([direct, fused]), Legs.joined([leads, fused]), old.take(rank == 0)


def _stored_legs(earlier: Earlier, genes: np.ndarray) -> Legs:
    """Return the stored hits of some old genes."""
    wanted = np.zeros(len(earlier.genes), np.bool_)
    wanted[genes] = True
    found = [Legs(genes[:0], genes[:0], np.empty(0), np.empty(0, np.float32))]
    for pairs in earlier.scores():
        bits = mean_bits(pairs)
        for here, there in ("ab", "ba"):
            rows = wanted[pairs[here]]
            own, other = pairs[here][rows], pairs[there][rows]
            distance = earlier.distance(own, other, bits[rows])
            found.append(Legs(own, other, distance, pairs[f"share_{there}"][rows]))
    return Legs.joined(found)


def _likely(earlier: Earlier, legs: Legs, group: np.ndarray, rivals: Legs | None = None) -> Legs:
    """Return the shortest leg of each pair that is worth aligning.

    ``group`` has the old group that each gene is in or near. A gene's hits in its own species are
    measured against the best of its ``rivals``.
    """
    key = legs.own.astype(np.int64) << 32 | legs.other
    order = np.lexsort((legs.distance, key))
    starts = np.flatnonzero(np.diff(key[order], prepend=-1))
    there = np.maximum.reduceat(legs.share_there[order], starts)
    legs = legs.take(order[starts])._replace(share_there=there)
    species = earlier.genes.species
    slot = legs.own.astype(np.int64) << 32 | species[legs.other]
    score = _foretold(earlier, legs)
    here = _shares(slot, score)
    if rivals is not None:
        best = np.zeros(len(species))
        np.maximum.at(best, rivals.own, _foretold(earlier, rivals))
        within = species[legs.own] == species[legs.other]
        here = np.where(within, score / np.maximum(best[legs.own], score), here)
    near = (np.minimum(here, there) >= constants.BOTH_ENDS) | (group[legs.own] == group[legs.other])
    wanted = np.where(near, NEAREST, constants.FEW * (np.maximum(here, there) >= constants.ONE_END))
    kept = wanted > 0
    kept[kept] = ranks(slot[kept], score[kept]) < wanted[kept]
    return legs.take(kept)


def _foretold(earlier: Earlier, legs: Legs) -> np.ndarray:
    """Return the scores, but for a factor that is the same for all legs of one gene."""
    return np.sqrt(earlier.self_bits[legs.other]) * np.exp(-legs.distance)


def _shares(slot: np.ndarray, score: np.ndarray) -> np.ndarray:
    slots, own = np.unique(slot, return_inverse=True)
    best = np.zeros(len(slots), score.dtype)
    np.maximum.at(best, own, score)
    return score / best[own]
