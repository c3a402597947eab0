"""The ``models`` step: a shard's evidence of fusions and pieces, and its share of pseudogenes."""

from dataclasses import replace

import numpy as np

from orthomend.base.balance import balance
from orthomend.base.buckets import BucketReader
from orthomend.base.job import Job, Notes
from orthomend.gene_models.broken_twins import twin_pieces
from orthomend.gene_models.contaminants import note_closest
from orthomend.gene_models.junctions import JUNCTION, find_junctions
from orthomend.gene_models.paralogs import best_first, paralog_keys
from orthomend.gene_models.pseudogenes import closest_genes
from orthomend.gene_models.verdict import sizes_of
from orthomend.model.gene_models import GeneModels
from orthomend.model.genes import Genes
from orthomend.model.hits import HIT
from orthomend.store.genes import Sequences, load_genes, load_pseudogenes, load_stand_ins


def run(job: Job) -> Notes:
    genes = load_genes(job.output("genes"))
    sequences = Sequences(job.output("genes"))
    stand_in = load_stand_ins(job.output("ingest"), len(genes))
    share = job.shard, job.settings.shards
    found = [_pseudogenes(job, genes, stand_in, sequences)]
    if (stand_in >= 0).any():
        found.append(twin_pieces(genes, stand_in, sequences, *share))
    GeneModels.joined(found).save(job.folder, "models.")

    alike = np.zeros(len(genes), np.int32)
    closest = np.zeros(len(genes), np.int64)
    paralogs = [np.empty((0, 2), np.int64)]
    junctions = [np.empty(0, JUNCTION)]
    if job.settings.estimator != "best-hit":  # That one takes the hits as they are.
        sizes = sizes_of(job, genes)
        reader = BucketReader((folder / "hits.bin" for folder in job.outputs("ingest")), HIT)
        rows = reader.sizes().tolist()
        for bucket, shard in enumerate(balance(rows, job.settings.shards)):
            if shard == job.shard and rows[bucket]:
                hits = reader.read(bucket)
                weak = hits["evalue"] > job.settings.max_evalue
                hits = hits[~weak] if weak.any() else hits
                junctions.append(find_junctions(hits, sizes, alike))
                paralogs.append(paralog_keys(hits, sizes))
                if genes.positions.contig_names:
                    note_closest(hits, genes.species, closest)
    np.save(job.folder / "junctions.npy", np.concatenate(junctions))
    np.save(job.folder / "alike.npy", alike)
    np.save(job.folder / "paralogs.npy", best_first(np.concatenate(paralogs)))
    np.save(job.folder / "closest.npy", closest)
    return Notes()


def _pseudogenes(job: Job, genes: Genes, stand_in: np.ndarray, sequences: Sequences) -> GeneModels:
    rows, bases = load_pseudogenes(job.output("genes"), slice(job.shard, None, job.settings.shards))
    searched = np.flatnonzero((genes.isoform_of < 0) & (stand_in < 0))
    return replace(
        rows, relative=closest_genes(bases, searched, genes.lengths, sequences).astype(np.int32)
    )
