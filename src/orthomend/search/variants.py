"""Which genes of strains are alike enough for one to stand in for the others.

Such genes are of one variant. That is mostly their class, or the lineage that ``lineages`` made of
it. But strains may share copies that have the same sequence, and differ only in their neighbours or
in some strains. Each of those is a variant too.
"""

import numpy as np

from orthomend.base.arrays import distinct
from orthomend.model.order import Order
from orthomend.phylo.constants import CLEAR_LEAD
from orthomend.phylo.order import shared_neighbours
from orthomend.search.pairwise import Aligner
from orthomend.search.records import Proteins
from orthomend.search.sets import Sets

_WHOLE = 0.8  # of its lineage's length. A shorter gene is a piece, and no copy.
_MOST_COPIES = 8  # that are told apart in one lineage
_CERTAIN = 100_000  # The score that clearly shared neighbours count as.
MOST_KINDS = 40  # A family with so many kinds of genomes costs what it does among so many species.


def variants(
    marked: np.ndarray,
    proteins: Proteins,
    lineage: np.ndarray,
    species: np.ndarray,
    order: Order | None,
) -> np.ndarray:
    """Return for each marked gene a gene of its variant that names it, and -1 for the others.

    ``lineage`` has each sequence's head.
    """
    genes = np.flatnonzero(marked)
    head = lineage[proteins.of_gene[genes]]
    lineages = Sets(head, genes, len(proteins))
    variant = np.full(len(species), -1, np.int32)
    variant[genes] = lineages.items[lineages.start[head]]
    lengths = proteins.lengths()
    whole = np.zeros(len(species), np.bool_)
    whole[genes] = lengths[proteins.of_gene[genes]] >= _WHOLE * lengths[head]
    slots = (head.astype(np.int64) << 32 | species[genes])[whole[genes]]
    slots, copies = np.unique(slots, return_counts=True)
    sorter = _Sorter(proteins, species, whole, order)
    for shared in np.flatnonzero(np.bincount(slots[copies > 1] >> 32) > 1).tolist():
        for copy in sorter.copies(lineages[shared]):
            variant[copy] = copy[0]
    return variant


class _Sorter:
    """Sorts the genes of a lineage by the copy that they are."""

    def __init__(
        self, proteins: Proteins, species: np.ndarray, whole: np.ndarray, order: Order | None
    ) -> None:
        self._sequence = proteins.of_gene
        self._aligner = Aligner(proteins)
        self._species = species
        self._whole = whole
        self._order = order

    def copies(self, genes: np.ndarray) -> list[np.ndarray]:
        """Halve the lineage again and again, but stop where it varies as a transposon does."""
        done: list[np.ndarray] = []
        waiting = [genes]
        while waiting and len(done) + len(waiting) < _MOST_COPIES:
            part = waiting.pop(0)
            halves = self._halves(part)
            if halves and self._kinds([*done, *waiting, *halves]) <= MOST_KINDS:
                waiting += halves
            else:
                done.append(part)
        return done + waiting

    def _kinds(self, parts: list[np.ndarray]) -> int:
        has = np.zeros(self._species.max() + 1, np.int64)
        for number, part in enumerate(parts):
            has[self._species[part]] |= 1 << number
        return len(distinct(has))

    def _halves(self, genes: np.ndarray) -> list[np.ndarray]:
        """Part the genes by two copies of a typical strain, if most strains with two have both."""
        whole = genes[self._whole[genes]]
        own = self._species[whole]
        several = np.flatnonzero(np.bincount(own) > 1)
        if len(several) < 2:
            return []
        seeds = self._seeds(whole[np.isin(own, several)])
        lead = self._scores(seeds[1], genes) - self._scores(seeds[0], genes)
        in_place = self._neighbours(seeds[1], genes) - self._neighbours(seeds[0], genes)
        by_place = np.where(np.abs(in_place) >= CLEAR_LEAD, np.sign(in_place) * _CERTAIN, 0)
        lead = lead + by_place
        least, both = _best_cut(lead[self._whole[genes]], own)
        enough = both >= max(2, len(several) / 2)
        return [genes[lead <= least], genes[lead > least]] if enough else []

    def _seeds(self, genes: np.ndarray) -> tuple[int, int]:
        """Return two unlike genes of the strain whose rarest sequence is the commonest.

        Sequences are numbered from the commonest. A strain with just one of them comes last.
        """
        sequence = self._sequence[genes]
        own = self._species[genes]
        sequences = Sets(own, sequence, own.max() + 1)
        rarest = sequences.items[sequences.start[own + 1] - 1]
        first = genes[np.lexsort((sequence, own, rarest, sequences.sizes()[own] == 1))[0]]
        others = genes[(own == self._species[first]) & (genes != first)]
        ranked = np.lexsort((self._neighbours(first, others), self._scores(first, others)))
        return first, others[ranked[0]]

    def _scores(self, seed: int, genes: np.ndarray) -> np.ndarray:
        sequences, place = np.unique(self._sequence[genes], return_inverse=True)
        return self._aligner.scores(np.full(len(sequences), self._sequence[seed]), sequences)[place]

    def _neighbours(self, seed: int, genes: np.ndarray) -> np.ndarray:
        if self._order is None:
            return np.zeros(len(genes), np.int32)
        return shared_neighbours(self._order, np.full(len(genes), seed, np.int64), genes)


def _best_cut(lead: np.ndarray, species: np.ndarray) -> tuple[float, int]:
    """Return the value that has most species' genes on both its sides, and how many.

    Of equal ones it is the nearest to 0. That need not be 0 itself, since an allele of one copy
    may have come to look like the other.
    """
    low = np.full(species.max() + 1, np.inf)
    high = -low
    np.minimum.at(low, species, lead)
    np.maximum.at(high, species, lead)
    cuts = np.unique(np.append(lead, 0))
    both = ((low <= cuts[:, None]) & (high > cuts[:, None])).sum(axis=1)
    best = np.lexsort((np.abs(cuts), -both))[0]
    return cuts[best], both[best]
