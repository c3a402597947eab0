"""The ``seek`` step: the aligner's search for the new genes that have no close old relative.

The queries are dealt into batches by their number and size alone, so the hits do not depend on the
jobs.
"""

import math
import shutil

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.grow.records import ANCHOR, ANCHORS, Search, make_anchors
from orthomend.search import aligners, scoring
from orthomend.store.genes import Sequences, load_genes

_BATCH = 5_000_000  # residues of queries
_SMALL = 1_000_000  # residues of targets
_EVALUE = 0.1  # in a proteome of average size; the hit's relatives may do better
_CAP = 25  # hits for a query


def run(job: Job) -> Notes:
    notes = aligners.noted(job.settings.aligner, "added")
    genes = load_genes(job.output("genes"))
    sequences = Sequences(job.output("genes"))
    search = Search.read(job.output("anchor"))
    size = genes.lengths[search.targets].sum()
    proteome = genes.lengths[genes.isoform_of < 0].sum() / len(genes.species_names)
    count = math.ceil(genes.lengths[search.queries].sum() / _BATCH)
    found = [np.empty(0, ANCHOR)]
    for number in range(job.shard, count, job.searches):
        scratch = job.folder / "scratch"
        scratch.mkdir()
        for name, own in (("query", search.queries[number::count]), ("target", search.targets)):
            with (scratch / f"{name}.faa").open("wb") as out:
                out.writelines(_fasta(gene, sequences[gene]) for gene in own.tolist())
        what = f"batch {number + 1} of {count} of the new genes"
        kind = "small" if size <= _SMALL else "fast"
        task = aligners.Search(what, _CAP, _EVALUE * max(size / proteome, 1), kind)
        table = aligners.search(notes.facts["aligner"], scratch, job.threads, task)
        rows = np.loadtxt(table, usecols=(0, 1, -1), ndmin=2)
        rows = rows[(rows[:, 0] != rows[:, 1]) & (rows[:, :2] != aligners.CONTROL).all(axis=1)]
        found.append(make_anchors(*rows.T))
        shutil.rmtree(scratch)
    np.save(job.folder / ANCHORS, np.concatenate(found))
    return notes


def _fasta(gene: int, protein: bytes) -> bytes:
    codes = np.frombuffer(scoring.encoded(protein), np.uint8)
    return b">%d\n%s\n" % (gene, scoring.decoded(codes))
