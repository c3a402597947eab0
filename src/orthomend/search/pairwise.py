"""Local alignments of pairs of proteins, with the scores of ``scoring`` and ``composition``."""

from typing import Any

import numpy as np

from orthomend.base.kernels import kernel_in_place
from orthomend.model.hits import HIT
from orthomend.search.records import Proteins
from orthomend.search.scoring import bits, substitutions
from orthomend.search.striped import Space, best_score, make_space, set_profile, trace
from orthomend.search.threads import in_threads

GAP = 20  # the code of X, which says as little about a column
_AT_ONCE = 500  # pairs
_NARROW = 32_000  # Scores up to this fit 16 bits, and so do the gaps in a protein of this length.

# Starts count from 0, and ends are the first residue after the alignment.
ALIGNMENT = np.dtype(
    [
        (name, "i4")
        for name in ("score", "a_start", "a_end", "b_start", "b_end", "identical", "length")
    ]
)


class Aligner:
    """Aligns pairs of some proteins, and keeps the room for that between calls. Not thread-safe."""

    def __init__(self, proteins: Proteins) -> None:
        self._proteins = proteins
        self.lengths = proteins.lengths()
        self._spaces: dict[type, Space] = {}

    def align(self, a: np.ndarray, b: np.ndarray, least: float = 1) -> np.ndarray:
        """Return each pair's ALIGNMENT. Below a score of ``least``, all else in it is 0.

        It is quickest where pairs with the same ``a`` follow each other.
        """
        return self._run(a, b, least, np.empty((0, 0), np.uint8))

    def scores(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return self.align(a, b, np.inf)["score"]

    def stack(self, centre: int, members: np.ndarray, least: float = 1) -> np.ndarray:
        """Return a row for each member: its codes in the centre's columns, and GAP elsewhere."""
        rows = np.full((len(members), self.lengths[centre]), GAP, np.uint8)
        self._run(np.full(len(members), centre), members, least, rows)
        return rows

    def _run(self, a: np.ndarray, b: np.ndarray, least: float, rows: np.ndarray) -> np.ndarray:
        proteins = self._proteins
        found = np.zeros(len(a), ALIGNMENT)
        # No pair scores more than the better of its two proteins does against itself.
        wide = np.minimum(self.lengths[a], self.lengths[b]) * substitutions().max() > _NARROW
        wide &= np.maximum(proteins.own[a], proteins.own[b]) > _NARROW
        wide |= self.lengths[a] > _NARROW
        for kind, chosen in ((np.int16, ~wide), (np.int32, wide)):
            if chosen.any():
                if kind not in self._spaces:
                    longest = int(self.lengths.max())
                    self._spaces[kind] = make_space(longest, longest, kind)
                _align(
                    self._spaces[kind],
                    substitutions(),
                    proteins.residues,
                    proteins.paid,
                    proteins.start,
                    np.ascontiguousarray(a, np.int64),
                    np.ascontiguousarray(b, np.int64),
                    np.flatnonzero(chosen),
                    float(least),
                    found,
                    rows,
                )
        return found


def hits_of(proteins: Proteins, pairs: np.ndarray, threads: int) -> np.ndarray:
    """Align the pairs, which are two rows of sequences, and return them as ``as_hits`` does."""

    def align(aligner: Aligner, part: np.ndarray) -> np.ndarray:
        return as_hits(part[0], part[1], aligner.align(part[0], part[1]))

    parts = np.array_split(pairs, pairs.shape[1] // _AT_ONCE + 1, axis=1)
    return np.concatenate(in_threads("aligning", align, parts, lambda: Aligner(proteins), threads))


def as_hits(a: np.ndarray, b: np.ndarray, found: np.ndarray) -> np.ndarray:
    """Return some alignments as HIT records between sequences, with no E-value yet."""
    hits = np.empty(len(found), HIT)
    hits["evalue"] = np.inf
    hits["query"] = a
    hits["subject"] = b
    hits["bits"] = bits(found["score"])
    hits["length"] = found["length"]
    hits["identity"] = 100 * found["identical"] / np.maximum(found["length"], 1)
    for end, side in (("query", "a"), ("subject", "b")):
        hits[f"{end}_start"] = found[f"{side}_start"] + 1
        hits[f"{end}_span"] = found[f"{side}_end"] - found[f"{side}_start"]
    return hits


@kernel_in_place
def _align(
    space: Space,
    table: np.ndarray,
    residues: np.ndarray,
    paid: np.ndarray,
    start: np.ndarray,
    a: np.ndarray,
    b: np.ndarray,
    chosen: np.ndarray,
    least: float,
    found: np.ndarray,
    rows: np.ndarray,
) -> None:
    """Set ``found`` for the ``chosen`` pairs, and their ``rows`` if there are any."""
    profiled = -1
    run = 0
    for pair in chosen:
        here = slice(start[a[pair]], start[a[pair] + 1])
        there = slice(start[b[pair]], start[b[pair] + 1])
        query = residues[here]
        target = residues[there]
        if a[pair] != profiled:
            profiled = a[pair]
            run = set_profile(space, table, query, paid[here])
        one = found[pair]
        if a[pair] == b[pair]:
            _align_with_itself(one, table, query, paid[here])
            if len(rows):
                for column, code in enumerate(query):
                    rows[pair, column] = code
            continue
        score = best_score(space, run, target, paid[there])
        one.score = score
        if score >= least:
            first, end = trace(space, run, target, paid[there], score)
            one.a_start = first
            one.a_end = end
            one.b_start = space.partner[first]
            one.b_end = space.partner[end - 1] + 1
            identical = gaps = 0
            for column in range(first, end):
                row = space.partner[column]
                gaps += row < 0
                identical += row >= 0 and query[column] == target[row]
                if len(rows) and row >= 0:
                    rows[pair, column] = target[row]
            one.identical = identical
            one.length = one.b_end - one.b_start + gaps


@kernel_in_place
def _align_with_itself(one: Any, table: np.ndarray, codes: np.ndarray, paid: np.ndarray) -> None:
    for place, code in enumerate(codes):
        one.score += table[code, code] - 2 * paid[place]
    one.a_end = one.b_end = one.identical = one.length = len(codes)
