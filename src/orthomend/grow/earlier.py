"""The study that is added to, with its genes under their new numbers."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from orthomend.base.job import Job
from orthomend.group.constants import BITS_PER_RESIDUE
from orthomend.group.scores import Columns, read_scores
from orthomend.model.gene_models import PSEUDOGENE, GeneModels
from orthomend.store.genes import load_genes
from orthomend.store.migration import open_study


class Earlier:
    """``genes`` are all of the grown study, and ``now`` is each old gene's number among them.

    The old genes keep their order, so a pair keeps its lower gene, and a family its layout.
    """

    def __init__(self, job: Job) -> None:
        self.study = open_study(Path(str(job.settings.add_to)))
        self.genes = load_genes(job.output("genes"))
        self.old_species = np.flatnonzero(
            np.isin(self.genes.species_names, self.study.genes.species_names)
        )
        self.is_new = ~np.isin(self.genes.species, self.old_species)
        self.now = np.flatnonzero(~self.is_new).astype(np.int32)

    def spread(self, values: np.ndarray, blank: float) -> np.ndarray:
        """Return a value for each gene, from one for each old gene."""
        spread = np.full(len(self.genes), blank, values.dtype)
        spread[self.now] = values
        return spread

    def renumbered(self, genes: np.ndarray) -> np.ndarray:
        """Return some old genes' new numbers; -1 stays -1."""
        return np.where(genes >= 0, self.now[genes], np.int32(-1))

    @cached_property
    def stand_in(self) -> np.ndarray:
        """For each gene. As in a finished study, the longest piece stands in for the others."""
        return self.spread(self.renumbered(self.study.placement.stand_in), -1)

    @cached_property
    def searched(self) -> np.ndarray:
        """Whether each gene has hits of its own, or is to get them."""
        return (self.genes.isoform_of < 0) & (self.genes.lengths > 0) & (self.stand_in < 0)

    @cached_property
    def group(self) -> np.ndarray:
        """Each gene's old group. A gene in none has a number of its own, with its twins."""
        group = self.spread(self.study.placement.group, -1)
        head = np.where(self.stand_in >= 0, self.stand_in, np.arange(len(group)))
        return np.where(group >= 0, group, group.max() + 1 + head)

    @cached_property
    def self_bits(self) -> np.ndarray:
        """Each gene's score against itself, or a guess at it."""
        known = self.spread(self.study.survey.self_bits, 0)
        return np.where(known > 0, known, np.float32(BITS_PER_RESIDUE) * self.genes.lengths + 1)

    def distance(self, a: np.ndarray, b: np.ndarray, bits: np.ndarray) -> np.ndarray:
        """Return the negative logarithm of the similarity that some scores show."""
        own = np.sqrt(self.self_bits[a].astype(np.float64) * self.self_bits[b])
        return np.maximum(np.log(own / np.maximum(bits, 1)), 0)

    def scores(self, share: slice = slice(None)) -> Iterator[Columns]:
        """Yield the old pairs. ``share`` picks among the batches, each of whole species pairs."""
        batches = read_scores(self.study.shard_files("scores.arrow"))
        for pairs in islice(batches, share.start, None, share.step):
            yield pairs | {end: self.now[pairs[end]] for end in "ab"}

    @cached_property
    def models(self) -> GeneModels:
        """The old fusions and pieces."""
        rows = self.study.gene_models
        rows = rows.take(rows.problem != PSEUDOGENE)
        return replace(
            rows,
            species=self.old_species[rows.species].astype(np.int32),
            orthogroup=np.full_like(rows.orthogroup, -1),
            **{n: self.renumbered(getattr(rows, n)) for n in ("gene", "counted_as", "relative")},
        )
