"""The ``prepare`` step: proteomes under ids that no aligner rewrites.

A protein is ``<key>_<n>``: the key is a digest of its proteome, and n its rank there. Neither
changes when other species come or go, which lets their searches be kept.
"""

import hashlib
import json

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.store.genes import Sequences, load_genes


def run(job: Job) -> Notes:
    catalogue, sequences = load_genes(job.output("genes")), Sequences(job.output("genes"))
    used, keys = (catalogue.isoform_of < 0) & (catalogue.lengths > 0), []
    for number, species in enumerate(catalogue.species_names):
        genes = np.flatnonzero(catalogue.species == number).tolist()
        records = [(rank, sequences[gene].upper()) for rank, gene in enumerate(genes) if used[gene]]
        key = "s" + hashlib.sha256(repr((species, records)).encode()).hexdigest()[:12]
        fasta = b"".join(b">%s_%d\n%s\n" % (key.encode(), *record) for record in records)
        (job.folder / f"{key}.faa").write_bytes(fasta)
        keys.append(key)
    (job.folder / "keys.json").write_text(json.dumps(keys))
    return Notes()
