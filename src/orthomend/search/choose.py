"""The ``choose`` step: which genes take part, and which of their pairs are scored."""

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.model.genes import Genes
from orthomend.model.hits import HIT
from orthomend.model.order import lined_up
from orthomend.model.strains import Strains
from orthomend.search import core
from orthomend.search.blocks import blocks_of_clusters
from orthomend.search.closure import with_missed_hits
from orthomend.search.copies import copy_stand_ins
from orthomend.search.crowds import Crowds
from orthomend.search.groups import Groups
from orthomend.search.kin import parted_kin
from orthomend.search.lineages import lineages
from orthomend.search.links import class_links
from orthomend.search.neighbours import Neighbourhood
from orthomend.search.pairwise import hits_of
from orthomend.search.quotient import Quotient, quotient
from orthomend.search.records import (
    CONSENSUS,
    FURTHER_HITS,
    Clusters,
    Proteins,
    make_neighbours,
)
from orthomend.search.remote import remote_hits, remote_links
from orthomend.search.sets import Sets
from orthomend.search.strains import farthest, measure_strains
from orthomend.search.variants import variants
from orthomend.store.genes import load_genes, save_stand_ins
from orthomend.store.sampling import save_core, save_strains


def run(job: Job) -> Notes:
    catalogue = load_genes(job.output("genes"))
    species = catalogue.species
    proteins = Proteins.load(job.output("cluster"))
    clusters = Clusters.load(job.output("cluster"))
    known = _neighbourhood(job, proteins, clusters, species)
    # A polyploid's subgenomes are told by their hits, and twins have none.
    crowds = Crowds(proteins, clusters, species)
    marked = crowds.common(clusters.head) & (not job.settings.polyploid)
    strains = measure_strains(proteins, clusters, species, marked) if marked.any() else None
    groups = None
    links, bits = np.empty((2, 0), np.int64), np.empty(0)
    if strains is None or strains.population.any():  # One population has no remote orthologs.
        groups = Groups(known, proteins, clusters, job.threads)
        links, bits = remote_links(known, groups, job.threads)

    notes = Notes()
    stand_in = copy_stand_ins(proteins, clusters, species)
    if strains:
        remote = np.empty((2, 0), np.int64)
        if groups:
            across = _across(links, groups, strains.population)
            links, bits = links[:, across], bits[across]
            remote = groups.centre[links]
        twins = _twins(job, known, proteins, clusters, catalogue, crowds, strains, remote)
        stand_in = np.where(strains.variant >= 0, twins.stand_in, stand_in)
        strains.set_of[:] = twins.set_of
        save_strains(strains, job.folder)
        notes = _notes_on(twins)
    notes.counts["links_by_profiles"] = len(bits)
    if (stand_in >= 0).any():
        save_stand_ins(stand_in, job.folder)
        notes.counts["twins"] = int((stand_in >= 0).sum())

    kept = (proteins.of_gene >= 0) & (stand_in < 0)
    blocks = blocks_of_clusters(kept, known, proteins, clusters, species)
    blocks.save(job.folder)
    of_sequence = Sets(proteins.of_gene[kept], species[kept], len(proteins))
    population = strains.population if strains else np.arange(species.max() + 1)
    thinning = None
    if (
        groups
        and population.max() >= core.MOST_FOR_ALL_PAIRS
        and not job.settings.all_species_pairs
    ):
        chosen = core.chosen_core(groups, species, population)
        save_core(chosen, job.folder)
        thinning = core.Thinning(chosen, of_sequence, clusters)
        notes.counts["species_pairs_compared"] = int(np.triu(chosen.compared(), 1).sum())
    kin = parted_kin(known, proteins, clusters, blocks, thinning)
    further = [hits_of(proteins, kin, job.threads)]
    if groups:
        further.append(remote_hits(groups, links, bits, of_sequence, job.threads, thinning))
    np.save(job.folder / FURTHER_HITS, np.concatenate(further, dtype=HIT))
    return notes


def _neighbourhood(
    job: Job, proteins: Proteins, clusters: Clusters, species: np.ndarray
) -> Neighbourhood:
    searched = proteins.of_gene >= 0
    cluster = clusters.cluster[proteins.of_gene[searched]]
    present = Sets(cluster, species[searched], len(clusters.representative))
    tables = [np.load(job.output("compare", n) / "neighbours.npy") for n in range(job.searches)]
    known = Neighbourhood(np.concatenate(tables), clusters, present)
    consensus = Proteins.load(job.output("cluster") / CONSENSUS)
    return with_missed_hits(known, clusters, consensus, job.threads)


def _across(links: np.ndarray, groups: Groups, population: np.ndarray) -> np.ndarray:
    """Mark the links whose two groups are not all of one population."""
    end, own = groups.species.of_each(links.T.ravel())
    return Sets(end // 2, population[own], links.shape[1]).sizes() > 1


def _twins(
    job: Job,
    known: Neighbourhood,
    proteins: Proteins,
    clusters: Clusters,
    catalogue: Genes,
    crowds: Crowds,
    strains: Strains,
    remote: np.ndarray,
) -> Quotient:
    """``remote`` has two rows of heads that profiles link. This fills in ``strains.variant``."""
    species, positions = catalogue.species, catalogue.positions
    searched = proteins.of_gene >= 0
    order = None
    if job.settings.gene_order and (positions.contig >= 0).any():
        cluster = np.where(searched, clusters.cluster[proteins.of_gene], -1)
        order = lined_up(positions.contig, positions.start, cluster)
    lineage = lineages(crowds.of_strain, proteins, clusters, species)
    strains.variant[:] = variants(
        crowds.common(lineage.head), proteins, lineage.head, species, order
    )
    head = clusters.head[proteins.of_gene[searched]]
    populations = Sets(head, strains.population[species[searched]], len(proteins))
    close = known.found[known.wanted().any(axis=0)]
    links = class_links(
        proteins, clusters, close, populations, farthest(strains), lineage.links, job.threads
    )
    links = np.concatenate(
        [links, make_neighbours(remote[0], remote[1], np.zeros(remote.shape[1]))]
    )
    return quotient(proteins.of_gene, lineage.head, strains.variant, species, links)


def _notes_on(twins: Quotient) -> Notes:
    count = int((twins.stand_in >= 0).sum())
    notes = Notes({"links_between_sets": twins.refused})
    notes.warnings.append(
        f"Many genomes are close strains, so {count:,} genes were analysed through a "
        "near-identical one, as its twins. Twins count as orthologs and follow the species tree, "
        "so recombination among them is not seen."
    )
    if twins.refused:
        notes.warnings.append(
            "Some families vary too much between the strains to be kept whole, as transposases "
            f"and phage genes do. {twins.refused:,} links between their parts were left out, so "
            "such a family may appear as several orthogroups."
        )
    return notes
