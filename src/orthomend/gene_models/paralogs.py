"""Which genes of one species are related. Two such genes make neither a fusion nor one gene.

A long gene that matches both has a repeat, unless each is far closer to its stretch than to the
other.
"""

from collections.abc import Iterable

import numpy as np

from orthomend.gene_models.constants import LEAST_COVER, REPEAT, WHOLE_COVER
from orthomend.gene_models.junctions import Sizes

UNRELATED, RELATED, COPIES = range(3)


def _key(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return (np.minimum(a, b).astype(np.int64) << 31 | np.maximum(a, b)) << 1


def paralog_keys(hits: np.ndarray, genes: Sizes) -> np.ndarray:
    """Return rows of a key and the bits. A key is odd if its pair is alike from end to end."""
    hits = hits[genes.species[hits["query"]] == genes.species[hits["subject"]]]
    covers = [
        hits[f"{side}_span"] / np.maximum(genes.lengths[hits[side]], 1)
        for side in ("query", "subject")
    ]
    keys = _key(hits["query"], hits["subject"]) | (np.minimum(*covers) >= WHOLE_COVER)
    rows = np.column_stack([keys, np.rint(hits["bits"]).astype(np.int64)])
    return rows[np.maximum(*covers) >= LEAST_COVER]


def best_first(rows: np.ndarray) -> np.ndarray:
    """Sort rows by key, and keep the best of each."""
    rows = rows[np.lexsort((-rows[:, 1], rows[:, 0]))]
    return rows[np.diff(rows[:, 0], prepend=-1) != 0]


def kinship(junctions: np.ndarray, shards: Iterable[np.ndarray]) -> np.ndarray:
    """Tell how the two short genes of each junction are related. ``shards`` are ``best_first``."""
    wanted = _key(junctions["left"], junctions["right"])
    enough = REPEAT * np.minimum(junctions["left_bits"], junctions["right_bits"])
    found = np.full(len(wanted), UNRELATED)
    for rows in shards:
        keys, bits = np.vstack([rows, [np.iinfo(np.int64).max, 0]]).T
        for kind, key in ((RELATED, wanted), (COPIES, wanted + 1)):
            at = np.searchsorted(keys, key)
            found[(keys[at] == key) & (bits[at] >= enough)] = kind
    return found
