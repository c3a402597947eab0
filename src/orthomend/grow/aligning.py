"""Aligning some pairs of genes, with no more proteins in memory than those."""

import numpy as np

from orthomend.search import scoring
from orthomend.search.composition import make_proteins
from orthomend.search.pairwise import Aligner, as_hits
from orthomend.search.threads import in_threads
from orthomend.store.genes import Sequences

_LEAST_SCORE = 40  # raw; a weaker alignment is not traced
_AT_ONCE = 500  # pairs


def codes_of(sequences: Sequences, genes: np.ndarray) -> list[bytes]:
    return [scoring.encoded(sequences[gene]) for gene in genes.tolist()]


def aligned(sequences: Sequences, pairs: np.ndarray, threads: int) -> np.ndarray:
    """Return a HIT record with no E-value for each of some pairs, which are two rows of genes."""
    genes, own = np.unique(pairs, return_inverse=True)
    proteins = make_proteins(codes_of(sequences, genes), np.empty(0, np.int32))

    def align(aligner: Aligner, part: np.ndarray) -> np.ndarray:
        a, b = genes[part]
        return as_hits(a, b, aligner.align(part[0], part[1], _LEAST_SCORE))

    parts = np.array_split(own.reshape(2, -1), pairs.shape[1] // _AT_ONCE + 1, axis=1)
    return np.concatenate(in_threads("aligning", align, parts, lambda: Aligner(proteins), threads))
