"""What a job reads of the steps before it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from orthomend.base.buckets import BucketReader
from orthomend.base.job import Job
from orthomend.model.calls import Calls, Edits
from orthomend.model.gene_models import GeneModels
from orthomend.model.genes import Genes
from orthomend.model.groups import PAIR, RIVAL, Grouping
from orthomend.model.order import COPIES, lined_up
from orthomend.model.parameters import Parameters
from orthomend.model.species_tree import SpeciesTree
from orthomend.model.tips import Tips
from orthomend.model.twins import Twins
from orthomend.phylo.parts import Context
from orthomend.store.genes import load_genes, load_stand_ins
from orthomend.store.sampling import load_rank
from orthomend.store.species_tree import load_tree
from orthomend.store.tips import load_tips


def tips_of(job: Job) -> Tips:
    return load_tips(load_genes(job.output("genes")), job.output("group"))


def genes_of(job: Job) -> Genes:
    """Return the genes for the steps after ``group``, to which each subgenome is a species.

    So they may not be sorted by species, and two species may share a contig.
    """
    return tips_of(job).as_species(load_genes(job.output("genes")))


def twins_of(job: Job) -> Twins:
    return Twins(Grouping.load(job.output("group")).stand_in, genes_of(job).species)


def has_twins(job: Job) -> bool:
    """Tell whether the search left out genes as near-identical to those of another species.

    Pieces, and crowds of copies in one species, have stand-ins in any run.
    """
    stand_in = load_stand_ins(job.output("ingest"), 0)
    twins = np.flatnonzero(stand_in >= 0)
    species = load_genes(job.output("genes")).species if len(twins) else twins
    return bool((species[twins] != species[stand_in[twins]]).any())


def models_of(job: Job) -> GeneModels:
    """Return the fusions, pieces and pseudogenes, as yet without orthogroups. A graph has none."""
    return (
        GeneModels.of() if job.settings.graph else GeneModels.read(job.output("score"), "models.")
    )


def pairs_of(job: Job, shard: int) -> np.ndarray:
    """Return the PAIR records within the groups of a shard."""
    return BucketReader([job.output("group") / "pairs.bin"], PAIR).read(shard)


def rivals_of(job: Job) -> np.ndarray:
    """Return the RIVAL records of the genes in the job's shard."""
    return BucketReader([job.output("group") / "rivals.bin"], RIVAL).read(job.shard)


def context_of(job: Job) -> Context:
    genes = genes_of(job)
    grouping = Grouping.load(job.output("group"))
    order = None
    if job.settings.gene_order and (genes.positions.contig >= 0).any():
        group = np.where(grouping.stand_in >= 0, grouping.group[grouping.stand_in], grouping.group)
        order = lined_up(genes.positions.contig, genes.positions.start, group)
    searched = np.load(job.output("group") / "searched.npy")
    rank = load_rank(job.output("ingest"))
    rank = None if rank is None else rank[tips_of(job).species]
    return Context(genes.species.astype(np.int64), grouping.residues, searched, order, rank)


def species_tree_of(job: Job) -> SpeciesTree:
    return load_tree(job.output("triples" if job.settings.graph else "species"))


def save_parameters(parameters: Parameters, folder: Path) -> None:
    np.savez(folder / "parameters.npz", **parameters._asdict())


def parameters_of(job: Job) -> Parameters:
    with np.load(job.output("species") / "parameters.npz") as arrays:
        return Parameters(**arrays)._replace(timed=bool(arrays["timed"]))


def edited_shards(job: Job) -> Iterator[tuple[Calls, Edits]]:
    for estimate, edit in zip(job.outputs("estimate"), job.outputs("edit"), strict=True):
        yield Calls.load(estimate), Edits.load(edit)


def synteny_folder(job: Job) -> Path | None:
    """Return that step's output, if this run has the step and it found positions."""
    folder = job.output("synteny")
    has_step = "synteny" in vars(job.settings)["steps"]
    return folder if has_step and (folder / "blocks.npy").exists() else None


def copies_of(job: Job) -> np.ndarray:
    """Return the COPIES records, sorted."""
    folder = synteny_folder(job)
    return np.load(folder / "copies.npy") if folder else np.empty(0, COPIES)
