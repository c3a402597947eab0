"""Which genes of one species are related. Two such genes make neither a fusion nor one gene.

A long gene that matches both has a repeat.
"""

from collections.abc import Iterable

import numpy as np

from orthomend.base.arrays import distinct
from orthomend.gene_models.constants import LEAST_COVER, WHOLE_COVER
from orthomend.gene_models.junctions import Sizes

UNRELATED, RELATED, COPIES = range(3)


def _key(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return (np.minimum(a, b).astype(np.int64) << 31 | np.maximum(a, b)) << 1


def paralog_keys(hits: np.ndarray, genes: Sizes) -> np.ndarray:
    """Return a number for each related pair. It is odd if they are alike from end to end."""
    hits = hits[genes.species[hits["query"]] == genes.species[hits["subject"]]]
    covers = [
        hits[f"{side}_span"] / np.maximum(genes.lengths[hits[side]], 1)
        for side in ("query", "subject")
    ]
    keys = _key(hits["query"], hits["subject"]) | (np.minimum(*covers) >= WHOLE_COVER)
    return distinct(keys[np.maximum(*covers) >= LEAST_COVER])


def kinship(junctions: np.ndarray, shards: Iterable[np.ndarray]) -> np.ndarray:
    """Tell how the two short genes of each junction are related. ``shards`` have sorted keys."""
    wanted = _key(junctions["left"], junctions["right"])
    found = np.full(len(wanted), UNRELATED)
    for keys in shards:
        before = [np.searchsorted(keys, wanted + step) for step in range(3)]
        found[before[1] > before[0]] = RELATED
        found[before[2] > before[1]] = COPIES
    return found
