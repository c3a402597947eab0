"""The distances between species, measured before stand-ins hide their small differences."""

from collections.abc import Iterator

import numpy as np

from orthomend.base import messages
from orthomend.base.arrays import offsets
from orthomend.base.components import matrix_components
from orthomend.model.strains import Strains, mean_distances
from orthomend.search import scoring
from orthomend.search.pairwise import Aligner
from orthomend.search.records import Clusters, Proteins

_MOST_GENES, _FOR_EACH_SPECIES = 2000, 30
_MOST_CELLS = 1e11  # of alignment, beyond what each species needs
_USUAL_LENGTH = 0.1  # how far from its family's median a gene's length may be
_CLOSE = 0.9  # of the self score
_POPULATION = 0.1  # Strains that are closer than this are of one population.
_MOST_LOTS = 32  # of genes, for the bootstrap
_IN_ALL_LOTS = 10_000_000  # pairs of species


def measure_strains(
    proteins: Proteins, clusters: Clusters, species: np.ndarray, marked: np.ndarray
) -> Strains:
    """Measure the most widespread single-copy genes. A strain is a species with ``marked`` genes.

    No gene has a set or a variant yet.
    """
    count = species.max() + 1
    aligner = Aligner(proteins)
    lots = np.clip(_IN_ALL_LOTS // count**2, 1, _MOST_LOTS)
    total, weight = np.zeros((2, lots, count, count), np.float32)
    measured = np.zeros(count)
    cells, used = 0.0, 0
    for genes in _single_copies(proteins, clusters, species):
        own = species[genes]
        spent = cells > _MOST_CELLS or used >= _MOST_GENES
        if spent and (measured[own] >= _FOR_EACH_SPECIES * 300).all():
            continue
        alleles, allele = np.unique(proteins.of_gene[genes], return_inverse=True)
        distance, aligned = _distances(proteins, alleles, aligner)
        length = len(proteins[alleles[0]])
        pairs = np.ix_(own, own)
        total[used % lots][pairs] += length * distance[np.ix_(allele, allele)]
        weight[used % lots][pairs] += length
        measured[own] += length
        cells, used = cells + aligned * length**2, used + 1
        messages.progress(f"comparing the species, {used:,} genes so far")
    is_strain = np.bincount(species[marked], minlength=count) > 0
    close = mean_distances(total.sum(axis=0), weight.sum(axis=0)) < _POPULATION
    label = matrix_components(close & is_strain & is_strain[:, None])
    population = np.unique(label, return_inverse=True)[1]
    return Strains(
        population, total[:used], weight[:used], *np.full((2, len(species)), -1, np.int32)
    )


def farthest(strains: Strains) -> np.ndarray:
    """Return for each two populations the distance of their farthest species."""
    population = strains.population
    found = np.zeros((population.max() + 1,) * 2, np.float32)
    np.maximum.at(found, (population[:, None], population), strains.apart())
    return found


def _single_copies(
    proteins: Proteins, clusters: Clusters, species: np.ndarray
) -> Iterator[np.ndarray]:
    """Yield the genes of each cluster that are alone in their species, the most species first."""
    genes = np.flatnonzero(proteins.of_gene >= 0)
    key = clusters.cluster[proteins.of_gene[genes]].astype(np.int64) << 32 | species[genes]
    keys, first, copies = np.unique(key, return_index=True, return_counts=True)
    genes, single = genes[first[copies == 1]], np.bincount(keys[copies == 1] >> 32)
    start, lengths = offsets(single), proteins.lengths()[proteins.of_gene[genes]]
    spread = np.bincount(keys >> 32)
    for cluster in np.argsort(-single, kind="stable").tolist():
        # Where many species have several, the lone ones may be different paralogs.
        if single[cluster] >= max(2, 0.9 * spread[cluster]):
            rows = slice(start[cluster], start[cluster + 1])
            median = np.sort(lengths[rows])[single[cluster] // 2]
            yield genes[rows][np.abs(lengths[rows] - median) <= _USUAL_LENGTH * median]


def _distances(proteins: Proteins, alleles: np.ndarray, aligner: Aligner) -> tuple[np.ndarray, int]:
    """Return the distances of some sequences, and how many pairs needed an alignment.

    Close sequences of one length need none. Where close ones differ in length, that is mostly by
    where a gene caller put their start, so they are measured against the shorter one.
    """
    table = scoring.substitutions()
    score = np.zeros((len(alleles),) * 2)
    own = proteins.own[alleles].astype(np.float64)
    lengths = proteins.start[alleles + 1] - proteins.start[alleles]
    for length in set(lengths.tolist()):
        alike = np.flatnonzero(lengths == length)
        codes = proteins.residues[proteins.start[alleles[alike], None] + np.arange(length)]
        paid = (table.diagonal()[codes].sum(axis=1) - own[alike]) / 2
        varied = (codes != codes[0]).any(axis=0)
        shared = table.diagonal()[codes[0, ~varied]].sum()
        codes = codes[:, varied]
        for place, row, its_own in zip(alike, codes, paid, strict=True):
            score[place, alike] = shared + table[row, codes].sum(axis=1) - paid - its_own
    shorter = np.minimum.outer(own, own)
    a, b = np.nonzero(np.triu(score < _CLOSE * shorter, 1))
    score[a, b] = score[b, a] = aligner.scores(alleles[a], alleles[b])
    most = np.where(score >= _CLOSE * shorter, shorter, np.sqrt(np.outer(own, own)))
    similarity = scoring.bits(score) / scoring.bits(most)
    return np.maximum(-np.log(similarity), 0), len(a)
