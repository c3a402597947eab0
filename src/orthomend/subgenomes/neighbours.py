"""What a gene's neighbours say of its subgenome."""

from typing import NamedTuple

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.subgenomes.constants import COLLINEAR, NEAR
from orthomend.subgenomes.copies import Copies


class Line(NamedTuple):
    """All genes of a species in a row, as runs of neighbours."""

    genes: np.ndarray
    run: np.ndarray  # for each place in the row, ascending
    source: str  # "positions", "ids", or "" where each gene is a run of its own

    def are_near(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        place = np.argsort(self.genes)
        return (abs(place[a] - place[b]) <= NEAR) & (self.run[place[a]] == self.run[place[b]])

    def smoothed(self, values: np.ndarray) -> np.ndarray:
        """Return, for each gene, the mean of its neighbours' rows and its own."""
        places = np.arange(len(self.genes))
        first = np.maximum(places - NEAR, np.searchsorted(self.run, self.run))
        last = np.minimum(places + NEAR + 1, np.searchsorted(self.run, self.run, "right"))
        sums = np.vstack([np.zeros(values.shape[1]), values[self.genes].cumsum(axis=0)])
        return ((sums[last] - sums[first]) / (last - first)[:, None])[np.argsort(self.genes)]

    def advice(self, evidence: np.ndarray, switch: float) -> tuple[np.ndarray, float]:
        """Return the log odds that the other genes give each gene, and a better ``switch``.

        The subgenomes along a run are a hidden Markov chain: a gene has that of the gene before it,
        or with the chance ``switch`` any one.
        """
        chances = np.exp(evidence - evidence.max(axis=1, keepdims=True))[self.genes]
        prior, switches = _along(chances, self.run, switch)
        steps = np.count_nonzero(np.diff(self.run) == 0)
        return np.log(prior)[np.argsort(self.genes)], switches / steps if steps else switch


def no_line(genes: int) -> Line:
    return Line(np.arange(genes), np.arange(genes), "")


def line_of(contig: np.ndarray, start: np.ndarray, copies: Copies) -> Line:
    """With no positions, the order of the ids serves if it proves to be that of the genome."""
    count = len(contig)
    if (contig >= 0).any():
        genes = np.lexsort((start, contig))
        fresh = (np.diff(contig[genes], prepend=-1) != 0) | (contig[genes] < 0)
        return Line(genes, np.cumsum(fresh), "positions")
    by_id = Line(np.arange(count), np.zeros(count, np.int64), "ids")
    return by_id if _is_collinear(by_id, copies) else no_line(count)


def _is_collinear(line: Line, copies: Copies) -> bool:
    """Tell whether neighbouring genes often have copies elsewhere that are neighbours too."""
    sure = copies.agreement == 1
    a, first = np.unique(copies.a[sure], return_index=True)
    b = copies.b[sure][first]
    alike = line.are_near(b[:-1], b[1:]) & ~line.are_near(a[1:], b[1:])
    by_chance = 10 * NEAR / len(line.genes)
    return bool(alike.sum() > (COLLINEAR + by_chance) * len(alike))


@kernel
def _along(chances: np.ndarray, run: np.ndarray, switch: float) -> tuple[np.ndarray, float]:
    """The forward-backward algorithm, in O(genes x subgenomes). Return each place's chances given
    all other places, and the expected number of switches."""
    count, states = chances.shape
    prior = np.ones((count, states))
    switches = 0.0
    message = np.empty(states)
    for forward in (True, False):
        for step in range(count):
            at = step if forward else count - 1 - step
            last = at - 1 if forward else at + 1
            fresh = step == 0 or run[at] != run[last]
            total = 0.0
            for state in range(states):
                message[state] = 1 / states if fresh else message[state]
                total += message[state]
            switched = 0.0
            whole = 0.0
            for state in range(states):
                message[state] = (1 - switch) * message[state] / total + switch / states
                switched += prior[at, state] * chances[at, state] * switch / states
                prior[at, state] *= message[state]
                whole += prior[at, state] * chances[at, state]
                message[state] *= chances[at, state]
            if not forward and not fresh:
                switches += switched / whole
    return prior, switches
