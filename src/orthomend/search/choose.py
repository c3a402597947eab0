"""The ``choose`` step: which genes take part, and which of their pairs are scored."""

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.model.hits import HIT
from orthomend.search.blocks import blocks_of_clusters, blocks_of_sets
from orthomend.search.closure import with_missed_hits
from orthomend.search.copies import copy_stand_ins
from orthomend.search.extent import twins_pay
from orthomend.search.groups import Groups
from orthomend.search.kin import parted_kin
from orthomend.search.neighbours import Neighbourhood
from orthomend.search.pairwise import hits_of
from orthomend.search.quotient import quotient
from orthomend.search.records import CONSENSUS, FURTHER_HITS, Clusters, Proteins
from orthomend.search.remote import remote_hits, remote_links
from orthomend.search.sets import Sets
from orthomend.search.strains import species_distances
from orthomend.store.genes import load_genes, save_stand_ins


def run(job: Job) -> Notes:
    species = load_genes(job.output("genes")).species
    proteins = Proteins.load(job.output("cluster"))
    clusters = Clusters.load(job.output("cluster"))
    searched = proteins.of_gene >= 0
    cluster = clusters.cluster[proteins.of_gene[searched]]
    present = Sets(cluster, species[searched], len(clusters.representative))
    tables = [np.load(job.output("compare", n) / "neighbours.npy") for n in range(job.searches)]
    known = Neighbourhood(np.concatenate(tables), clusters, present)
    # A polyploid's subgenomes are told by their hits, and twins have none.
    are_strains = twins_pay(proteins, clusters, species) and not job.settings.polyploid
    choose = _among_strains if are_strains else _among_species
    return choose(job, known, proteins, clusters, species)


def _among_species(
    job: Job, known: Neighbourhood, proteins: Proteins, clusters: Clusters, species: np.ndarray
) -> Notes:
    consensus = Proteins.load(job.output("cluster") / CONSENSUS)
    known = with_missed_hits(known, clusters, consensus, job.threads)
    stand_in = copy_stand_ins(proteins, clusters, species)
    kept = (proteins.of_gene >= 0) & (stand_in < 0)
    blocks = blocks_of_clusters(kept, known, proteins, clusters, species)
    blocks.save(job.folder)
    close = hits_of(proteins, parted_kin(clusters, blocks, species.max() + 1), job.threads)
    groups = Groups(known, proteins, clusters, job.threads)
    links, bits = remote_links(known, groups, job.threads)
    of_sequence = Sets(proteins.of_gene[kept], species[kept], len(proteins))
    remote = remote_hits(groups, links, bits, of_sequence, job.threads)
    np.save(job.folder / FURTHER_HITS, np.concatenate([close, remote]))
    notes = Notes({"links_by_profiles": len(bits)})
    if (stand_in >= 0).any():
        save_stand_ins(stand_in, job.folder)
        notes.counts["twins"] = int((stand_in >= 0).sum())
    return notes


def _among_strains(
    job: Job, known: Neighbourhood, proteins: Proteins, clusters: Clusters, species: np.ndarray
) -> Notes:
    apart = species_distances(proteins, clusters, species)
    close = known.found[known.wanted().any(axis=0)]
    stand_in, set_of, refused = quotient(proteins, clusters, species, close, apart)
    np.save(job.folder / "species_distances.npy", apart)
    save_stand_ins(stand_in, job.folder)
    blocks_of_sets((proteins.of_gene >= 0) & (stand_in < 0), proteins, set_of).save(job.folder)
    np.save(job.folder / FURTHER_HITS, np.empty(0, HIT))
    notes = Notes({"twins": int((stand_in >= 0).sum()), "links_between_sets": refused})
    if refused:
        notes.warnings.append(
            "Some families vary too much between the strains to be kept whole, as transposases "
            f"and phage genes do. {refused:,} links between their parts were left out, so "
            "such a family may appear as several orthogroups."
        )
    return notes
