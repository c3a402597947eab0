"""The classes whose genes may come to share a tree, and so must be in one set of ``quotient``."""

import numpy as np

from orthomend.base.arrays import distinct
from orthomend.base.components import Components
from orthomend.search import scoring
from orthomend.search.pairwise import hits_of
from orthomend.search.records import NEIGHBOURS, Clusters, Proteins, make_neighbours
from orthomend.search.sets import Sets, pair_keys

# Two classes may be orthologs up to this distance, plus this many times that of their species.
_ALLELES = 0.7
_FASTEST = 4.0
_NEAR_BEST = 0.6  # of the best score in a population
_LEAST_BITS = 40  # Weaker hits are not significant, unless profiles confirm them.


def class_links(
    proteins: Proteins,
    clusters: Clusters,
    close: np.ndarray,
    populations: Sets,
    apart: np.ndarray,
    parted: np.ndarray,
    threads: int,
) -> np.ndarray:
    """Return NEIGHBOURS records of sequences, the closest first.

    ``close`` are the pairs of clusters whose genes may be aligned. ``populations`` has each head's,
    and ``apart`` the distance of the farthest species of each two populations. ``parted`` has two
    rows of close sequences in different lineages, which are linked in any case.

    The clustering has already compared each class with one or two others, which finds the alleles.
    Those within a cluster are then a unit, and the units' commonest sequences are aligned.
    """
    alleles = _from_clustering(proteins, clusters, threads)
    alleles = alleles[_distances(proteins, alleles) <= _ALLELES]
    joined = Components(len(proteins))
    joined.add(alleles[clusters.cluster[alleles["a"]] == clusters.cluster[alleles["b"]]])
    unit = joined.labels()
    found = _aligned(proteins, _unit_pairs(distinct(unit[clusters.head]), clusters, close), threads)
    found = found[found["bits"] >= _LEAST_BITS]
    present = Sets(unit[populations.labels()], populations.items, len(proteins))
    found = found[_plausible(proteins, found, present, apart)]
    links = np.concatenate([alleles, found, _aligned(proteins, parted, threads)])
    own = scoring.bits(proteins.own)
    # A fragment may join its gene, but whole genes join first.
    likeness = links["bits"] / np.sqrt(own[links["a"]] * own[links["b"]])
    return links[np.lexsort((links["b"], links["a"], -likeness))]


def _aligned(proteins: Proteins, pairs: np.ndarray, threads: int) -> np.ndarray:
    return make_neighbours(pairs[0], pairs[1], hits_of(proteins, pairs, threads)["bits"])


def _distances(proteins: Proteins, links: np.ndarray) -> np.ndarray:
    shorter = np.minimum(proteins.own[links["a"]], proteins.own[links["b"]])
    return -np.log(links["bits"] / scoring.bits(shorter), dtype=np.float64)


def _from_clustering(proteins: Proteins, clusters: Clusters, threads: int) -> np.ndarray:
    heads = clusters.heads()
    near = heads[clusters.nearest[heads] >= 0]
    leader = clusters.representative[clusters.cluster[heads]]
    found = [
        _aligned(proteins, np.stack([near, clusters.nearest[near]]), threads),
        make_neighbours(heads, leader, scoring.bits(clusters.to_representative[heads])),
    ]
    return np.concatenate(found, dtype=NEIGHBOURS)


def _unit_pairs(units: np.ndarray, clusters: Clusters, close: np.ndarray) -> np.ndarray:
    """Return as two rows the pairs of units within a cluster, and in two close ones."""
    members = Sets(clusters.cluster[units], units, len(clusters.representative))
    each = np.arange(len(members))
    pair, a = members.of_each(np.concatenate([each, close["a"]]))
    place, b = members.of_each(np.concatenate([each, close["b"]])[pair])
    keys = pair_keys(a[place], b)[a[place] != b]
    return np.stack(np.divmod(distinct(keys), 1 << 32))


def _plausible(
    proteins: Proteins, found: np.ndarray, present: Sets, apart: np.ndarray
) -> np.ndarray:
    """Mark the hits that are one end's best in some population, or near the best at both ends.

    They must also not be too far for that population.
    """
    distance = _distances(proteins, found)
    end, there = present.of_each(np.concatenate([found["b"], found["a"]]))
    unit = np.concatenate([found["a"], found["b"]]).astype(np.int64)[end]
    row = np.tile(np.arange(len(found)), 2)[end]
    slots, slot = np.unique(unit << 32 | there, return_inverse=True)
    # Where the unit has genes itself, they are as close as alleles.
    best = np.isin(slots, present.labels() << 32 | present.items) * np.exp(-_ALLELES)
    best *= scoring.bits(proteins.own[slots >> 32])
    np.maximum.at(best, slot, found["bits"][row].astype(np.float64))
    first = present.items[present.start[unit]]
    last = present.items[present.start[unit + 1] - 1]
    allowed = _ALLELES + _FASTEST * np.maximum(apart[first, there], apart[last, there])
    share = np.zeros(2 * len(found))
    np.maximum.at(share, end, found["bits"][row] / best[slot] * (distance[row] <= allowed))
    ends = share.reshape(2, -1)
    return (ends.max(axis=0) >= 1) | (ends.min(axis=0) >= _NEAR_BEST) | (distance <= _ALLELES)
