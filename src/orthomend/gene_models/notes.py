"""What a run counts and says of gene models and contaminants."""

from functools import reduce

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.base.plurals import some
from orthomend.gene_models import constants
from orthomend.gene_models.contaminants import contamination_warnings
from orthomend.model.gene_models import FUSION, PIECE, PSEUDOGENE, GeneModels
from orthomend.store.genes import load_genes
from orthomend.store.work import genes_of, has_twins, parameters_of


def model_notes(job: Job, models: GeneModels, homolog_group: np.ndarray) -> Notes:
    genes = load_genes(job.output("genes"))
    pieces = models.only(PIECE)
    counts = {
        "fusions": len(np.unique(models.only(FUSION).gene)),
        "pieces": len(pieces),
        "genes_in_pieces": len(np.unique(pieces.counted_as)),
        "pseudogenes": len(models.only(PSEUDOGENE)),
    }
    share = pieces.piece_shares(genes)
    fragmented = [
        f"{genes.species_names[species]} ({share[species]:.0%})"
        for species in np.argsort(-share, kind="stable")
        if share[species] >= constants.FRAGMENTED
    ]
    text = (
        f"Many proteins are pieces of genes in {some(fragmented)}, as in a fragmented assembly or "
        "a transcriptome. The pieces that gene_models.tsv lists count as one gene, but others may "
        "have been missed, so do not trust duplications in these species."
    )
    notes = Notes(counts, [text] if fragmented else [])
    if genes.positions.contig_names and not (job.settings.graph or has_twins(job)):
        closest = (np.load(folder / "closest.npy") for folder in job.outputs("models"))
        notes.warnings += contamination_warnings(
            genes_of(job), reduce(np.maximum, closest), homolog_group, parameters_of(job).apart
        )
    return notes
