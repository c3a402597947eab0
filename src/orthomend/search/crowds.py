"""Which genes of strains are so common that they may become twins."""

import numpy as np

from orthomend.search.records import Clusters, Proteins
from orthomend.search.sets import Sets

_MANY = 20  # genomes. A strain's average gene is near-identical in more than these.


class Crowds:
    """``of_strain`` marks the genes of the genomes that count as strains."""

    def __init__(self, proteins: Proteins, clusters: Clusters, species: np.ndarray) -> None:
        self._sequence = proteins.of_gene
        self._species = species
        searched = proteins.of_gene >= 0
        own = species[searched]
        head = clusters.head[proteins.of_gene[searched]]
        genomes = Sets(head, own, len(proteins)).sizes()[head]
        genes = np.bincount(own, minlength=species.max() + 1)
        self._crowd = np.bincount(own, genomes, len(genes)) / np.maximum(genes, 1)
        self.of_strain = searched & (self._crowd > _MANY)[species]

    def common(self, head: np.ndarray) -> np.ndarray:
        """Mark the genes for which a stand-in pays. Sequences with one ``head`` would share it.

        A gene costs the more the more strains there are, so among hundreds even two are worth one.
        """
        own = head[self._sequence[self.of_strain]]
        present = Sets(own, self._species[self.of_strain], len(head))
        saved = np.bincount(present.labels(), self._crowd[present.items], len(head))
        marked = self.of_strain.copy()
        marked[self.of_strain] = saved[own] > _MANY**2
        return marked
