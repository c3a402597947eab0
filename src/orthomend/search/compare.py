"""The ``compare`` step: the aligner's sensitive search, between the clusters only.

Their consensus sequences are dealt into batches by their number and size alone, so the hits do not
depend on the jobs. Each batch is searched against itself and the later ones.
"""

import math
import shutil
from pathlib import Path

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.search import aligners
from orthomend.search.records import CONSENSUS, NEIGHBOURS, Proteins, make_neighbours
from orthomend.store.genes import load_genes

_BATCH = 3_000_000  # residues
_SMALL = 1_000_000  # residues in all
_LARGER_FOR_MMSEQS = 4  # It takes seconds to start, and gains little from a smaller target.
# In a proteome of average size. The best hit between two clusters' members is often far stronger
# than that of their representatives, so this is looser than what the members must then reach.
_EVALUE = 0.1
_CAP = 1000  # hits for a query


def run(job: Job) -> Notes:
    notes = aligners.noted(job.settings.aligner, "fast")
    consensus = Proteins.load(job.output("cluster") / CONSENSUS)
    catalogue = load_genes(job.output("genes"))
    proteome = catalogue.lengths[catalogue.isoform_of < 0].sum() / len(catalogue.species_names)
    lengths = consensus.lengths()
    size = _BATCH * (_LARGER_FOR_MMSEQS if notes.facts["aligner"] == "mmseqs" else 1)
    count = math.ceil(lengths.sum() / size)
    batch = np.arange(len(consensus)) % max(count, 1)
    found = [np.empty(0, NEIGHBOURS)]
    for number in range(job.shard, count, job.searches):
        scratch = job.folder / "scratch"
        scratch.mkdir()
        for name, taken in (("query", batch == number), ("target", batch >= number)):
            with (scratch / f"{name}.faa").open("wb") as out:
                out.writelines(map(consensus.fasta, np.flatnonzero(taken).tolist()))
        evalue = _EVALUE * max(lengths[batch >= number].sum() / proteome, 1)
        what = f"batch {number + 1} of {count} of the representatives"
        task = aligners.Search(what, _CAP, evalue, "small" if lengths.sum() <= _SMALL else "fast")
        table = aligners.search(notes.facts["aligner"], scratch, job.threads, task)
        found.append(_neighbours(table))
        shutil.rmtree(scratch)
    np.save(job.folder / "neighbours.npy", np.concatenate(found))
    return notes


def _neighbours(table: Path) -> np.ndarray:
    rows = np.loadtxt(table, usecols=(0, 1, -1), ndmin=2)
    rows = rows[(rows[:, 0] != rows[:, 1]) & (rows[:, :2] != aligners.CONTROL).all(axis=1)]
    return make_neighbours(*rows.T)
