"""What the steps that search the new genes hand to each other."""

from dataclasses import dataclass

import numpy as np

from orthomend.base.arrays import Arrays

ANCHORS = "anchors.npy"
ANCHOR = np.dtype([("gene", "i4"), ("other", "i4"), ("bits", "f4")])  # a new gene's hit


@dataclass(frozen=True)
class Search(Arrays):
    """The genes that are left to the aligner, ascending."""

    queries: np.ndarray
    targets: np.ndarray


def make_anchors(gene: np.ndarray, other: np.ndarray, bits: np.ndarray) -> np.ndarray:
    return np.asarray(np.rec.fromarrays([gene, other, bits], ANCHOR))
