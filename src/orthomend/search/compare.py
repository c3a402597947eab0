"""The ``compare`` step: the aligner's sensitive search, between representatives only.

They are dealt into batches by their number and size alone, so the hits do not depend on the jobs.
Each batch is searched against itself and the later ones.
"""

import math
import shutil
from pathlib import Path

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.search import aligners
from orthomend.search.records import NEIGHBOURS, Clusters, Proteins
from orthomend.store.genes import load_genes

_BATCH = 3_000_000  # residues
# In a proteome of average size. The best hit between two clusters' members is often far stronger
# than that of their representatives, so this is looser than what the members must then reach.
_EVALUE = 0.1
_CAP = 1000  # hits for a query, in BLAST and MMseqs2


def run(job: Job) -> Notes:
    notes, folder = aligners.noted(job.settings.aligner, "fast"), job.output("cluster")
    proteins, chosen = Proteins.load(folder), Clusters.load(folder).representative
    catalogue, lengths = load_genes(job.output("genes")), proteins.lengths()[chosen]
    proteome = catalogue.lengths[proteins.of_gene >= 0].sum() / len(catalogue.species_names)
    count = math.ceil(lengths.sum() / _BATCH)
    batch = np.arange(len(chosen)) % max(count, 1)
    found = [np.empty(0, NEIGHBOURS)]
    for number in range(job.shard, count, job.searches):
        scratch = job.folder / "scratch"
        scratch.mkdir()
        for name, taken in (("query", batch == number), ("target", batch >= number)):
            with (scratch / f"{name}.faa").open("wb") as out:
                clusters = np.flatnonzero(taken).tolist()
                out.writelines(proteins.fasta(c, chosen[c]) for c in clusters)
        evalue = _EVALUE * max(lengths[batch >= number].sum() / proteome, 1)
        what = f"batch {number + 1} of {count} of the representatives"
        task = aligners.Search(what, _CAP, evalue, "fast")
        table = aligners.search(notes.facts["aligner"], scratch, job.threads, task)
        found.append(_neighbours(table, lengths))
        shutil.rmtree(scratch)
    np.save(job.folder / "neighbours.npy", np.concatenate(found))
    return notes


def _neighbours(table: Path, lengths: np.ndarray) -> np.ndarray:
    rows = np.loadtxt(table, usecols=(0, 1, 6, 7, 8, 9, 11), ndmin=2)
    rows = rows[(rows[:, 0] != rows[:, 1]) & (rows[:, :2] != aligners.CONTROL).all(axis=1)]
    ends = rows[:, :2].astype(np.int32)
    found = np.empty(len(rows), NEIGHBOURS)
    found["a"], found["b"], found["bits"] = ends.min(axis=1), ends.max(axis=1), rows[:, 6]
    found["cover"] = ((rows[:, [3, 5]] - rows[:, [2, 4]] + 1) / lengths[ends]).max(axis=1)
    return found
