"""Remote orthologs: pairs that no pairwise search finds, but the profiles of their groups do.

Each group's profile is aligned with the other's consensus. A shared domain scores well too, so two
groups are linked only if neither has a better match in the other's species, and a match of a small
part of them must score more.
"""

from dataclasses import dataclass

import numpy as np

from orthomend.base.arrays import distinct
from orthomend.search import scoring
from orthomend.search.core import Thinning
from orthomend.search.groups import Groups, mutual_hits
from orthomend.search.leftovers import Leftovers
from orthomend.search.neighbours import Neighbourhood
from orthomend.search.pairwise import hits_of
from orthomend.search.records import Proteins
from orthomend.search.scanning import LONGEST, Scanner
from orthomend.search.sets import Sets, pair_keys, ranks
from orthomend.search.threads import in_threads

# In bits beyond what chance gives one pair.
_FIRST_LOOK = 11  # for the other group's profile to be asked too
_LINKING = 19  # Below this, most links between yeasts and animals are chance.
_FOR_COVER = 5  # This much less is enough where half of both groups is aligned.
_ABOUT_BEST = 0.9  # of the best score in the other's species
_OWN_BITS = 150  # what a group is taken to score in its own species
_MEMBER = 0.7  # of its group's score: what a gene must reach with the other profile
_MOST_IN_A_SPECIES = 10  # genes at each end of a link
_EVALUE = 1e-5  # A link's hits count as this significant, which is the default of max_evalue.


@dataclass(frozen=True)
class _Matches:
    """Sequences against profiles: the score, and the stretch of the sequence."""

    bits: np.ndarray
    start: np.ndarray
    end: np.ndarray


def remote_links(
    known: Neighbourhood, groups: Groups, threads: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the linked groups as two rows, and each link's score in bits."""
    pairs = _candidates(known, groups, threads)
    if not pairs.size:
        return pairs, np.empty(0)
    lengths = groups.consensus.lengths()[pairs]
    found = _matches(groups, pairs[::-1].ravel(), groups.consensus, pairs.ravel(), threads)
    bits = found.bits.reshape(2, -1).mean(axis=0)
    cover = ((found.end - found.start).reshape(2, -1) / lengths).min(axis=0)
    surprise = bits - np.log2(lengths.prod(axis=0))
    linked = surprise + _FOR_COVER * np.minimum(2 * cover, 1) >= _LINKING
    linked &= _shares(known, groups, pairs, bits).min(axis=0) >= _ABOUT_BEST
    return pairs[:, linked], bits[linked]


def remote_hits(
    groups: Groups,
    links: np.ndarray,
    bits: np.ndarray,
    species: Sets,
    threads: int,
    thinning: Thinning | None = None,
) -> np.ndarray:
    """Return HIT records between the sequences of linked groups. ``species`` are the sequences'.

    The stretches are those that the other group's profile matches. The score lies halfway between
    the profiles' and the pair's own, which is mostly chance at this distance.
    """
    proteins = groups.proteins
    side, sequence = groups.sequences.of_each(links.ravel())
    usable = (proteins.lengths()[sequence] <= LONGEST) & (species.sizes()[sequence] > 0)
    side = side[usable]
    sequence = sequence[usable]
    found = _matches(groups, links[::-1].ravel()[side], proteins, sequence, threads)
    slot = side << 32 | species.items[species.start[sequence]]
    taken = found.bits >= _MEMBER * np.tile(bits, 2)[side]
    taken = np.flatnonzero(taken & (ranks(slot, found.bits) < _MOST_IN_A_SPECIES))
    here = taken[side[taken] < len(bits)]
    place, there = Sets(side[taken], taken, links.size).of_each(side[here] + len(bits))
    here = here[place]
    if thinning:
        kept = thinning.kept(sequence[np.stack([here, there])], side[here])
        here, there = here[kept], there[kept]
    hits = hits_of(proteins, sequence[np.stack([here, there])], threads)
    hits["bits"] = np.maximum(
        hits["bits"], (2 * hits["bits"] + found.bits[here] + found.bits[there]) / 4
    )
    hits["evalue"] = _EVALUE
    for end, rows in (("query", here), ("subject", there)):
        hits[f"{end}_start"] = found.start[rows] + 1
        hits[f"{end}_span"] = found.end[rows] - found.start[rows]
    hits["length"] = np.maximum(hits["query_span"], hits["subject_span"])
    return hits


def _candidates(known: Neighbourhood, groups: Groups, threads: int) -> np.ndarray:
    """Return the pairs of groups that have a weak best hit, or that the scan finds."""
    lengths = groups.consensus.lengths()
    leftovers = Leftovers(known, groups)

    def search(scanner: Scanner, row: int) -> np.ndarray:
        group = leftovers.groups[row]
        targets = leftovers.targets(row)
        if len(targets):
            profile = groups.profile(group)
            targets = scanner.scan(*profile, groups.consensus, targets)
            raw = scanner.align(*profile, groups.consensus, targets, np.inf)[:, 0]
            chance = np.log2(lengths[group] * lengths[targets])
            targets = targets[scoring.bits(raw) - chance >= _FIRST_LOOK]
        return pair_keys(group, targets)

    rows = range(len(leftovers.groups))
    keys = in_threads("searching for remote relatives", search, rows, Scanner, threads)
    weak = mutual_hits(known)[1]
    keys.append(pair_keys(groups.of_cluster[weak["a"]], groups.of_cluster[weak["b"]]))
    pairs = np.stack(np.divmod(distinct(np.concatenate(keys)), 1 << 32))
    return pairs[:, (pairs[0] != pairs[1]) & (lengths[pairs].max(axis=0) <= LONGEST)]


def _matches(
    groups: Groups, profiles: np.ndarray, proteins: Proteins, targets: np.ndarray, threads: int
) -> _Matches:
    """Align each target with the profile of the group beside it."""
    rows = Sets(profiles, np.arange(len(profiles)), len(groups.consensus))

    def align(scanner: Scanner, group: int) -> np.ndarray:
        return scanner.align(*groups.profile(group), proteins, targets[rows[group]], 1)

    used = np.flatnonzero(rows.sizes()).tolist()
    found = np.empty((len(targets), 3), np.int64)
    parts = in_threads("aligning profiles", align, used, Scanner, threads)
    found[rows.items] = np.concatenate([found[:0], *parts])
    return _Matches(scoring.bits(found[:, 0]), found[:, 1], found[:, 2])


def _shares(
    known: Neighbourhood, groups: Groups, pairs: np.ndarray, bits: np.ndarray
) -> np.ndarray:
    """Return each pair's score over each end's best in the other's species, on average."""
    species = groups.species
    edges = known.edges
    asked, wanted = species.of_each(pairs[::-1].ravel())
    slot = pairs.ravel()[asked] << 32 | wanted
    score = np.tile(bits, 2)[asked]
    place, there = known.present.of_each(edges.other)
    rivals = (
        (slot, score),
        (groups.of_cluster[edges.own[place]] << 32 | there, edges.bits[place]),
        (species.labels() << 32 | species.items, _OWN_BITS),
    )
    slots = distinct(slot)
    best = np.zeros(len(slots))
    for rival_slot, rival_score in rivals:
        row = np.searchsorted(slots, rival_slot) % len(slots)
        np.maximum.at(best, row, (slots[row] == rival_slot) * np.float64(rival_score))
    share = score / best[np.searchsorted(slots, slot)]
    return (np.bincount(asked, share) / np.bincount(asked)).reshape(2, -1)
