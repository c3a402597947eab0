"""Greedy clustering: each sequence joins an earlier leader, or becomes one.

Sequences are taken in batches, whose size does not depend on the threads. The threads try each
one against the leaders so far. Those that are left become leaders, except that one which looks
like an earlier one of them waits for another round.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orthomend.base import messages
from orthomend.search import words
from orthomend.search.pairwise import Aligner
from orthomend.search.records import Proteins

_BATCHES = 400
_MOST_IN_A_BATCH = 256


@dataclass(frozen=True)
class Level:
    """When a sequence joins a leader.

    ``needed`` is given sequences, their candidates and the shares of their words that those have.
    It returns the score that each pair must reach.
    """

    what: str  # for the progress lines
    pattern: str  # these three as in ``words.WordIndex``
    stride: int
    recent: bool
    longest: float  # A leader is at most this many times as long as a member.
    needed: Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]


class Joined(NamedTuple):
    """Each array has an entry for each sequence."""

    leader: np.ndarray
    score: np.ndarray  # with the leader
    nearest: np.ndarray  # the earlier leader with most of its words, or -1
    likeness: np.ndarray  # the share of its words that this one has


def join_greedily(proteins: Proteins, order: np.ndarray, level: Level, threads: int) -> Joined:
    """Cluster the sequences of ``order``. All others stay their own leaders."""
    state = _Joining(proteins, level)
    workers = [_Worker(state) for _ in range(threads)]
    size = min(len(order) // _BATCHES + 1, _MOST_IN_A_BATCH)
    with ThreadPoolExecutor(threads) as pool:
        each = pool.map if threads > 1 else map
        for first in range(0, len(order), size):
            messages.progress(f"{level.what}, {first:,} of {len(order):,}")
            left = order[first : first + size]
            since = 0
            while len(left):
                parts = [left[number::threads].copy() for number in range(min(threads, len(left)))]
                list(each(_Worker.join, workers, parts, [since] * threads))
                left = left[state.leader[left] == left]
                waiting = words.like_an_earlier(state.index, left)
                since = state.appoint(left[~waiting])
                left = left[waiting]
    return Joined(state.leader, state.score, state.nearest, state.likeness)


class _Joining:
    def __init__(self, proteins: Proteins, level: Level) -> None:
        self.proteins = proteins
        self.level = level
        self.index = words.make_index(proteins, level.pattern, level.stride, level.recent)
        self.longest = proteins.lengths() * level.longest
        self.leader = np.arange(len(proteins), dtype=np.int32)
        self.score = proteins.own.copy()
        self.nearest = np.full(len(proteins), -1, np.int32)
        self.likeness = np.zeros(len(proteins), np.float32)
        self.appointed = np.zeros(len(proteins), np.int32)  # for each leader: in which round
        self._round = 0

    def appoint(self, leaders: np.ndarray) -> int:
        """Add some leaders, and return the number of this round."""
        self._round += 1
        self.appointed[leaders] = self._round
        words.add(self.index, leaders)
        return self._round


class _Worker:
    def __init__(self, state: _Joining) -> None:
        self._state = state
        self._aligner = Aligner(state.proteins)
        self._shared = np.zeros(len(state.proteins) + 1, np.int32)

    def join(self, new: np.ndarray, since: int) -> None:
        """Give each sequence its first candidate that is good enough, from round ``since`` on."""
        state = self._state
        old, shares = words.candidates(state.index, new, state.longest[new], self._shared)
        state.nearest[new] = old[:, 0]
        state.likeness[new] = shares[:, 0]
        needed = state.level.needed(new[:, None], old, shares)
        untried = (old >= 0) & (needed < np.inf) & (state.appointed[old] >= since)
        for rank in range(words.CANDIDATES):
            rows = np.flatnonzero(untried[:, rank])
            if len(rows):
                score = self._aligner.scores(new[rows], old[rows, rank])
                enough = score >= needed[rows, rank]
                rows = rows[enough]
                state.leader[new[rows]] = old[rows, rank]
                state.score[new[rows]] = score[enough]
                untried[rows] = False
