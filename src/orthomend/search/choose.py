"""The ``choose`` step: which genes take part, and which of their pairs are scored."""

import numpy as np

from orthomend.base.arrays import distinct, offsets
from orthomend.base.job import Job, Notes
from orthomend.search.extent import twins_pay
from orthomend.search.neighbours import Presence, best_rows, close_neighbours, completed
from orthomend.search.quotient import quotient
from orthomend.search.records import Blocks, Clusters, Proteins
from orthomend.search.strains import species_distances
from orthomend.store.genes import load_genes, save_stand_ins


def run(job: Job) -> Notes:
    species, notes = load_genes(job.output("genes")).species, Notes()
    proteins, clusters = Proteins.load(job.output("cluster")), Clusters.load(job.output("cluster"))
    tables = (job.output("compare", shard) / "neighbours.npy" for shard in range(job.searches))
    found, kept = best_rows(np.concatenate(list(map(np.load, tables)))), proteins.of_gene >= 0
    if len(found):
        cluster = clusters.cluster[proteins.of_gene[kept]]
        present = Presence(cluster, species[kept], len(clusters.representative))
        close = found[close_neighbours(found, clusters, present)]
    else:
        close = found
    if twins_pay(proteins, clusters, species):
        apart = species_distances(proteins, clusters, species)
        stand_in, set_of, refused = quotient(proteins, clusters, species, close, apart)
        np.save(job.folder / "species_distances.npy", apart)
        save_stand_ins(stand_in, job.folder)
        kept &= stand_in < 0
        notes.counts |= {"twins": int((stand_in >= 0).sum()), "links_between_sets": refused}
        if refused:
            notes.warnings.append(
                "Some families vary too much between the strains to be kept whole, as transposases "
                f"and phage genes do. {refused:,} links between their parts were left out, so "
                "such a family may appear as several orthogroups."
            )
        blocks = _by_set(kept, proteins, set_of)
    else:
        block, partners = completed(close, np.bincount(clusters.cluster, proteins.lengths()))
        blocks = _blocks(kept, proteins, block[clusters.cluster], partners["a"], partners["b"])
    blocks.save(job.folder)
    return notes


def _by_set(kept: np.ndarray, proteins: Proteins, set_of: np.ndarray) -> Blocks:
    """No hit may join two sets, so each is a block without partners."""
    none = np.empty(0, np.int32)
    return _blocks(kept, proteins, np.unique(set_of, return_inverse=True)[1], none, none)


def _blocks(
    kept: np.ndarray, proteins: Proteins, block: np.ndarray, a: np.ndarray, b: np.ndarray
) -> Blocks:
    """``block`` is each sequence's. The partners ``a`` and ``b`` are sorted."""
    members, count = distinct(proteins.of_gene[kept]), block.max(initial=-1) + 1
    members = members[np.argsort(block[members], kind="stable")]
    first = offsets(np.bincount(block[members], minlength=count))
    return Blocks(kept, members, first, b, offsets(np.bincount(a, minlength=count)))
