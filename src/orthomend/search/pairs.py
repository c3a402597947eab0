"""The pairs of sequences that one job aligns.

Each sequence is aligned with the later ones of its block and with those of its block's partners.
A job takes a run of the sequences, which holds an equal share of the work.

Where a family is too large for all its pairs, each sequence keeps its nearest ones in each species.
To find those, all are aligned once, with the cluster's representative, and a pair's score is
foretold from the columns that the two share. That costs a hundredth of aligning them.
"""

from collections.abc import Iterator

import numpy as np

from orthomend.base import messages
from orthomend.base.arrays import distinct, offsets
from orthomend.base.kernels import kernel
from orthomend.model.core import CORE, NEAREST_SPECIES
from orthomend.search.core import Thinning
from orthomend.search.neighbours import ALL, NEAREST
from orthomend.search.pairwise import GAP, Aligner
from orthomend.search.records import Blocks
from orthomend.search.scoring import substitutions
from orthomend.search.sets import Sets

_OVERHEAD = 150  # what an alignment costs beyond its cells, as residues of each sequence
_MOST_AT_ONCE = 100_000  # pairs

Pairs = tuple[np.ndarray, np.ndarray]


def pairs_to_align(
    blocks: Blocks,
    species: Sets,
    aligner: Aligner,
    shard: int,
    shards: int,
    thinning: Thinning | None = None,
) -> Iterator[Pairs]:
    """``species`` are each sequence's. Each sequence is also paired with itself."""
    block_of = np.repeat(np.arange(len(blocks.centre)), np.diff(blocks.first))
    weight = aligner.lengths[blocks.members] + _OVERHEAD
    work = _work(
        weight, block_of, blocks, species, 2 * (CORE + NEAREST_SPECIES) if thinning else None
    )
    low, high = np.searchsorted(work[:-1], work[-1] * np.array([shard, shard + 1]) / shards)
    for block in distinct(block_of[low:high]).tolist():
        first = blocks.first[block]
        own = slice(max(low - first, 0), min(high, blocks.first[block + 1]) - first)
        pairs = _pairs_of(block, own, blocks, species, aligner)
        yield from _thinned(pairs, block, blocks, thinning) if thinning else pairs
        done = (work[first + own.stop] - work[low]) / (work[high] - work[low])
        messages.progress(f"job {shard + 1} is at {done:.0%}")


def _thinned(
    parts: Iterator[Pairs], block: int, blocks: Blocks, thinning: Thinning
) -> Iterator[Pairs]:
    links = blocks.partners[blocks.first_partner[block] : blocks.first_partner[block + 1]]
    related = [blocks[partner] for partner in [block, *links["block"].tolist()]]
    wanted = thinning.family(np.concatenate(related))
    for a, b in parts:
        kept = wanted.marks(a, b)
        yield a[kept], b[kept]


def _pairs_of(
    block: int, own: slice, blocks: Blocks, species: Sets, aligner: Aligner
) -> Iterator[Pairs]:
    """Yield the pairs of the block's members that ``own`` picks."""
    members = blocks[block]
    links = blocks.partners[blocks.first_partner[block] : blocks.first_partner[block + 1]]
    whole = links["kept"] == ALL
    targets = [blocks[partner] for partner in links["block"][whole].tolist()]
    inside = 0 if blocks.crowded[block] else len(members)
    everyone = np.concatenate([members[:inside], *targets])
    step = _MOST_AT_ONCE // max(len(everyone), 1) + 1
    for first in range(own.start, own.stop, step):
        places = np.arange(first, min(first + step, own.stop))
        row, column = np.nonzero(np.arange(len(everyone)) >= np.minimum(places, inside)[:, None])
        yield members[places[row]], everyone[column]
    if inside and whole.all():
        return
    here = _Stack(aligner, blocks.centre[block], members, species)
    found = []
    if not inside:
        a, b = here.nearest(here, NEAREST)
        found.append(np.minimum(a, b) << 32 | members[np.maximum(a, b)])
        found.append(np.arange(len(members)) << 32 | members)
    for partner, kept, kept_by_partner in links[~whole].tolist():
        there = _Stack(aligner, blocks.centre[block], blocks[partner], species)
        b, a = there.nearest(here, kept_by_partner)
        found.append(a << 32 | blocks[partner][b])
        a, b = here.nearest(there, kept)
        found.append(a << 32 | blocks[partner][b])
    place, other = np.divmod(distinct(np.concatenate(found)), 1 << 32)
    low, high = np.searchsorted(place, [own.start, own.stop])
    for first in range(low, high, _MOST_AT_ONCE):
        some = slice(first, min(first + _MOST_AT_ONCE, high))
        yield members[place[some]], other[some]


class _Stack:
    """Some sequences in the columns of a centre."""

    def __init__(self, aligner: Aligner, centre: int, members: np.ndarray, species: Sets) -> None:
        self.rows = aligner.stack(centre, members)
        place, own = species.of_each(members)
        kinds, kind = np.unique(own, return_inverse=True)
        self.by_species = Sets(kind, place, len(kinds))

    def nearest(self, other: "_Stack", count: int) -> Pairs:
        """Return places here and there: each row's ``count`` nearest in each species there."""
        table = substitutions().copy()
        table[GAP] = table[:, GAP] = 0
        sets = other.by_species
        found = _nearest(self.rows, other.rows, table, sets.start, sets.items, count)
        return np.repeat(np.arange(len(found)), found.shape[1]), found.ravel()


@kernel
def _nearest(
    rows: np.ndarray,
    others: np.ndarray,
    table: np.ndarray,
    start: np.ndarray,
    items: np.ndarray,
    count: int,
) -> np.ndarray:
    """Return for each row the best others of each set. Ties go to the earlier. O(pairs' cells)."""
    found = np.empty((len(rows), np.minimum(np.diff(start), count).sum()), np.int64)
    score = np.zeros(len(others), np.int64)
    for number, row in enumerate(rows[: len(rows) if count else 0]):
        for other in range(len(others)):
            total = 0
            for column, code in enumerate(others[other]):
                total += table[row[column], code]
            score[other] = total
        filled = 0
        for one in range(len(start) - 1):
            among = items[start[one] : start[one + 1]]
            for place in np.argsort(-score[among], kind="mergesort")[:count]:
                found[number, filled] = among[place]
                filled += 1
    return found


def _work(
    weight: np.ndarray, block_of: np.ndarray, blocks: Blocks, species: Sets, most: int | None
) -> np.ndarray:
    """Return about the work that comes before each member, and all of it.

    With a core, a species is compared with about ``most`` others.
    """
    before = offsets(weight)
    in_block = np.diff(before[blocks.first])
    sizes = np.diff(blocks.first)
    place, own = species.of_each(blocks.members)
    spread = Sets(block_of[place], own, len(sizes)).sizes()
    links = blocks.partners
    owner = np.repeat(np.arange(len(sizes)), np.diff(blocks.first_partner))
    share = links["kept"] * (spread / np.maximum(sizes, 1))[links["block"]]
    share += links["kept_by_partner"] * (spread / np.maximum(sizes, 1))[owner]
    in_partners = np.bincount(owner, in_block[links["block"]] * np.minimum(share, 1), len(sizes))
    later = before[blocks.first[1:]][block_of] - before[:-1]
    later = later * np.minimum(2 * NEAREST * spread / np.maximum(sizes, 1), 1)[block_of]
    if most:
        weight = weight * np.minimum(most / np.maximum(spread, 1), 1)[block_of]
    return np.concatenate([[0], np.cumsum(weight * (later + in_partners[block_of]))])
