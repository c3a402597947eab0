"""Where two genes of one species match different stretches of a longer gene of another.

Either the longer gene is a fusion, or the two are pieces. One pair of species cannot tell which.
"""

from typing import NamedTuple

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.gene_models import constants

JUNCTION = np.dtype(
    [
        ("long", "i4"),
        ("left", "i4"),  # the gene that matches the earlier stretch
        ("right", "i4"),
        ("at", "i4"),  # the residues of the long gene that go with the left one
        ("gap", "i4"),  # residues of the long gene between the two stretches
        ("left_bits", "f4"),
        ("right_bits", "f4"),
        ("is_best", "?"),  # Each of the two has no clearly better hit in the long gene's species.
        ("has_no_rival", "?"),  # The long gene has no clearly better hit in theirs.
        ("fits", "?"),  # Much of each is aligned, and the rest has room on the long gene.
    ]
)
# A hit of a short gene on a long one. Positions are on the long gene, and count from 0.
_MATCH = np.dtype(
    [(name, "i4") for name in ("long", "short", "species", "start", "end", "first", "last")]
    + [("bits", "f4"), ("is_best", "?"), ("has_no_rival", "?"), ("fits", "?")]
)


class Sizes(NamedTuple):
    """What is needed of each gene."""

    species: np.ndarray
    lengths: np.ndarray  # 0 where it is unknown
    weight: np.ndarray  # the number of species for which it stands
    place: np.ndarray  # its rank in gene order, with a wide gap between contigs


def find_junctions(hits: np.ndarray, genes: Sizes, alike: np.ndarray) -> np.ndarray:
    """Return the JUNCTION records of all hits between some pairs of species.

    ``alike`` counts, for each gene, the species in which its best hit has about its own length.
    """
    query = hits["query"].astype(np.intp)
    subject = hits["subject"].astype(np.intp)
    rows = np.flatnonzero(genes.species[query] != genes.species[subject])
    own = np.concatenate([query[rows], subject[rows]])
    other = np.roll(own, len(rows))
    bits = np.tile(hits["bits"][rows], 2)
    slot = _slots(own, other, genes.species)
    best = np.zeros(slot.max(initial=0) + 1, np.float32)
    np.maximum.at(best, slot, bits)
    share = bits / np.maximum(best[slot], 1)

    near = np.flatnonzero(share >= constants.NEAR_BEST)
    ratio = genes.lengths[own[near]] / np.maximum(genes.lengths[other[near]], 1)
    same = near[(share[near] >= 1) & (ratio >= constants.ALIKE) & (ratio * constants.ALIKE <= 1)]
    weight = np.zeros(len(best), np.int32)
    np.maximum.at(weight, slot[same], genes.weight[other[same]])
    owner = np.zeros(len(best), np.intp)
    owner[slot[same]] = own[same]
    np.add.at(alike, owner, weight)

    room = genes.lengths[other[near]] - genes.lengths[own[near]]
    near = near[(ratio > 0) & (room >= constants.LEAST_ROOM)]
    matches = _matches(hits[rows[near % max(len(rows), 1)]], near < len(rows), genes)
    matches["is_best"] = share[near] >= constants.BEST
    matches["has_no_rival"] = np.roll(share, len(rows))[near] >= constants.BEST
    matches["fits"] = _fits(matches, genes.lengths)
    matches = matches[matches["start"] >= 0]  # A table may lack the positions.
    ties = (matches[name] for name in ("last", "first", "end", "start", "short"))
    matches = matches[np.lexsort((*ties, -matches["bits"], _key(matches)))]
    found = [
        _between(*_side_by_side(matches), genes.lengths),
        _between(*_neighbours(matches, genes.place), genes.lengths),
    ]
    junctions = np.concatenate(found)
    junctions = junctions[np.lexsort((junctions["right"], junctions["left"], junctions["long"]))]
    new = [np.diff(junctions[name], prepend=-1) != 0 for name in ("long", "left", "right")]
    return junctions[np.any(new, axis=0)]


def _slots(own: np.ndarray, other: np.ndarray, species: np.ndarray) -> np.ndarray:
    """Number each gene together with the species of the other."""
    first = offsets(np.bincount(species))
    count = len(first) - 1
    ours = species[own].astype(np.intp)
    pair = ours * count + species[other]
    room = np.zeros(count * count, np.intp)
    room[pair] = np.diff(first)[ours]
    return offsets(room)[pair] + own - first[ours]


