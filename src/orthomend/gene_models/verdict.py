"""The fusions and pieces that the evidence of all shards shows."""

from dataclasses import replace

import numpy as np

from orthomend.base.job import Job
from orthomend.gene_models import constants
from orthomend.gene_models.fusions import broken_shares, fusion_parts, shows_fusion
from orthomend.gene_models.junctions import Sizes
from orthomend.gene_models.paralogs import COPIES, UNRELATED, kinship
from orthomend.gene_models.pieces import chained, gene_places, piece_links
from orthomend.model.gene_models import GeneModels
from orthomend.model.genes import Genes
from orthomend.model.survey import Survey
from orthomend.model.twins import Twins
from orthomend.store.genes import Sequences, load_stand_ins


def sizes_of(job: Job, genes: Genes) -> Sizes:
    lengths = genes.lengths
    if not lengths.all():
        lengths = np.where(lengths > 0, lengths, Survey.gather(job.outputs("ingest")).lengths)
    stand_in = load_stand_ins(job.output("ingest"), len(genes))
    weight = 1 + np.bincount(stand_in[stand_in >= 0], minlength=len(genes))
    weight = np.minimum(weight, len(genes.species_names), dtype=np.int32)
    return Sizes(genes.species, lengths, weight, gene_places(genes))


def verdict(job: Job, genes: Genes) -> GeneModels:
    """Return all rows, as yet without their orthogroups."""
    folders = job.outputs("models")
    found = [GeneModels.read(folder, "models.") for folder in folders]
    junctions = np.concatenate([np.load(folder / "junctions.npy") for folder in folders])
    if not len(junctions):
        return GeneModels.joined(found)
    junctions = junctions[np.lexsort((junctions["left"], junctions["at"], junctions["long"]))]
    alike = np.zeros(len(genes), np.int64)
    for folder in folders:
        alike += np.load(folder / "alike.npy")
    sizes = sizes_of(job, genes)
    genes = replace(genes, lengths=sizes.lengths)
    kin = kinship(junctions, (np.load(folder / "paralogs.npy") for folder in folders))
    junctions = junctions[kin != COPIES]
    broken = broken_shares(junctions[junctions["fits"]], genes.species)
    evidence = alike, broken, _cut_short(job, genes.species)
    junctions["has_no_rival"] &= junctions["fits"] & (kin[kin != COPIES] == UNRELATED)
    fusion = shows_fusion(junctions, sizes, *evidence)
    fusions = fusion_parts(junctions[fusion], sizes)
    links = piece_links(junctions, fusion, genes, *evidence)
    free = sizes.weight == 1  # The twins of two pieces need not pair up.
    free[fusions.gene] = False
    found.append(chained(links[free[links["left"]] & free[links["right"]]], genes))
    twins = Twins(load_stand_ins(job.output("ingest"), len(genes)), genes.species)
    return GeneModels.joined([*found, _with_twins(fusions, twins, genes)])


def _cut_short(job: Job, species: np.ndarray) -> np.ndarray:
    """Mark the proteins that lack the methionine with which most of their species' begin."""
    begins = np.isin(Sequences(job.output("genes")).first_residues(), list(b"Mm"))
    usual = np.bincount(species, begins) >= constants.USUAL_START * np.bincount(species)
    return ~begins & usual[species]


def _with_twins(fusions: GeneModels, twins: Twins, genes: Genes) -> GeneModels:
    """Repeat each fusion's rows for those of its twins that are no mere pieces of it."""
    heads, first, parts = np.unique(fusions.gene, return_index=True, return_counts=True)
    members, module = twins.expand(heads)
    whole = genes.lengths[members] >= constants.ALIKE * genes.lengths[heads[module]]
    members = members[whole]
    module = module[whole]
    gene = np.repeat(members, parts[module]).astype(np.int32)
    within = np.arange(len(gene)) - np.searchsorted(gene, gene)
    rows = fusions.take(np.repeat(first[module], parts[module]) + within)
    rows = replace(
        rows,
        species=genes.species[gene],
        gene=gene,
        end=np.minimum(rows.end, genes.lengths[gene]),
        counted_as=np.where(rows.counted_as < 0, np.int32(-1), gene),
    )
    return rows.take(rows.start <= rows.end)
