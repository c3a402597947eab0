"""What the synteny step hands on, beside ``results.gene_order`` and the rows of its table."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from orthomend.base.arrays import Arrays
from orthomend.base.job import Job
from orthomend.views.gene_order import GeneOrder

ROWS = "blocks.tsv"


@dataclass(frozen=True)
class BlockDates(Arrays):
    """Pairs of genes of one species that were duplicated with their neighbours, by ``a``."""

    a: np.ndarray  # int32
    b: np.ndarray  # int32
    branch: np.ndarray  # int32: the node of the species tree below it

    def among(self, genes: np.ndarray) -> list[tuple[int, int, int]]:
        """Return the rows within some ascending genes, with the genes as indices into those."""
        low, high = np.searchsorted(self.a, genes), np.searchsorted(self.a, genes, "right")
        found = []
        for own in np.flatnonzero(high > low).tolist():
            for row in range(low[own], high[own]):
                other = int(np.searchsorted(genes, self.b[row])) % len(genes)
                if genes[other] == self.b[row]:
                    found.append((own, other, int(self.branch[row])))
        return found


def synteny_folder(job: Job) -> Path | None:
    """Return the step's output, if this run has the step and that found positions."""
    folder, steps = job.output("synteny"), vars(job.settings)["steps"]
    return folder if "synteny" in steps and (folder / ROWS).exists() else None


def order_of(job: Job) -> GeneOrder | None:
    return GeneOrder.find(folder) if (folder := synteny_folder(job)) else None


def dates_of(job: Job) -> BlockDates | None:
    return BlockDates.load(folder) if (folder := synteny_folder(job)) else None
