"""Blocks of paralogs: the stretches that a genome has twice."""

import numpy as np

from orthomend.model.order import WINDOW, GeneOrder
from orthomend.phylo.syntenic import FEWEST_GENES
from orthomend.synteny.between import matches
from orthomend.synteny.chains import Blocks, chain
from orthomend.synteny.ordering import tandem_clusters

_GAP = 3 * WINDOW  # Most genes of a duplicated stretch soon lose one of their copies.
_MOST_LOCI = 20  # of one kind of gene in a genome; more are mobile, and say nothing of blocks


def paralog_blocks(order: GeneOrder, species: int) -> tuple[Blocks, np.ndarray, np.ndarray]:
    """Return a genome's blocks, and all its pairs of slots with copies from one orthogroup.

    A pair from a large family is often met by chance, so it counts for less in a chain.
    """
    first, last = order.first[species : species + 2].tolist()
    genes = order.gene[first:last]
    group, leaf = order.group[genes].astype(np.int64), order.leaf[genes]
    x, y, loci = _copies(order, first, order.kin[first:last])
    far_x, far_y, far_loci = _copies(
        order, first, np.where(group < 0, len(order.slot) + leaf, group)
    )
    new = (order.kin[far_x] != order.kin[far_y]) | (order.kin[far_x] < 0)
    rank = np.concatenate([2 * loci, 2 * far_loci[new] + 1])
    density = (
        np.cumsum(np.bincount(rank))[rank] * 2 / (last - first) / max(last - first, FEWEST_GENES)
    )
    dots = np.concatenate([x, far_x[new]]), np.concatenate([y, far_y[new]])
    return chain(*dots, density, order.contig, _GAP), x, y


def _copies(order: GeneOrder, first: int, kind: np.ndarray) -> tuple[np.ndarray, ...]:
    """Return the pairs of loci of one kind, and how many loci that kind has.

    Tandem copies are one locus, for which the most conserved of them stands.
    """
    slots = slice(first, first + len(kind))
    cluster, drift = tandem_clusters(kind, order.contig[slots]), order.drift[slots]
    best = np.lexsort((drift, order.kin[slots] < 0, cluster))
    best = best[(np.diff(cluster[best], prepend=-1) > 0) & (kind[best] >= 0)]
    sizes = np.unique(kind[best], return_counts=True)[1]
    loci = np.repeat(sizes, sizes)
    best, loci = (values[(loci > 1) & (loci <= _MOST_LOCI)] for values in (best, loci))
    i, j = matches(kind[best], kind[best])
    return first + best[i[i < j]], first + best[j[i < j]], loci[i[i < j]]
