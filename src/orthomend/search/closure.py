"""Finding the hits that the aligner's seeds missed, among the neighbours of neighbours."""

import numpy as np

from orthomend.base.arrays import distinct
from orthomend.search.neighbours import Edges, Neighbourhood
from orthomend.search.pairwise import hits_of
from orthomend.search.records import Clusters, Proteins, make_neighbours
from orthomend.search.sets import Sets, pair_keys, ranks

_ROUNDS = 2
_BRIDGES = 4  # of a cluster's best neighbours
_BEYOND = 30  # of each bridge's neighbours that are
_NEAR_BEST = 0.7  # this share of its best in a species
_PROMISING = 0.8  # The weaker of the two steps must score this share of the best known.
_MOST_TRIED = 15  # for each cluster
_LEAST_BITS = 35  # about what the aligner reports
_MOST_CELLS = 2_000_000  # Longer relatives have seeds enough.
_CHUNK = 500  # clusters


def with_missed_hits(
    known: Neighbourhood, clusters: Clusters, consensus: Proteins, threads: int
) -> Neighbourhood:
    """Return the neighbourhood with the hits that a few rounds of trying add to it."""
    lengths = consensus.lengths()
    tried = pair_keys(known.found["a"], known.found["b"])
    for _ in range(_ROUNDS):
        keys = distinct(np.concatenate([_by_words(clusters), *_by_bridges(known)]))
        keys = np.setdiff1d(keys, tried, assume_unique=True)
        tried = np.concatenate([tried, keys])
        a, b = np.divmod(keys, 1 << 32)
        pairs = np.stack([a, b])[:, (a != b) & (lengths[a] * lengths[b] <= _MOST_CELLS)]
        found = make_neighbours(pairs[0], pairs[1], hits_of(consensus, pairs, threads)["bits"])
        found = np.concatenate([known.found, found[found["bits"] >= _LEAST_BITS]])
        known = Neighbourhood(found, clusters, known.present)
    return known


def _by_words(clusters: Clusters) -> np.ndarray:
    """These share long words. An aligner masks proteins of repeats, and so never finds them."""
    heads = np.flatnonzero(clusters.nearest >= 0)
    return pair_keys(clusters.cluster[heads], clusters.cluster[clusters.nearest[heads]])


def _by_bridges(known: Neighbourhood) -> list[np.ndarray]:
    edges = known.edges
    count = len(known.present)
    near = np.flatnonzero(known.shares(edges) >= _NEAR_BEST)
    rank = ranks(edges.own[near], edges.bits[near])
    onward = Sets(edges.own[near[rank < _BEYOND]], near[rank < _BEYOND], count)
    bridges = near[rank < _BRIDGES]
    keys = []
    for low in range(0, count, _CHUNK):
        rows = slice(known.first[low], known.first[min(low + _CHUNK, count)])
        out = bridges[slice(*np.searchsorted(bridges, [rows.start, rows.stop]))]
        place, on = onward.of_each(edges.other[out])
        out = out[place]
        asked = Edges(edges.own[out], edges.other[on], np.minimum(edges.bits[out], edges.bits[on]))
        key = asked.own << 32 | asked.other
        useful = (known.shares(asked) >= _PROMISING) & (ranks(key, asked.bits) == 0)
        useful &= ~np.isin(key, edges.own[rows] << 32 | edges.other[rows])
        own, other, bits = (column[useful] for column in asked)
        keys.append(pair_keys(own, other)[ranks(own, bits) < _MOST_TRIED])
    return keys
