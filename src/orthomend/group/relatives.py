"""Gathering related genes into groups, and the distances between them."""

from collections.abc import Callable, Iterator

import numpy as np

from orthomend.base.arrays import distinct
from orthomend.base.components import Components
from orthomend.base.settings import Settings
from orthomend.group.components import make_links
from orthomend.group.scores import BEST_HIT, SIGNIFICANT, Columns, mean_bits
from orthomend.model.genes import Genes
from orthomend.model.groups import Grouping, make_pairs
from orthomend.model.order import lined_up
from orthomend.model.survey import Survey
from orthomend.phylo.order import clearly_shared, shared_neighbours

_BITS_PER_RESIDUE = 2.0  # what a protein scores against itself under BLOSUM62
_NEAR_BEST = 0.4  # the share of a gene's best score in a species at which a hit links
_ALMOST_BEST = 0.9  # the share, at both ends, from which a hit need cover only half as much
_ADOPTIONS = 3  # rounds
_FRAGMENT = 0.7  # A fragment has less than this share of its relatives' median length.


class Relatives:
    """Reads the scored pairs several times over, and holds only a few numbers for each gene."""

    def __init__(
        self,
        scores: Callable[[], Iterator[Columns]],
        catalogue: Genes,
        survey: Survey,
        settings: Settings,
    ) -> None:
        self._scores, self._species, self._settings = scores, catalogue.species, settings
        self._foreign_bits = survey.foreign_bits
        lengths = catalogue.lengths.astype(np.float32)
        for guess in (survey.lengths, survey.reach, survey.self_bits / _BITS_PER_RESIDUE):
            lengths = np.where(lengths > 0, lengths, guess)
        # With scores alone, a gene is taken to be a little better than its best hit.
        lengths = np.where(lengths > 0, lengths, survey.foreign_bits * 1.1 / _BITS_PER_RESIDUE)
        self.lengths = np.maximum(lengths, 1).astype(np.float32)
        density = np.where(survey.self_bits > 0, survey.self_bits / self.lengths, _BITS_PER_RESIDUE)
        self._root_density = np.sqrt(density).astype(np.float32)
        self._adoptions = make_links(*[np.empty(0)] * 3)

    def similarity(self, pairs: Columns, fragment: np.ndarray | None = None) -> np.ndarray:
        """Return the score over the geometric mean of the self scores.

        A pair with a fragment is measured against what the shorter gene could score at most.
        """
        a, b = pairs["a"], pairs["b"]
        length = np.sqrt(self.lengths[a] * self.lengths[b])
        if fragment is not None:
            shorter = np.minimum(self.lengths[a], self.lengths[b])
            length = np.where(fragment[a] | fragment[b], shorter, length)
        return mean_bits(pairs) / (length * self._root_density[a] * self._root_density[b])

    def within(self, grouping: Grouping) -> Iterator[np.ndarray]:
        """Yield the PAIR records of all hits within groups."""
        for pairs in self._scores():
            inside = grouping.group[pairs["a"]] == grouping.group[pairs["b"]]
            pairs = {name: column[inside] for name, column in pairs.items()}
            a, b = pairs["a"], pairs["b"]
            # In single precision, the last bit of a logarithm differs between processors.
            distance = -np.log(self.similarity(pairs, grouping.fragment), dtype=np.float64)
            distance = np.maximum(distance, 0).astype(np.float32)
            # Two fragments that barely overlap score little, however close they are.
            ragged = np.maximum(pairs["cover_a"], pairs["cover_b"]) < 100 * _FRAGMENT
            distance[ragged & grouping.fragment[a] & grouping.fragment[b]] = np.nan
            yield make_pairs(a, b, distance, pairs["flags"] & BEST_HIT > 0)

    def links(self) -> Iterator[np.ndarray]:
        for pairs in self._scores():
            if self._settings.estimator == "best-hit":
                chosen = pairs["flags"] & BEST_HIT > 0
            else:
                chosen = self._is_close(pairs)
            kept = {name: column[chosen] for name, column in pairs.items()}
            yield make_links(kept["a"], kept["b"], self.similarity(kept))
        yield self._adoptions

    def _is_close(self, pairs: Columns) -> np.ndarray:
        """Near the best at both ends, or within a species and better than any foreign hit."""
        a, b = pairs["a"], pairs["b"]
        share = np.minimum(pairs["share_a"], pairs["share_b"])
        recent = mean_bits(pairs) >= np.minimum(self._foreign_bits[a], self._foreign_bits[b])
        least = np.where(share >= _ALMOST_BEST, 50, 100) * self._settings.min_coverage
        covered = np.minimum(pairs["cover_a"], pairs["cover_b"]) >= least
        close = np.where(self._species[a] == self._species[b], recent, share >= _NEAR_BEST)
        return close & covered & (pairs["flags"] & SIGNIFICANT > 0)

    def gather(self, places: tuple[np.ndarray, np.ndarray] | None = None) -> np.ndarray:
        """Return the first gene of each gene's group. ``places`` are the contigs and starts."""
        components = Components(len(self._species))
        for links in self.links():
            components.add(links)
        if self._settings.estimator == "ensemble":
            for _ in range(_ADOPTIONS):
                self._adoptions = np.append(self._adoptions, self._adopt(components.labels()))
                components.add(self._adoptions)
            if places:
                rescued = self._rescue(components.labels(), *places)
                self._adoptions = np.append(self._adoptions, rescued)
                components.add(rescued)
        return components.labels()

    def _rescue(self, labels: np.ndarray, contig: np.ndarray, start: np.ndarray) -> np.ndarray:
        """Link a gene to its best hit in a species, however weak, if the two share neighbours."""
        order = lined_up(contig, start, np.where(np.bincount(labels)[labels] > 1, labels, -1))
        least, links = clearly_shared(order, self._species), [self._adoptions[:0]]
        for pairs in self._scores():
            a, b = pairs["a"], pairs["b"]
            chosen = (labels[a] != labels[b]) & (self._species[a] != self._species[b])
            chosen &= np.maximum(pairs["share_a"], pairs["share_b"]) >= 1
            chosen[chosen] = shared_neighbours(order, a[chosen], b[chosen]) >= least
            pairs = {name: column[chosen] for name, column in pairs.items()}
            links.append(make_links(pairs["a"], pairs["b"], self.similarity(pairs)))
        return np.concatenate(links)

    def _adopt(self, labels: np.ndarray) -> np.ndarray:
        """Link each group to its best hit in a species that it lacks.

        This takes in lone genes, fragments and fast-evolving copies. The hit need cover only one
        of the two genes, and any part of it if it is the best at both ends. But a group gets
        just one such link in a round, and none once it is complete, so domains make no long chain.
        """
        count = self._species.max() + 1
        present = distinct(labels * count + self._species)
        offers = [(self._adoptions[:0], np.empty(0, np.float32))]
        for pairs in self._scores():
            chosen = labels[pairs["a"]] != labels[pairs["b"]]
            mutual = np.minimum(pairs["share_a"], pairs["share_b"]) >= 1
            cover = np.maximum(pairs["cover_a"], pairs["cover_b"])
            chosen &= mutual | (cover >= 100 * self._settings.min_coverage)
            chosen &= pairs["flags"] & SIGNIFICANT > 0
            pairs = {name: column[chosen] for name, column in pairs.items()}
            bits, similarity = mean_bits(pairs), self.similarity(pairs)
            for own, other in ("ab", "ba"):
                wanted = labels[pairs[own]] * count + self._species[pairs[other]]
                lacking = present[np.searchsorted(present, wanted) % len(present)] != wanted
                links = make_links(pairs[own], pairs[other], similarity)
                offers.append((links[lacking], bits[lacking]))
            links, bits = (np.concatenate(column) for column in zip(*offers, strict=True))
            order = np.lexsort((links["b"], links["a"], -bits, labels[links["a"]]))
            first = order[np.diff(labels[links["a"][order]], prepend=-1) != 0]
            offers = [(links[first], bits[first])]
        return offers[0][0]

    def fragments(self, labels: np.ndarray) -> np.ndarray:
        """Mark the genes that are far shorter than the (upper) median of their group."""
        order = np.lexsort((self.lengths, labels))
        sizes = np.bincount(labels)
        middle = (np.cumsum(sizes) - sizes + sizes // 2)[labels]
        return self.lengths < _FRAGMENT * self.lengths[order[middle]]
