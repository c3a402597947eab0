"""Which pairs of orthologs are in place. Only their neighbourhoods are read, so no pair of genomes
has to be compared for it."""

from typing import NamedTuple

import numpy as np

from orthomend.base.kernels import kernel_in_place
from orthomend.model.order import WINDOW, GeneOrder

NO, YES, UNKNOWN = range(3)
FEWEST_GENES = 200  # A smaller input is taken for a sample of a genome of this size.
_MOST_CHANCE = 1e-3
_STEPS = 3  # along the diagonal, to either side


class _View(NamedTuple):
    """The arrays of ``GeneOrder`` that the kernels read."""

    species: np.ndarray
    slot: np.ndarray
    leaf: np.ndarray
    orthogroup: np.ndarray
    parent: np.ndarray
    joins: np.ndarray
    gene: np.ndarray
    contig: np.ndarray
    strand: np.ndarray
    kin: np.ndarray
    drift: np.ndarray
    has_tandem: np.ndarray
    first: np.ndarray


def orthologous(order: GeneOrder, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    found = np.empty(len(a), np.bool_)
    _all_orthologous(_view(order), a.astype(np.int64), b.astype(np.int64), found)
    return found


def syntenic(order: GeneOrder, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Return YES, NO or UNKNOWN for each pair of orthologs."""
    found = np.empty(len(a), np.int8)
    low, high = (end(a, b).astype(np.int64) for end in (np.minimum, np.maximum))
    _all_syntenic(_view(order), low, high, found)
    return found


def _view(order: GeneOrder) -> _View:
    return _View(*(getattr(order, name) for name in _View._fields))


@kernel_in_place
def _all_orthologous(view: _View, a: np.ndarray, b: np.ndarray, found: np.ndarray) -> None:
    for i in range(len(a)):
        related = view.orthogroup[a[i]] == view.orthogroup[b[i]] >= 0
        found[i] = (
            related and view.species[a[i]] != view.species[b[i]] and _joined(view, a[i], b[i])
        )


@kernel_in_place
def _joined(view: _View, a: int, b: int) -> bool:
    """Climb from two genes of one orthogroup to where they meet."""
    a, b = view.leaf[a], view.leaf[b]
    while a != b:
        a, b = view.parent[min(a, b)], max(a, b)
    return view.joins[a]


@kernel_in_place
def _all_syntenic(view: _View, a: np.ndarray, b: np.ndarray, found: np.ndarray) -> None:
    """A pair takes O(1) in a conserved stretch, and at most O(WINDOW²) for it and each rival."""
    for i in range(len(a)):
        x, y = np.int64(view.slot[a[i]]), np.int64(view.slot[b[i]])
        if x < 0 or y < 0:
            found[i] = UNKNOWN
            continue
        one, other = view.species[a[i]], view.species[b[i]]
        size = max(view.first[one + 1] - view.first[one], view.first[other + 1] - view.first[other])
        size, contested = max(size, FEWEST_GENES), view.has_tandem[x] or view.has_tandem[y]
        chance, way = _chance(view, x, y, size, 0.0 if contested else _MOST_CHANCE)
        beaten = chance > _MOST_CHANCE or (contested and _is_beaten(view, x, y, size, chance, way))
        found[i] = NO if beaten else YES


@kernel_in_place
def _chance(view: _View, x: int, y: int, size: int, enough: float) -> tuple[float, int]:
    """Return how likely the slots' collinear neighbours are in a shuffled genome, and their way.

    The next pair of orthologs is ``gap`` genes away or nearer, in one of four directions, with a
    chance of about 4 gap² / size. The search ends early once the chance is down to ``enough``.
    """
    least, best = 1.0, 1
    for way in (1, -1):
        area, whole = 1.0, 1.0  # Products of whole numbers, so that ties are exact.
        for side in (1, -1):
            at_x, at_y = x, y
            for _ in range(_STEPS):
                dx, dy = _next(view, at_x, at_y, side, side * way, view.kin[x], size)
                if not dx:
                    break
                at_x, at_y = at_x + side * dx, at_y + side * way * dy
                area, whole = area * 4 * max(dx, dy) ** 2, whole * size
                if area <= enough * whole:
                    return area / whole, way
        if area / whole < least:
            least, best = area / whole, way
    return least, best


@kernel_in_place
def _next(
    view: _View, x: int, y: int, way_x: int, way_y: int, origin: int, size: int
) -> tuple[int, int]:
    """Return the steps to the nearest orthologs that are no tandem copies of these, or zeros."""
    room_x = room_y = 0
    for gap in range(1, WINDOW + 1):
        if 4 * gap * gap >= size:
            break
        room_x += _is_on(view, x + way_x * gap, view.contig[x])
        room_y += _is_on(view, y + way_y * gap, view.contig[y])
        for less in range(gap, 0, -1):
            for dx, dy in ((gap, less), (less, gap)):
                if dx <= room_x and dy <= room_y:
                    i, j = x + way_x * dx, y + way_y * dy
                    kin = view.kin[i]
                    if kin == view.kin[j] and kin >= 0 and kin != origin and kin != view.kin[x]:
                        if _joined(view, view.gene[i], view.gene[j]):
                            return dx, dy
    return 0, 0


@kernel_in_place
def _is_on(view: _View, slot: int, contig: int) -> bool:
    return 0 <= slot < len(view.contig) and view.contig[slot] == contig


@kernel_in_place
def _is_beaten(view: _View, x: int, y: int, size: int, chance: float, way: int) -> bool:
    """Tell whether a tandem copy of either gene fits the other one better."""
    own = _standing(view, x, y, chance, way)
    for moves_x in (True, False):
        start = x if moves_x else y
        for side in (1, -1):
            slot, last = start + side, start
            while abs(slot - last) <= WINDOW and _is_on(view, slot, view.contig[start]):
                if view.kin[slot] == view.kin[start]:
                    i, j, last = slot if moves_x else x, y if moves_x else slot, slot
                    if _joined(view, view.gene[i], view.gene[j]):
                        other, other_way = _chance(view, i, j, size, 0.0)
                        if _standing(view, i, j, other, other_way) < own:
                            return True
                slot += side
    return False


@kernel_in_place
def _standing(
    view: _View, x: int, y: int, chance: float, way: int
) -> tuple[float, bool, float, int, int]:
    """Ties go to the copy on the expected strand, then the more conserved one, then the first."""
    turned = view.strand[x] * view.strand[y] != way
    return chance, turned, view.drift[x] + view.drift[y], x, y
