"""The kernel that aligns a profile with a protein: Smith-Waterman scores, 32 at a time.

The matrix has a row for each residue of the protein and a column for each place of the profile.
Columns are striped (Farrar 2007): each lane takes one run of them. A gap that crosses from one
run into the next is found after the row by a prefix scan, and is applied as the next row is made
(Snytsar 2019). The rows are kept, so that the alignment is read back from them. Of a matrix too
large for that, a slab of rows is kept at a time, and earlier slabs are computed again.
"""

from typing import NamedTuple

import numpy as np

from orthomend.base.kernels import kernel_in_place, kernel_inlined
from orthomend.search.lanes import (
    LANES,
    filled,
    larger,
    largest,
    lessened,
    load,
    plus,
    shifted,
    store,
)

OPEN = 12  # for a gap's first residue; each further one costs 1
CODES = 21  # the amino acids, and X
_SLAB = 1 << 22  # cells
_FEWEST_ROWS = 256  # in a slab
_PADDING = -100  # the score of the columns that only fill the last lanes


class Space(NamedTuple):
    """The arrays of one alignment. All but ``partner`` hold scores, of 16 or 32 bits."""

    profile: np.ndarray  # for each code, a striped row of its scores
    slab: np.ndarray  # the row before the slab, then its rows, without the gaps that cross lanes
    down: np.ndarray  # for each column: the best score that reaches the next row in a gap
    entering: np.ndarray  # for each row and lane: the best score that enters it in a gap
    best: np.ndarray  # for each row and lane: the best score so far
    saved: np.ndarray  # for each slab: the row before it, and ``down``
    partner: np.ndarray  # int32, for each column of the alignment found: its row, or -1 at a gap


def make_space(columns: int, rows: int, kind: type) -> Space:
    """Return room for any alignment up to this size."""
    width = columns + LANES
    slabs = rows // max(_SLAB // width, _FEWEST_ROWS) + 1
    sizes = (
        CODES * width,
        max(_SLAB, _FEWEST_ROWS * width) + width,
        width,
        (rows + 1) * LANES,
        (rows + 1) * LANES,
        2 * slabs * width,
    )
    profile, slab, down, entering, best, saved = (_on_a_cache_line(size, kind) for size in sizes)
    return Space(profile, slab, down, entering, best, saved, np.empty(width, np.int32))