def _matches(hits: np.ndarray, query_is_short: np.ndarray, genes: Sizes) -> np.ndarray:
    """``first`` and ``last`` are where the short gene's ends would lie, were all of it aligned."""

    def sides(name: str) -> tuple[np.ndarray, np.ndarray]:
        query = hits[f"query{name}"]
        subject = hits[f"subject{name}"]
        return np.where(query_is_short, query, subject), np.where(query_is_short, subject, query)

    matches = np.zeros(len(hits), _MATCH)
    matches["short"], matches["long"] = sides("")
    short_start, long_start = sides("_start")
    short_span, long_span = sides("_span")
    matches["species"] = genes.species[matches["short"]]
    matches["start"] = long_start - 1
    matches["end"] = matches["start"] + long_span
    matches["first"] = long_start - short_start
    unaligned_end = genes.lengths[matches["short"]] - (short_start - 1 + short_span)
    matches["last"] = matches["end"] + unaligned_end
    matches["bits"] = hits["bits"]
    return matches


def _fits(matches: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Mark the short genes that lie within the long one, and share more than a domain with it."""
    length = lengths[matches["short"]]
    beyond = np.maximum(-matches["first"], matches["last"] - lengths[matches["long"]])
    covered = matches["end"] - matches["start"] >= constants.LEAST_COVER * length
    return covered & (beyond <= constants.OVERHANG * length)


def _key(matches: np.ndarray) -> np.ndarray:
    return matches["long"].astype(np.int64) << 32 | matches["species"]


def _are_apart(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    shared = np.minimum(one["end"], other["end"]) - np.maximum(one["start"], other["start"])
    shorter = np.minimum(one["end"] - one["start"], other["end"] - other["start"])
    return (shared <= constants.OVERLAP * shorter) & (one["short"] != other["short"])


def _side_by_side(matches: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each long gene and species, take the best match and then those that leave it alone.

    Return each two that follow each other. ``matches`` are by long gene, species and rank.
    """
    taken = [matches[:0]]
    for _ in range(constants.MOST_PARTS):
        leads = np.diff(_key(matches), prepend=-1) != 0
        taken.append(matches[leads])
        matches = matches[_are_apart(matches, taken[-1][np.cumsum(leads) - 1])]
    chosen = np.concatenate(taken)
    chosen = chosen[np.lexsort((chosen["start"], _key(chosen)))]
    follows = np.flatnonzero(np.diff(_key(chosen)) == 0)
    return chosen[follows], chosen[follows + 1]


def _neighbours(matches: np.ndarray, place: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pair the matches of adjacent genes too, even if a paralog's piece matches better."""
    key = matches["long"].astype(np.int64) << 32 | place[matches["short"]]
    key, best = np.unique(key, return_index=True)
    follows = np.flatnonzero(np.diff(key) == 1)
    one = matches[best[follows]]
    other = matches[best[follows + 1]]
    apart = _are_apart(one, other)
    is_first = one["start"] < other["start"]
    left = np.where(is_first, one, other)[apart]
    right = np.where(is_first, other, one)[apart]
    left["has_no_rival"] = right["has_no_rival"] = False  # A species has one say about a fusion.
    return left, right


def _between(left: np.ndarray, right: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    junctions = np.empty(len(left), JUNCTION)
    junctions["long"] = left["long"]
    junctions["left"] = left["short"]
    junctions["right"] = right["short"]
    bounds = np.sort([left["end"], right["start"]], axis=0)
    junctions["at"] = np.clip((left["last"] + right["first"]) // 2, *bounds)
    junctions["gap"] = right["start"] - left["end"]
    junctions["left_bits"] = left["bits"]
    junctions["right_bits"] = right["bits"]
    junctions["is_best"] = left["is_best"] & right["is_best"]
    junctions["has_no_rival"] = left["has_no_rival"] | right["has_no_rival"]
    two = lengths[left["short"]], lengths[right["short"]]
    has_room = left["last"] - right["first"] <= constants.OVERHANG * np.minimum(*two)
    junctions["fits"] = left["fits"] & right["fits"] & has_room
    # A gene that evolves fast aligns only in part, but the lengths still add up.
    total = sum(two) / lengths[left["long"]]
    adds_up = (total >= constants.ALIKE) & (total <= constants.MOST_LENGTH)
    junctions["fits"] |= adds_up & has_room & junctions["is_best"] & (left["fits"] | right["fits"])
    return junctions[junctions["fits"] | (total <= constants.MOST_LENGTH)]
