"""Gathering related genes into groups, and the distances between them."""

from collections.abc import Callable, Iterator

import numpy as np

from orthomend.base.components import Components
from orthomend.base.settings import Settings
from orthomend.group.components import make_links
from orthomend.group.constants import BITS_PER_RESIDUE, FRAGMENT
from orthomend.group.merging import merged
from orthomend.group.scores import BEST_HIT, Columns, mean_bits
from orthomend.group.ties import species_reach, ties
from orthomend.model.genes import Genes
from orthomend.model.groups import LINK, WHOLE_SHARE, Grouping, make_pairs
from orthomend.model.order import lined_up
from orthomend.model.survey import Survey
from orthomend.phylo.order import clearly_shared, shared_neighbours


class Relatives:
    """Reads the scored pairs several times over, and holds only a few numbers for each gene."""

    def __init__(
        self,
        scores: Callable[[], Iterator[Columns]],
        catalogue: Genes,
        survey: Survey,
        settings: Settings,
        compared: np.ndarray | None = None,
    ) -> None:
        self._compared = compared  # as in ``ties``
        self._scores, self._species, self._settings = scores, catalogue.species, settings
        self._foreign_bits = survey.foreign_bits
        lengths = catalogue.lengths.astype(np.float32)
        for guess in (survey.lengths, survey.reach, survey.self_bits / BITS_PER_RESIDUE):
            lengths = np.where(lengths > 0, lengths, guess)
        # With scores alone, a gene is taken to be a little better than its best hit.
        lengths = np.where(lengths > 0, lengths, survey.foreign_bits * 1.1 / BITS_PER_RESIDUE)
        self.lengths = np.maximum(lengths, 1).astype(np.float32)
        density = np.where(survey.self_bits > 0, survey.self_bits / self.lengths, BITS_PER_RESIDUE)
        self._root_density = np.sqrt(density).astype(np.float32)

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
            ragged = np.maximum(pairs["cover_a"], pairs["cover_b"]) < 100 * FRAGMENT
            distance[ragged & grouping.fragment[a] & grouping.fragment[b]] = np.nan
            records = make_pairs(a, b, distance, pairs["flags"] & BEST_HIT > 0)
            for end in "ab":
                records[f"share_{end}"] = np.rint(WHOLE_SHARE * pairs[f"share_{end}"])
                records[f"from_{end}"] = pairs[f"start_{end}"]
                records[f"to_{end}"] = pairs[f"start_{end}"] + pairs[f"cover_{end}"]
            yield records

    def links(self, labels: np.ndarray | None = None) -> Iterator[np.ndarray]:
        """Yield the best hits, or for the other estimator all hits within the groups ``labels``."""
        for pairs in self._scores():
            chosen = pairs["flags"] & BEST_HIT > 0
            if labels is not None and self._settings.estimator != "best-hit":
                chosen = labels[pairs["a"]] == labels[pairs["b"]]
            kept = {name: column[chosen] for name, column in pairs.items()}
            yield make_links(kept["a"], kept["b"], self.similarity(kept))

    def gather(self, places: tuple[np.ndarray, np.ndarray] | None = None) -> np.ndarray:
        """Return the first gene of each gene's group. ``places`` are the contigs and starts."""
        count, components = len(self._species), Components(len(self._species))
        if self._settings.estimator == "best-hit":
            for links in self.links():
                components.add(links)
            return components.labels()
        found = ties(
            self._scores(),
            self._species,
            self._foreign_bits,
            self._settings.min_coverage,
            self._compared,
        )
        reach = species_reach(self._scores(), self.similarity, self._species)
        components.join(np.arange(count), merged(found, self._species, reach))
        if places:
            components.add(self._rescue(components.labels(), *places))
        return components.labels()

    def _rescue(self, labels: np.ndarray, contig: np.ndarray, start: np.ndarray) -> np.ndarray:
        """Link a gene to its best hit in a species, however weak, if the two share neighbours."""
        order = lined_up(contig, start, np.where(np.bincount(labels)[labels] > 1, labels, -1))
        least, links = clearly_shared(order, self._species), [np.empty(0, LINK)]
        for pairs in self._scores():
            a, b = pairs["a"], pairs["b"]
            chosen = (labels[a] != labels[b]) & (self._species[a] != self._species[b])
            chosen &= np.maximum(pairs["share_a"], pairs["share_b"]) >= 1
            chosen[chosen] = shared_neighbours(order, a[chosen], b[chosen]) >= least
            pairs = {name: column[chosen] for name, column in pairs.items()}
            links.append(make_links(pairs["a"], pairs["b"], self.similarity(pairs)))
        return np.concatenate(links)

    def fragments(self, labels: np.ndarray) -> np.ndarray:
        """Mark the genes that are far shorter than the (upper) median of their group."""
        order = np.lexsort((self.lengths, labels))
        sizes = np.bincount(labels)
        middle = (np.cumsum(sizes) - sizes + sizes // 2)[labels]
        return self.lengths < FRAGMENT * self.lengths[order[middle]]
