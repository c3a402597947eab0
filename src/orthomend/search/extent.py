"""How much work the clusters promise, and whether stand-ins would save most of it."""

import numpy as np

from orthomend.base.arrays import distinct
from orthomend.search.records import Clusters, Proteins

_MANY_TWINS = 20  # genes in the class of the average gene


def twins_pay(proteins: Proteins, clusters: Clusters, species: np.ndarray) -> bool:
    """Say whether the average gene is near-identical in many species."""
    searched = proteins.of_gene >= 0
    head = clusters.head[proteins.of_gene[searched]].astype(np.int64)
    spread = np.bincount(distinct(head << 32 | species[searched]) >> 32)
    return bool(spread[head].sum() > _MANY_TWINS * len(head))


def extent(species: np.ndarray, proteins: Proteins, clusters: Clusters) -> dict[str, float]:
    """Return the sizes from which a run's needs are foretold. Pairs are those within clusters."""
    searched, lengths = proteins.of_gene >= 0, proteins.lengths()
    sequence = proteins.of_gene[searched]
    cluster = clusters.cluster[sequence].astype(np.int64)
    spread = np.bincount(distinct(cluster << 32 | species[searched]) >> 32)
    genes, sequences = np.bincount(cluster), np.bincount(clusters.cluster)
    kept = genes
    if twins_pay(proteins, clusters, species):
        kept = sequences = np.bincount(clusters.cluster[distinct(clusters.head)])
    length = lengths[clusters.representative].astype(np.float64)
    return {
        "genes": len(species),
        "representative_residues": float(length.sum()),
        "cells": float((sequences * (sequences - 1) / 2 * length**2).sum()),
        "scored_pairs": float((kept * (kept - 1) / 2).sum()),
        "ortholog_pairs": float((genes * (spread - 1) / 2).sum()),
    }
