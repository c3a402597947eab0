"""How much work the clusters promise, and whether stand-ins would save most of it."""

import numpy as np

from orthomend.base.arrays import distinct
from orthomend.search.neighbours import CROWD
from orthomend.search.records import Clusters, Proteins

_MANY_TWINS = 20  # genes in the class of the average gene
_PARTNERS = 1e-3  # the share of the pairs of a sequence and a cluster that cost an alignment
_CELLS_OF_A_PAIR = 3e5


def twins_pay(proteins: Proteins, clusters: Clusters, species: np.ndarray) -> bool:
    """Say whether the average gene is near-identical in many species."""
    searched = proteins.of_gene >= 0
    head = clusters.head[proteins.of_gene[searched]].astype(np.int64)
    spread = np.bincount(distinct(head << 32 | species[searched]) >> 32)
    return bool(spread[head].sum() > _MANY_TWINS * len(head))


def extent(species: np.ndarray, proteins: Proteins, clusters: Clusters) -> dict[str, float]:
    """Return the sizes from which a run's needs are foretold.

    The pairs within clusters are known. Those between clusters grow as the sequences times the
    clusters, since a larger study has larger families.
    """
    searched = proteins.of_gene >= 0
    sequence = proteins.of_gene[searched]
    cluster = clusters.cluster[sequence].astype(np.int64)
    spread = np.bincount(distinct(cluster << 32 | species[searched]) >> 32)
    genes = np.bincount(cluster)
    length = proteins.lengths()[clusters.representative].astype(np.float64)
    strains = twins_pay(proteins, clusters, species)
    if strains:
        kept = sequences = np.bincount(clusters.cluster[clusters.heads()])
    else:
        kept = genes
        sequences = np.bincount(clusters.cluster)
    between = 0 if strains else _PARTNERS * length.sum() * (sequences @ length)
    return {
        "genes": len(species),
        "strains": strains,
        "representative_residues": float(length.sum()),
        "cells": float(_pairs(sequences, spread) @ length**2 + between),
        "scored_pairs": float(_pairs(kept, spread).sum() + between / _CELLS_OF_A_PAIR),
        "ortholog_pairs": float((genes * (spread - 1) / 2).sum()),
    }


def _pairs(members: np.ndarray, spread: np.ndarray) -> np.ndarray:
    return members * np.minimum(members - 1, 2 * CROWD * spread) / 2
