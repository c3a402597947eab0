"""What the scores say of each node: a transfer or not, and which way."""

from collections.abc import Iterable

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.history.constants import EVEN, FLOOR, LEAST_MISFIT, LEAST_ODDS, SHARPNESS, STEEPNESS
from orthomend.history.draft import SERIES, Draft
from orthomend.model.species_tree import Ancestry


def weigh_transfers(
    draft: Draft,
    order: np.ndarray,
    shards: Iterable[tuple[np.ndarray, np.ndarray]],
    species: Ancestry,
    apart: np.ndarray,
    twins: np.ndarray,
) -> None:
    """Change ``draft.odds`` and fill in ``draft.source``. ``order`` is what ``walk`` gives.

    Each shard has two arrays of PAIR records: the chances that two genes meet at a transfer, and
    the distances. ``apart`` has the species' distances, and ``twins`` for how many genes each
    one stands.
    """
    parent, first, size = spans(draft.children, order)
    draft.odds[(draft.kind != SERIES) & (draft.odds[:, 0] > 0)] = LEAST_ODDS
    # The trees saw no transfer between orthologs, which says little if the species are close.
    unseen = (FLOOR / (FLOOR + np.median(apart))) ** 2
    draft.odds[draft.kind == SERIES] = unseen
    for pairs, distances in shards:
        a, b, chance = pairs["a"].copy(), pairs["b"].copy(), np.minimum(pairs["value"], 1)
        node = meetings(a, b, parent, first, size)
        a, b = np.where(first[a] < first[b], (a, b), (b, a))
        ranked = np.lexsort((b, a, -chance, node))
        ranked = ranked[draft.kind[node[ranked]] != SERIES]
        nodes, start, own = np.unique(node[ranked], return_index=True, return_inverse=True)
        best = ranked[start]
        likely = ranked[2 * chance[ranked] > chance[best][own]]
        genes = np.stack([a, b], axis=1)
        _find_sources(draft.source, node[likely], draft.place[genes[likely]], species.ancestors)
        total = np.bincount(own, (chance * twins[a] * twins[b])[ranked], len(nodes))
        mean = total / size[draft.children[nodes]].prod(axis=1)
        odds = np.clip((mean / EVEN) ** STEEPNESS, LEAST_ODDS, 1 / LEAST_ODDS)
        moved = _movers(genes[best], distances, draft.place, apart)
        draft.odds[nodes] = 2 * odds[:, None] * moved
        # Orthologs that are set apart from such a node's other side seldom have a transfer of their
        # own. To forbid it would put each mobile gene of distant strains into their ancestor.
        below = draft.children[nodes[chance[best] > 0.5]].ravel()
        draft.odds[below[draft.kind[below] == SERIES]] = unseen**2


def _movers(
    genes: np.ndarray, distances: np.ndarray, place: np.ndarray, apart: np.ndarray
) -> np.ndarray:
    """Return, for each of two genes, the chance that it is the one that left.

    That gene's distances to the other species are those of its donor, and do not fit its own.
    """
    listed, row = np.unique(genes, return_inverse=True)
    closest = np.full((len(listed), len(apart)), np.nan, np.float32)
    for one, other in ("ab", "ba"):
        known = distances[np.isin(distances[one], listed)]
        cells = np.searchsorted(listed, known[one]), place[known[other]]
        np.fmin.at(closest, cells, np.abs(known["value"]))
    own = place[genes]
    ratio = np.log((closest[row.reshape(-1, 2)] + FLOOR) / (apart[own] + FLOOR))
    shared = ~np.isnan(ratio).any(axis=1)
    np.put_along_axis(shared, own, False, axis=1)
    ratio = np.where(shared[:, None], ratio, 0)
    pace = ratio.sum(axis=2) / np.maximum(shared.sum(axis=1), 1)[:, None]
    misfit = ((ratio - pace[..., None]) ** 2 * shared[:, None]).sum(axis=2)
    weight = (misfit + LEAST_MISFIT) ** SHARPNESS
    return weight / weight.sum(axis=1, keepdims=True)


@kernel
def _find_sources(
    source: np.ndarray, nodes: np.ndarray, places: np.ndarray, ancestors: np.ndarray
) -> None:
    """Take in each pair's two species, likeliest first, while a node's two sources stay apart."""
    for i in range(len(nodes)):
        for side in range(2):
            known, other = source[nodes[i], side], source[nodes[i], 1 - side]
            wider = places[i, side] if known < 0 else ancestors[known, places[i, side]]
            if known < 0 or ancestors[wider, other] != wider:
                source[nodes[i], side] = wider


@kernel
def spans(children: np.ndarray, order: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each node's parent, the number of genes before it, and its own number of genes."""
    parent = np.zeros(len(children), np.int64)
    first, size = parent.copy(), parent.copy()
    before = 0
    for node in order:
        first[node] = before
        before += children[node, 0] < 0
    for i in range(len(order) - 1, -1, -1):
        node, size[order[i]] = order[i], 1
        if children[node, 0] >= 0:
            a, b = children[node, 0], children[node, 1]
            size[node], parent[a], parent[b] = size[a] + size[b], node, node
    return parent, first, size


@kernel
def meetings(
    a: np.ndarray, b: np.ndarray, parent: np.ndarray, first: np.ndarray, size: np.ndarray
) -> np.ndarray:
    """Return the last common ancestor of each two genes, which must be in one tree."""
    nodes = np.empty(len(a), np.int64)
    for i in range(len(a)):
        node = np.int64(a[i])
        while not 0 <= first[b[i]] - first[node] < size[node]:
            node = parent[node]
        nodes[i] = node
    return nodes
