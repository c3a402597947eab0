"""The histories while they are put together and reconciled, in a form that can be rearranged."""

from typing import NamedTuple

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.model.species_tree import Ancestry

# What the orthologs say of a node: it is a gene, it joins orthologs, it joins other genes of one
# family, or it joins families and lone genes.
GENE, SERIES, PARALLEL, JOIN = range(4)


class Draft(NamedTuple):
    """The genes are the first nodes, under their own numbers. Inner nodes are in no order."""

    children: np.ndarray  # int32: two for each node, and -1 for a gene
    kind: np.ndarray  # int8
    place: np.ndarray  # int32: a gene's species, the branch of a dated duplication, or else -1
    support: np.ndarray  # float32: the chance that the kind is right
    odds: np.ndarray  # float32: for each child, how much the scores favour that it left by transfer
    source: np.ndarray  # int32: for each child, where it holds the other's closest kin, or -1


@kernel
def walk(children: np.ndarray, roots: np.ndarray) -> np.ndarray:
    """Return the nodes of some trees, parents first. A first child's subtree goes first."""
    order, waiting = np.empty(len(children), np.int32), np.empty(len(children), np.int32)
    count = 0
    for root in roots:
        waiting[0], height = root, 1
        while height:
            height -= 1
            node = order[count] = waiting[height]
            count += 1
            if children[node, 0] >= 0:
                waiting[height] = children[node, 1]
                waiting[height + 1] = children[node, 0]
                height += 2
    return order[:count]


def follow_species(draft: Draft, order: np.ndarray, place: np.ndarray, species: Ancestry) -> None:
    """Resolve each run of speciations as the species tree does, which keeps all ortholog pairs.

    A gene tree keeps twins together, so its speciations need not follow the species tree. ``place``
    says where each node belongs, and is filled in where it is -1. ``order`` has parents first.
    """
    top = _tops(draft, order, place, species.ancestors)
    inside = order[top[order] >= 0]
    inner = inside[draft.kind[inside] == SERIES]
    members = inside[draft.kind[inside] != SERIES]
    members = members[np.lexsort((members, species.rank[place[members]], top[members]))]
    spare = inner[np.lexsort((inner == top[inner], top[inner]))]
    _rejoin(draft.children, members, top, spare, place, species)


@kernel
def _tops(draft: Draft, order: np.ndarray, place: np.ndarray, ancestors: np.ndarray) -> np.ndarray:
    """Return the highest node of the run of speciations that each node is in or hangs from."""
    children, top = draft.children, np.full(len(place), -1, np.int32)
    for node in order:
        if draft.kind[node] == SERIES:
            if top[node] < 0:
                top[node] = node
            top[children[node, 0]] = top[children[node, 1]] = top[node]
    for i in range(len(order) - 1, -1, -1):
        if place[order[i]] < 0:
            a, b = children[order[i], 0], children[order[i], 1]
            place[order[i]] = ancestors[place[a], place[b]]
    return top


@kernel
def _rejoin(
    children: np.ndarray,
    members: np.ndarray,
    top: np.ndarray,
    spare: np.ndarray,
    place: np.ndarray,
    species: Ancestry,
) -> None:
    """Join neighbours in ``members`` from the deepest meeting up, in O(n), with ``spare`` nodes."""
    waiting, gaps = np.empty(len(members), np.int32), np.empty(len(members), np.int32)
    made = height = 0
    for i in range(len(members)):
        node, gap = members[i], -1
        if i + 1 < len(members) and top[members[i + 1]] == top[node]:
            gap = species.depth[species.ancestors[place[node], place[members[i + 1]]]]
        while height and gaps[height - 1] >= gap:
            height -= 1
            children[spare[made], 0], children[spare[made], 1] = waiting[height], node
            node, made = spare[made], made + 1
        if gap >= 0:
            waiting[height], gaps[height] = node, gap
            height += 1
