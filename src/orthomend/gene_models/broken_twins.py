"""Pieces among strains. They are twins of the whole gene, and so have no hits to be found by."""

from itertools import pairwise

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.gene_models import constants
from orthomend.gene_models.pieces import as_pieces
from orthomend.model.gene_models import GeneModels
from orthomend.model.genes import Genes
from orthomend.store.genes import Sequences

_WORD = 8  # residues


def twin_pieces(
    genes: Genes, stand_in: np.ndarray, sequences: Sequences, shard: int, shards: int
) -> GeneModels:
    """Find, in a share of the species, the twins that together make up their stand-in once."""
    head = np.where(stand_in >= 0, stand_in, np.arange(len(genes)))
    own = np.flatnonzero((genes.species % shards == shard) & (genes.isoform_of < 0))
    key = genes.species[own].astype(np.int64) << 32 | head[own]
    _, label, size = np.unique(key, return_inverse=True, return_counts=True)
    total = np.bincount(label, genes.lengths[own])[label]
    chosen = (size[label] > 1) & (total <= constants.MOST_LENGTH * genes.lengths[head[own]])
    own = own[chosen][np.argsort(label[chosen], kind="stable")]
    sizes = np.unique(label[chosen], return_counts=True)[1]
    rows = []
    for first, last in pairwise(offsets(sizes).tolist()):
        whole = sequences[head[own[first]]]
        placed = sorted((*_stretch(sequences[gene], whole), gene) for gene in own[first:last])
        if placed[0][0] >= 0 and all(_follows(*two) for two in pairwise(placed)):
            rows += [(first, gene) for _, _, gene in placed]
    number, piece = np.array(rows, np.int64).reshape(-1, 2).T
    return as_pieces(number, piece, head[piece], genes)


def _stretch(piece: bytes, whole: bytes) -> tuple[int, int]:
    """Return where a piece lies in a nearly identical protein, or -1 twice."""
    for at in range(len(piece) - _WORD + 1):
        if whole.count(word := piece[at : at + _WORD]) == 1:
            start = whole.find(word) - at
            return max(start, 0), start + len(piece)
    return -1, -1


def _follows(first: tuple[int, ...], second: tuple[int, ...]) -> bool:
    shorter = min(first[1] - first[0], second[1] - second[0])
    return first[1] - second[0] <= constants.OVERHANG * shorter
