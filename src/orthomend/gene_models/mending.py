"""The hits as they would be if pieces were joined, and each fusion were just its main part."""

from dataclasses import replace

import numpy as np

from orthomend.model.gene_models import FUSION, PIECE, GeneModels
from orthomend.model.genes import Genes
from orthomend.model.survey import Survey

_SIDES = "query", "subject"
_NEARLY_ALL = 0.9  # A hit with this much of it in the main part keeps its score.


class Mending:
    """``genes`` and ``survey`` have the mended genes' lengths and scores against themselves."""

    def __init__(
        self, models: GeneModels, genes: Genes, survey: Survey, stand_in: np.ndarray
    ) -> None:
        models = models.take(models.counted_as >= 0)
        models = models.take(stand_in[models.gene] < 0)  # Twins have no hits.
        pieces = models.only(PIECE)
        fusions = models.only(FUSION)
        self.whole = models.whole(len(genes))
        joined = self.whole != np.arange(len(genes))
        self.stand_in = np.where(joined, self.whole, stand_in)
        self._problem = np.full(len(genes), -1, np.int8)
        self._problem[models.gene] = models.problem
        self._before = np.zeros(len(genes), np.int32)
        self._before[models.gene] = models.start - 1

        given = np.where(genes.lengths > 0, genes.lengths, survey.lengths)
        lengths = given.copy()
        np.maximum.at(lengths, pieces.counted_as, pieces.end.astype(np.int32))
        lengths[fusions.gene] = fusions.end - fusions.start + 1
        self_bits = survey.self_bits.copy()
        self_bits[models.gene] *= lengths[models.gene] / given[models.gene]
        self.genes = replace(genes, lengths=lengths)
        self.survey = replace(survey, self_bits=self_bits)
        # The best score of each mended gene with another species, in the hits so far.
        self.foreign_bits = np.zeros(len(genes), np.float32)

    def with_foreign_bits(self, foreign_bits: np.ndarray) -> Survey:
        """Return the survey, given the highest ``foreign_bits`` of all shards."""
        mended = np.where(self._problem >= 0, foreign_bits, self.survey.foreign_bits)
        return replace(self.survey, foreign_bits=mended)

    def hits(self, hits: np.ndarray) -> np.ndarray:
        """Mend all HIT records between some pairs of species. They may be changed in place."""
        touched = (self._problem[hits["query"]] >= 0) | (self._problem[hits["subject"]] >= 0)
        rows = np.flatnonzero(touched)
        if len(rows):
            mended = self._joined(self._trimmed(hits[rows]))
            species = self.genes.species
            foreign = mended[species[mended["query"]] != species[mended["subject"]]]
            for side in _SIDES:
                np.maximum.at(self.foreign_bits, foreign[side], foreign["bits"])
            hits["bits"][rows] = 0  # Such a row makes no pair.
            hits[rows[: len(mended)]] = mended
        return hits

    def _trimmed(self, hits: np.ndarray) -> np.ndarray:
        """Cut hits to the main parts, and drop those that lie mostly outside."""
        kept = np.ones(len(hits), np.bool_)
        share = np.ones(len(hits))
        for side in _SIDES:
            rows = np.flatnonzero(
                (self._problem[hits[side]] == FUSION) & (hits[f"{side}_start"] > 0)
            )
            length = self.genes.lengths[hits[side][rows]]
            span = np.maximum(hits[f"{side}_span"][rows], 1)
            start = hits[f"{side}_start"][rows] - 1 - self._before[hits[side][rows]]
            inside = np.minimum(start + span, length) - np.maximum(start, 0)
            kept[rows] &= 2 * inside >= np.minimum(span, length)
            share[rows] = np.minimum(share[rows], inside / span)
            hits[f"{side}_start"][rows] = np.maximum(start, 0) + 1
            hits[f"{side}_span"][rows] = inside
        hits["bits"] *= np.where(share < _NEARLY_ALL, share, 1)
        return hits[kept]

    def _joined(self, hits: np.ndarray) -> np.ndarray:
        """Add up the best alignments of the pieces of each two genes."""
        ties = (hits[f"{side}_{name}"] for side in _SIDES for name in ("start", "span"))
        hits = hits[np.lexsort((*ties, hits["evalue"], -hits["bits"], _pairs(hits)))]
        hits = hits[np.diff(_pairs(hits), prepend=-1) != 0]
        for side in _SIDES:
            is_piece = (self._problem[hits[side]] == PIECE) & (hits[f"{side}_start"] > 0)
            hits[f"{side}_start"] += self._before[hits[side]] * is_piece
            hits[side] = self.whole[hits[side]]
        hits = hits[np.argsort(_pairs(hits), kind="stable")]
        first = np.flatnonzero(np.diff(_pairs(hits), prepend=-1))
        joined = hits[first]
        joined["evalue"] = np.fmin.reduceat(hits["evalue"], first)
        joined["length"] = np.add.reduceat(hits["length"], first)
        # Several pieces may match the same repeat of the other gene, which then counts once.
        once = np.ones(len(first))
        for side in _SIDES:
            start = hits[f"{side}_start"]
            span = hits[f"{side}_span"]
            joined[f"{side}_start"] = np.minimum.reduceat(start, first)
            reach = np.maximum.reduceat(start + span, first) - joined[f"{side}_start"]
            total = np.add.reduceat(span, first)
            joined[f"{side}_span"] = np.minimum(reach, total)
            once = np.minimum(once, np.maximum(reach, 1) / np.maximum(total, 1))
        best = np.maximum.reduceat(hits["bits"], first)
        joined["bits"] = np.maximum(np.add.reduceat(hits["bits"], first) * once, best)
        return joined


def _pairs(hits: np.ndarray) -> np.ndarray:
    return hits["query"].astype(np.int64) << 32 | hits["subject"]
