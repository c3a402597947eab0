"""Making the record of gene order from the positions and the edited families."""

from collections.abc import Iterable

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.base.kernels import kernel
from orthomend.base.trees import follow
from orthomend.model.calls import Calls, Edits
from orthomend.model.genes import Genes, Positions
from orthomend.model.order import WINDOW, GeneOrder
from orthomend.model.twins import Twins


def gene_order(
    catalogue: Genes,
    positions: Positions,
    modules: Twins,
    group: np.ndarray,
    shards: Iterable[tuple[Calls, Edits]],
) -> GeneOrder:
    """An isoform that was set aside has no slot. A twin has a slot of its own."""
    count, head = len(catalogue), modules.head
    genes = np.flatnonzero((positions.contig >= 0) & (catalogue.isoform_of < 0))
    columns = positions.end, positions.start, positions.contig, catalogue.species
    genes = genes[np.lexsort([column[genes] for column in columns])].astype(np.int32)
    slot = np.full(count, -1, np.int32)
    slot[genes] = np.arange(len(genes))
    parent, joins = np.arange(2 * count, dtype=np.int32), np.ones(2 * count, np.bool_)
    drift = np.zeros(count, np.float32)
    nodes = count
    for families, edited in shards:
        merges = edited.left, edited.right, edited.joined
        _plant(families.start, families.genes, *merges, nodes, parent, joins)
        drift[families.genes] = _mean_distances(families.start, edited.ortholog, families.distance)
        nodes += len(edited.left)
    # The genes that orthologs connect are those below one highest join, or one stand-in's twins.
    parent, joins = parent[:nodes], joins[:nodes]
    top = follow(np.where(joins[parent] | (parent[parent] != parent), parent, np.arange(nodes)))
    alone = (top[:count] == np.arange(count)) & ~modules.spans_species
    label = np.where(alone, -1, top[:count]).astype(np.int32)
    contig, kin = positions.contig[genes], label[head[genes]]
    cluster = tandem_clusters(kin, contig)
    return GeneOrder(
        species=catalogue.species,
        slot=slot,
        leaf=head.astype(np.int32),
        orthogroup=label[head],
        group=group[head],
        parent=parent,
        joins=joins,
        gene=genes,
        contig=contig,
        start=positions.start[genes],
        end=positions.end[genes],
        strand=positions.strand[genes],
        kin=kin,
        drift=drift[head[genes]],
        has_tandem=(np.bincount(cluster)[cluster] > 1) & (kin >= 0),
        first=offsets(
            np.bincount(catalogue.species[genes], minlength=len(catalogue.species_names))
        ),
    )


def tandem_clusters(kind: np.ndarray, contig: np.ndarray) -> np.ndarray:
    """Number the runs of slots of one kind, each within the window of the one before."""
    slots = np.argsort(kind, kind="stable")
    apart = (np.diff(kind[slots]) != 0) | (np.diff(contig[slots]) != 0) | (np.diff(slots) > WINDOW)
    cluster = np.zeros(len(kind), np.int64)
    cluster[slots[1:]] = np.cumsum(apart)
    return cluster


@kernel
def _plant(
    start: np.ndarray,
    genes: np.ndarray,
    left: np.ndarray,
    right: np.ndarray,
    joined: np.ndarray,
    first: int,
    parent: np.ndarray,
    joins: np.ndarray,
) -> None:
    """Add a shard's cotrees to the forest, in O(genes). Its merge m becomes the node first + m,
    and is passed over where the merge above it is of the same kind."""
    for family in range(len(start) - 1):
        n, base = start[family + 1] - start[family], start[family] - family
        for merge in range(base + n - 2, base - 1, -1):
            node = first + merge
            joins[node] = joined[merge]
            top = parent[node] if joins[parent[node]] == joins[node] else node
            for child in (left[merge], right[merge]):
                parent[genes[start[family] + child] if child < n else first + base + child - n] = (
                    top
                )


@kernel
def _mean_distances(start: np.ndarray, ortholog: np.ndarray, distance: np.ndarray) -> np.ndarray:
    """Return each gene's mean distance to its orthologs, or 0 where there is none."""
    total, count, pair = np.zeros(start[-1]), np.zeros(start[-1]), 0
    for family in range(len(start) - 1):
        for a in range(start[family], start[family + 1]):
            for b in range(a + 1, start[family + 1]):
                if ortholog[pair] and not np.isnan(distance[pair]):
                    for gene in (a, b):
                        total[gene] += distance[pair]
                        count[gene] += 1
                pair += 1
    for gene in range(len(total)):
        total[gene] /= max(count[gene], 1.0)
    return total
