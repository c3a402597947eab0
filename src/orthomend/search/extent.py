"""How much work the clusters promise."""

import numpy as np

from orthomend.base.arrays import distinct
from orthomend.search.crowds import Crowds
from orthomend.search.records import Clusters, Proteins


def extent(species: np.ndarray, proteins: Proteins, clusters: Clusters) -> dict[str, float]:
    """Return the sizes from which a run's needs are foretold. Pairs are those within clusters."""
    searched, lengths = proteins.of_gene >= 0, proteins.lengths()
    sequence = proteins.of_gene[searched]
    cluster = clusters.cluster[sequence].astype(np.int64)
    spread = np.bincount(distinct(cluster << 32 | species[searched]) >> 32)
    genes = np.bincount(cluster)
    marked = Crowds(proteins, clusters, species).common(clusters.head)[searched]
    heads = distinct(clusters.head[sequence[marked]])
    kept, sequences = (
        np.bincount(clusters.cluster[np.concatenate([heads, others])], minlength=len(genes))
        for others in (sequence[~marked], distinct(sequence[~marked]))
    )
    length = lengths[clusters.representative].astype(np.float64)
    return {
        "genes": len(species),
        "representative_residues": float(length.sum()),
        "cells": float((sequences * (sequences - 1) / 2 * length**2).sum()),
        "scored_pairs": float((kept * (kept - 1) / 2).sum()),
        "ortholog_pairs": float((genes * (spread - 1) / 2).sum()),
    }
