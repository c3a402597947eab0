"""Which pairs of groups are worth a search for remote orthologs.

Two groups may be one if each lacks the other's species. That is the likelier the more often those
species' known orthologs barely hit. It is worth the more the more species both have, and costs the
product of their lengths. The pairs that promise most for their cost are taken, up to a budget that
grows with the proteomes. It grows less with their number, as further species bridge most gaps.
"""

import numpy as np

from orthomend.base.kernels import kernel, kernel_inlined
from orthomend.search.groups import SURE_BITS, Groups, mutual_hits
from orthomend.search.neighbours import Neighbourhood
from orthomend.search.scanning import LONGEST
from orthomend.search.sets import ranks

_SHORTEST = 40  # residues
_LENGTHS = 2  # the longer of two groups over the shorter
_LEAST_PROMISE = 2e-6  # for a cell
_ANYHOW = 1e11  # cells that are searched whatever they promise, which takes about a second
_CELLS = 1e5  # the budget for each residue, over the root of the number of species
_MOST_GROUPS = 40_000
_SAMPLED = 500  # groups, to find what fits the budget
_AT_ONCE = 1024  # groups
_STEPS = 64  # Remoteness is a whole number of these, so that its sums are exact.


class Leftovers:
    """``groups`` are those that take part, the shortest first. A row is a place among them."""

    def __init__(self, known: Neighbourhood, groups: Groups) -> None:
        species = groups.species
        lengths = groups.consensus.lengths()
        fitting = np.flatnonzero((lengths >= _SHORTEST) & (lengths <= LONGEST))
        value = species.sizes()[fitting] / lengths[fitting]
        fitting = fitting[ranks(np.zeros(len(fitting)), value) < _MOST_GROUPS]
        self.groups = fitting[np.argsort(lengths[fitting], kind="stable")]
        self._lengths = lengths[self.groups]
        self._sizes = species.sizes()[self.groups]
        remoteness = _remoteness(known, groups)
        # Both have a row for each species, and a column for each group.
        self._has = np.zeros((len(remoteness), len(self.groups)), np.uint8)
        self._has.T[species.of_each(self.groups)] = 1
        self._wants = np.zeros_like(self._has)
        for row, group in enumerate(self.groups.tolist()):
            self._wants[:, row] = remoteness[species[group]].min(axis=0)
        row_of = np.full(len(lengths), -1)
        row_of[self.groups] = np.arange(len(self.groups))
        # Beside a sure hit in a species, no remote one there would count.
        rows = row_of[groups.of_cluster[known.edges.own]]
        sure = (known.edges.bits >= SURE_BITS) & (rows >= 0)
        place, there = known.present.of_each(known.edges.other[sure])
        self._wants[there, rows[sure][place]] = 0
        budget = _CELLS * len(groups.proteins.residues) / len(remoteness) ** 0.5
        self._least = self._least_promise(budget)

    def targets(self, row: int) -> np.ndarray:
        """Return the groups to search with the profile of ``groups[row]``."""
        return self.groups[self._promises(row, self._least)[0]]

    def _promises(self, row: int, least: float) -> tuple[np.ndarray, np.ndarray]:
        return _promises(self._has, self._wants, self._lengths, self._sizes, row, least)

    def _least_promise(self, budget: float) -> float:
        step = len(self.groups) // _SAMPLED + 1
        promises = [np.empty(0)]
        cells = [np.empty(0)]
        for row in range(0, len(self.groups), step):
            rows, promise = self._promises(row, 0.0)
            promises.append(promise)
            cells.append(step * self._lengths[row] * self._lengths[rows])
        promise = np.concatenate(promises)
        order = np.argsort(-promise, kind="stable")
        promise = promise[order]
        spent = np.cumsum(np.concatenate(cells)[order])
        beyond = (spent > _ANYHOW) & ((spent > budget) | (promise < _LEAST_PROMISE))
        return float(promise[beyond].max(initial=0))


def _remoteness(known: Neighbourhood, groups: Groups) -> np.ndarray:
    """Return for two species the root of the share of their best hits that are weak."""
    links = mutual_hits(known)[1]
    weak = _together(known.present.start, known.present.items, links["a"].copy(), links["b"].copy())
    weak = weak + weak.T + 1  # Few known orthologs say little, so one weak one is assumed.
    np.fill_diagonal(weak, 0)
    each = np.arange(len(groups.species), dtype=np.int32)
    sure = _together(groups.species.start, groups.species.items, each, each)
    return np.floor(_STEPS * np.sqrt(weak / (sure + weak)))


@kernel
def _together(start: np.ndarray, species: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Count for two species how often set ``a`` has the first and set ``b`` the second."""
    count = np.zeros((species.max() + 1, species.max() + 1), np.int64)
    for pair in range(len(a)):
        for here in species[start[a[pair]] : start[a[pair] + 1]]:
            for there in species[start[b[pair]] : start[b[pair] + 1]]:
                count[here, there] += 1
    return count


@kernel
def _promises(
    has: np.ndarray,
    wants: np.ndarray,
    lengths: np.ndarray,
    sizes: np.ndarray,
    row: int,
    least: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows to search with one row's profile, and what each promises for a cell.

    Of two groups, the one with more species gives the profile, or else the longer one.
    O(groups times species).
    """
    rows = []
    promises = []
    last = np.searchsorted(lengths, lengths[row] * _LENGTHS)
    offered, asked, shared = np.empty((3, _AT_ONCE), np.int32)
    for low in range(np.searchsorted(lengths, lengths[row] // _LENGTHS), last, _AT_ONCE):
        high = min(low + _AT_ONCE, last)
        offered[:] = asked[:] = shared[:] = 0
        for species in range(len(has)):
            if has[species, row]:
                _add(asked, wants[species, low:high], 1)
                _add(shared, has[species, low:high], 1)
            elif wants[species, row]:
                _add(offered, has[species, low:high], np.int64(wants[species, row]))
        for place, length in enumerate(lengths[low:high]):
            worth = np.float64(offered[place]) * asked[place] * (shared[place] == 0)
            cells = length * lengths[row] * _STEPS**2
            lesser = sizes[low + place] < sizes[row] + (low + place < row)
            if lesser & (worth > least * cells):
                rows.append(low + place)
                promises.append(worth / cells)
    return np.array(rows), np.array(promises)


@kernel_inlined
def _add(total: np.ndarray, values: np.ndarray, times: int) -> None:
    for place in range(len(values)):
        total[place] += values[place] * np.int32(times)
