"""The ``models`` step: a run's, on the new hits."""

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.gene_models import step
from orthomend.gene_models.contaminants import note_closest
from orthomend.group.scores import mean_bits
from orthomend.grow.earlier import Earlier
from orthomend.model.hits import HIT


def run(job: Job) -> Notes:
    """Without the old pairs, each old gene would seem closest to a new species."""
    notes = step.run(job)
    earlier = Earlier(job)
    if earlier.genes.positions.contig_names and job.settings.estimator != "best-hit":
        closest = np.load(job.folder / "closest.npy")
        for pairs in earlier.scores(slice(job.shard, None, job.settings.shards)):
            hits = np.zeros(len(pairs["a"]), HIT)
            hits["query"], hits["subject"], hits["bits"] = pairs["a"], pairs["b"], mean_bits(pairs)
            note_closest(hits, earlier.genes.species, closest)
        np.save(job.folder / "closest.npy", closest)
    return notes
