"""The steps that read the user's files."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

from orthomend.formats import paths
from orthomend.formats.genome_files import Genome, Kind, tells_positions
from orthomend.formats.text import head, unpacked_size
from orthomend.ingest.sources import NAME_GENES, genomes_of, wanted

if TYPE_CHECKING:
    from orthomend.pipeline.plan import Plan

STEPS = {
    "genomes": ("ingest.genomes", "Reading annotations"),
    "genes": ("ingest.catalogue", "Listing genes"),
    "given_tree": ("ingest.given_tree", "Reading the species tree"),
    "ingest": ("ingest.hits", "Reading hits"),
    "calls": ("ingest.graph", "Reading the graph"),
}
_MB_IN_A_JOB, _MOST_JOBS = 100, 200
# The size of a bacterium's protein FASTA, as a share of each of its other files.
_PROTEIN_SHARE = {Kind.PROTEINS: 1, Kind.CODING: 0.35, Kind.GFF: 0.25}
_FLAT_FILE_SHARE = 0.15


def proteome_sizes(plan: "Plan") -> tuple[int, float]:
    """Return the number of proteomes, and about how many megabytes they have as protein FASTA."""
    sources = [genome.source for genome in _genomes(plan)]
    sizes = (unpacked_size(f.path) * _PROTEIN_SHARE.get(f.kind, _FLAT_FILE_SHARE) for f in sources)
    return len(sources), sum(sizes) / 1e6


def may_have_positions(plan: "Plan") -> bool:
    settings = plan.settings
    if settings.positions or settings.annotations:
        return True
    if settings.add_to and Path(settings.add_to, "evidence", "order.species.npy").exists():
        return True
    if not settings.proteomes:
        lists = (own / "SequenceIDs.txt" for own in paths.orthofinder_folders(settings.hits))
        return any(tells_positions(head(path, 4096)) for path in lists)
    return any(not genome.is_plain or genome.source.has_positions for genome in _genomes(plan))


def _genomes(plan: "Plan") -> list[Genome]:
    return wanted(genomes_of(plan.settings), plan.settings)


def _annotated_mb(plan: "Plan") -> list[float]:
    genomes = [genome for genome in _genomes(plan) if not genome.is_plain]
    return [sum(map(unpacked_size, genome.files())) / 1e6 for genome in genomes]


def add_genes(plan: "Plan") -> None:
    keys = "proteomes annotations genetic_code genetic_code_of exclude"
    if plan.settings.exclude:
        keys += f" {' '.join(NAME_GENES)} columns"
    sizes = _annotated_mb(plan)
    jobs = min(math.floor(sum(sizes) / _MB_IN_A_JOB) + 1, len(sizes), _MOST_JOBS)
    if jobs:
        plan.add("genomes", jobs, "", keys)
    keys += " species_map species_pattern species_names positions isoform_map longest_isoform"
    if not (plan.settings.proteomes or plan.settings.species_map):
        keys += " hits graph columns"
    plan.add("genes", 1, "genomes", keys)
    for name in plan.steps.keys() & {"genomes", "genes"}:
        plan.steps[name].settings["genome_jobs"] = jobs
    if plan.settings.species_tree or plan.settings.outgroup or plan.settings.polyploid:
        plan.add("given_tree", 1, "genes", "species_tree outgroup polyploid")


def add_tables(plan: "Plan") -> None:
    if plan.settings.graph:
        plan.add("calls", 1, "genes", "graph")
    else:
        plan.add("ingest", plan.shards, "genes search", "hits columns shards")


def needs(plan: "Plan", name: str) -> tuple[float, float]:
    if name == "genomes":
        sizes = _annotated_mb(plan) or [0]
        return 1000 + 3 * max(sizes), 15 + (
            max(sizes) + max(sum(sizes) / _MOST_JOBS, _MB_IN_A_JOB)
        ) / 50
    return plan.usual_needs(name, 4 * plan.hits_mb if name == "calls" else 0)
