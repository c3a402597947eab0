"""Which genes of strains are so common that they may become twins."""

import numpy as np

from orthomend.search.records import Clusters, Proteins
from orthomend.search.sets import Sets

_MANY = 20  # genomes. A strain's average gene is near-identical in more than these.
_AFFORDABLE = 40  # strains, up to which the families with copies are analysed in full
_MOST_GENES = 400  # in such a family; transposases have more


def may_be_twins(proteins: Proteins, clusters: Clusters, species: np.ndarray) -> np.ndarray:
    """Mark the genes of strains whose class is common enough for a stand-in to pay.

    A gene costs the more the more strains there are, so among hundreds even two are worth one.
    Stand-ins blur close paralogs, so a cluster of which several strains have copies gets none
    while that can be afforded.
    """
    genes = np.flatnonzero(proteins.of_gene >= 0)
    own = species[genes]
    head = clusters.head[proteins.of_gene[genes]]
    present = Sets(head, own, len(proteins))
    crowd = np.bincount(own, present.sizes()[head]) / np.maximum(np.bincount(own), 1)
    crowd[crowd <= _MANY] = 0
    saved = np.bincount(present.labels(), crowd[present.items], len(proteins))
    marked = np.zeros(len(species), np.bool_)
    marked[genes] = (saved[head] > _MANY**2) & (crowd[own] > 0)
    if np.count_nonzero(crowd) <= _AFFORDABLE:
        cluster = clusters.cluster[head].astype(np.int64)
        slots, copies = np.unique((cluster << 32 | own)[crowd[own] > 0], return_counts=True)
        shared = np.bincount(slots[copies > 1] >> 32, minlength=len(clusters.representative)) > 1
        shared &= np.bincount(cluster, minlength=len(shared)) <= _MOST_GENES
        marked[genes[shared[cluster]]] = False
    return marked