def _on_a_cache_line(size: int, kind: type) -> np.ndarray:
    array: np.ndarray = np.zeros(size + 64, kind)
    return array[-array.ctypes.data % 64 // array.itemsize :]


@kernel_in_place
def set_profile(space: Space, table: np.ndarray, places: np.ndarray, paid: np.ndarray) -> int:
    """Let column j score ``table[places[j], code] - paid[j]``. Return the columns in a lane."""
    run = (len(places) + LANES - 1) // LANES
    width = run * LANES
    for step in range(run):
        for lane in range(LANES):
            column = lane * run + step
            inside = column < len(places)
            for code in range(CODES):
                score = table[places[column], code] - paid[column] if inside else _PADDING
                space.profile[code * width + step * LANES + lane] = score
    return run


@kernel_in_place
def _fill(space: Space, run: int, codes: np.ndarray, paid: np.ndarray, number: int) -> None:
    """Compute one slab from what was saved for it."""
    profile, slab, down = space.profile, space.slab, space.down
    width = run * LANES
    for place in range(0, width, LANES):
        store(slab, place, load(space.saved, 2 * number * width + place))
        store(down, place, load(space.saved, (2 * number + 1) * width + place))
    height = _height(run)
    first = number * height
    one = filled(slab, 1)
    opening = filled(slab, OPEN)
    entering = load(space.entering, first * LANES)
    best = load(space.best, first * LANES)
    for row in range(first, min(first + height, len(codes))):
        above = (row - first) * width
        scores = codes[row] * width
        cost = filled(slab, -paid[row])
        last = larger(load(slab, above + width - LANES), lessened(entering, filled(slab, run - 1)))
        diagonal = shifted(last, 1)
        across = filled(slab, 0)
        for place in range(0, width, LANES):
            gap = load(down, place)
            score = larger(plus(diagonal, plus(load(profile, scores + place), cost)), gap)
            best = larger(best, score)
            opened = lessened(score, opening)
            store(slab, above + width + place, larger(score, across))
            store(down, place, larger(lessened(gap, one), opened))
            across = larger(lessened(across, one), opened)
            diagonal = larger(load(slab, above + place), entering)
            entering = lessened(entering, one)
        entering = shifted(across, 1)
        entering = larger(entering, lessened(shifted(across, 2), filled(slab, run)))
        entering = larger(entering, lessened(shifted(entering, 2), filled(slab, 2 * run)))
        entering = larger(entering, lessened(shifted(entering, 4), filled(slab, 4 * run)))
        entering = larger(entering, lessened(shifted(entering, 8), filled(slab, 8 * run)))
        entering = larger(entering, lessened(shifted(entering, 16), filled(slab, 16 * run)))
        store(space.entering, (row + 1) * LANES, entering)
        store(space.best, (row + 1) * LANES, best)


@kernel_inlined
def _height(run: int) -> int:
    return max(_SLAB // (run * LANES), _FEWEST_ROWS)


@kernel_in_place
def best_score(space: Space, run: int, codes: np.ndarray, paid: np.ndarray) -> int:
    """Fill the matrix of a protein whose residues pay ``paid``, and return its best score."""
    width = run * LANES
    height = _height(run)
    for place in range(0, 2 * width, LANES):
        store(space.saved, place, filled(space.saved, 0))
    for number in range((len(codes) + height - 1) // height):
        if number:
            for place in range(width):
                space.saved[2 * number * width + place] = space.slab[height * width + place]
                space.saved[(2 * number + 1) * width + place] = space.down[place]
        _fill(space, run, codes, paid, number)
    return int(largest(load(space.best, len(codes) * LANES)))


@kernel_inlined
def _cell(space: Space, run: int, first: int, row: int, lane: int, step: int) -> int:
    """Return a score of the slab that begins at row ``first``. It may be of the row before."""
    if lane < 0:
        return 0
    kept = space.slab[((row + 1 - first) * run + step) * LANES + lane]
    return max(kept, space.entering[(row + 1) * LANES + lane] - step)


@kernel_inlined
def _left(run: int, lane: int, step: int) -> tuple[int, int]:
    return (lane, step - 1) if step else (lane - 1, run - 1)


@kernel_inlined
def _first_reaching(space: Space, rows: int, score: int) -> tuple[int, int]:
    """Return the first row that has the best score, and the first lane of it that does."""
    row, found = rows, 0
    for lane in range(LANES):
        if space.best[row * LANES + lane] == score and (
            row == rows or space.best[(row - 1) * LANES + lane] == score
        ):
            found = lane
            while space.best[(row - 1) * LANES + lane] == score:
                row -= 1
    return row - 1, found


@kernel_in_place
def trace(
    space: Space, run: int, codes: np.ndarray, paid: np.ndarray, score: int
) -> tuple[int, int]:
    """Read back the alignment whose ``score`` was just found, which must be above 0.

    Return its first column and the one after its last, between which ``space.partner`` is set.
    It ends as early as it can, and prefers a match to a gap. O(its length), in one slab.
    """
    height = _height(run)
    row, lane = _first_reaching(space, len(codes), score)
    first = row // height * height
    if first + height < len(codes):
        _fill(space, run, codes, paid, first // height)
    step = 0
    while _cell(space, run, first, row, lane, step) != score:
        step += 1
    end = lane * run + step + 1
    in_gap = False  # one that skips rows
    while score > 0:
        if row < first:
            first -= height
            _fill(space, run, codes, paid, first // height)
        if in_gap:
            in_gap = _cell(space, run, first, row, lane, step) != score + OPEN
            score += 1 if in_gap else OPEN
            row -= in_gap
            continue
        next_lane, next_step = _left(run, lane, step)
        before = _cell(space, run, first, row - 1, next_lane, next_step)
        if before + space.profile[(codes[row] * run + step) * LANES + lane] - paid[row] == score:
            space.partner[lane * run + step] = row
            row -= 1
            score = before
            lane, step = next_lane, next_step
            continue
        # A gap that skips columns leaves a trail of scores that fall by 1.
        skipped = 1
        before = _cell(space, run, first, row, next_lane, next_step)
        while score + skipped <= before < score + skipped + OPEN - 1:
            next_lane, next_step = _left(run, next_lane, next_step)
            before = _cell(space, run, first, row, next_lane, next_step)
            skipped += 1
        if before == score + skipped + OPEN - 1:
            for column in range(skipped):
                space.partner[lane * run + step - column] = -1
            score = before
            lane, step = next_lane, next_step
        else:
            in_gap = True
            row -= 1
    return lane * run + step + 1, end
