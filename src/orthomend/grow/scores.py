"""The ``score`` step: the pairs of the new hits, and a share of the old pairs as they are."""

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.gene_models.verdict import verdict
from orthomend.group.scores import write_scores
from orthomend.grow.earlier import Earlier
from orthomend.model.gene_models import GeneModels


def run(job: Job) -> Notes:
    """The old pairs were scored for the old fusions and pieces, so just those hold for them."""
    earlier = Earlier(job)
    found = verdict(job, earlier.genes)
    found = found.take((found.gene < 0) | earlier.is_new[found.gene])
    share = slice(job.shard, None, job.settings.shards)
    models = GeneModels.joined([found, earlier.models])
    notes = write_scores(job, earlier.genes, models, earlier.scores(share))
    foreign_bits = np.load(job.folder / "foreign_bits.npy")
    for pairs in earlier.scores(share):
        foreign = earlier.genes.species[pairs["a"]] != earlier.genes.species[pairs["b"]]
        bits = np.maximum(pairs["bits_ab"], pairs["bits_ba"]) * foreign
        for end in "ab":
            np.maximum.at(foreign_bits, pairs[end], bits)
    np.save(job.folder / "foreign_bits.npy", foreign_bits)
    return notes
