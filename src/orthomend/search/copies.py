"""Stand-ins for the near-identical copies in one genome, such as a transposon leaves."""

import numpy as np

from orthomend.search.neighbours import CROWD
from orthomend.search.records import Clusters, Proteins
from orthomend.search.sets import Sets


def copy_stand_ins(proteins: Proteins, clusters: Clusters, species: np.ndarray) -> np.ndarray:
    """Return the gene that stands in for each gene, or -1.

    Where a species has a crowd of genes in one cluster, those of one class are twins. But a class
    that other species have too may hold several orthologous pairs, so it must be a crowd itself.
    """
    genes = np.flatnonzero(proteins.of_gene >= 0)
    genes = genes[np.argsort(proteins.of_gene[genes], kind="stable")]
    sequence = proteins.of_gene[genes]
    head = clusters.head[sequence]
    in_cluster = _alike(clusters.cluster[sequence], species[genes])[1]
    first, in_class = _alike(head, species[genes])
    private = Sets(head, species[genes], len(proteins)).sizes()[head] == 1
    twin = ((in_cluster > CROWD) & private) | (in_class > CROWD)
    twin &= genes[first] != genes
    stand_in = np.full(len(species), -1, np.int32)
    stand_in[genes[twin]] = genes[first[twin]]
    return stand_in


def _alike(label: np.ndarray, species: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return for each row the first with its label and species, and how many have those."""
    key = label.astype(np.int64) << 32 | species
    _, first, kind, count = np.unique(
        key, return_index=True, return_inverse=True, return_counts=True
    )
    return first[kind], count[kind]
