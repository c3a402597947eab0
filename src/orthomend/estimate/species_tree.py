"""The distances between species, and the rooted trees that they allow."""

import numpy as np

from orthomend._species_tree import SpeciesTree
from orthomend.estimate.distances import complete
from orthomend.estimate.groups import Known
from orthomend.estimate.joining import join_neighbours


def species_distances(sample: list[Known], species: np.ndarray, count: int) -> np.ndarray:
    """Fit each group's distances as its own rate times the distance between the species.

    A group speaks for two species by its closest pair of their genes. Medians make the fit robust.
    """
    closest = [pairs for known in sample if len((pairs := _closest(known, species, count))[0])]
    if not closest:
        return 1 - np.eye(count, dtype=np.float32)
    keys = np.concatenate([key for key, _ in closest])
    values = np.concatenate([value for _, value in closest]) + np.float32(0.01)
    groups = np.repeat(np.arange(len(closest)), [len(key) for key, _ in closest])
    rate = np.ones(len(closest), np.float32)
    for _ in range(3):
        apart = _medians(keys, values / rate[groups], count * count)
        rate = _medians(groups, values / apart[keys], len(closest))
        rate /= np.nanmedian(rate)
    apart = np.maximum(apart.reshape(count, count) - np.float32(0.01), np.float32(1e-4))
    apart = np.fmin(apart, apart.T)
    np.fill_diagonal(apart, 0)
    return complete(apart, np.arange(count), np.ones((count, count), np.bool_))


def _closest(known: Known, species: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    own = species[known.genes].astype(np.int64)
    useful = (own[known.a] != own[known.b]) & ~np.isnan(known.value)
    keys = (own[known.a] * count + own[known.b])[useful]
    packed = np.sort(keys << 32 | np.abs(known.value[useful]).view(np.int32))
    packed = packed[np.diff(packed >> 32, prepend=-1) != 0]
    return packed >> 32, packed.astype(np.int32).view(np.float32)


def _medians(keys: np.ndarray, values: np.ndarray, size: int) -> np.ndarray:
    """Positive float32 values sort like their bits, so one integer sort serves for both."""
    packed = np.sort(keys.astype(np.int64) << 32 | values.view(np.int32))
    ordered = np.append((packed & 0xFFFFFFFF).astype(np.int32).view(np.float32), np.float32(np.nan))
    counts = np.bincount(keys, minlength=size)
    first = np.where(counts > 0, np.cumsum(counts) - counts, -1)
    return (ordered[first + np.maximum(counts - 1, 0) // 2] + ordered[first + counts // 2]) / 2


def rootings(apart: np.ndarray, most: int) -> list[SpeciesTree]:
    """Return the neighbour-joining tree, rooted at its midpoint and on the nearest branches."""
    count = len(apart)
    children, length = join_neighbours(apart.copy(), False)
    near: list[dict[int, float]] = [{} for _ in range(2 * count - 2)]
    root = 2 * count - 2
    edges = [
        (child, node, length[child])
        for node in range(count, root)
        for child in children[node].tolist()
    ]
    edges.append((*children[root].tolist(), length[children[root]].sum()))
    for a, b, branch in edges:
        near[a][b] = near[b][a] = max(float(branch), 0.0)
    depth: dict[tuple[int, int], float] = {}  # of the farthest leaf beyond a, seen from b
    walk = _walk(near, *edges[-1][:2])
    for a, b in walk[::-1] + [(b, a) for a, b in walk]:
        depth[a, b] = max((near[a][c] + depth[c, a] for c in near[a] if c != b), default=0.0)
    offers = []
    for a, b, _ in edges:
        ideal = (near[a][b] + depth[b, a] - depth[a, b]) / 2
        offers.append((max(-ideal, ideal - near[a][b]), a, b, min(max(ideal, 0.0), near[a][b])))
    trees = []
    for _, a, b, offset in sorted(offers)[:most]:
        order = [node for node, _ in _walk(near, a, b)]
        number = {node: node for node in range(count)}
        number |= {node: count + i for i, node in enumerate(n for n in order[::-1] if n >= count)}
        parent, lengths = np.full(root + 1, -1, np.int32), np.zeros(root + 1)
        for node, above in _walk(near, a, b)[2:]:
            parent[number[node]], lengths[number[node]] = number[above], near[node][above]
        parent[[number[a], number[b]]] = root
        lengths[[number[a], number[b]]] = offset, near[a][b] - offset
        trees.append(SpeciesTree(parent, lengths))
    return trees


def _walk(near: list[dict[int, float]], a: int, b: int) -> list[tuple[int, int]]:
    """List each node with the one before it, going outwards from the branch between a and b."""
    walk = [(a, b), (b, a)]
    for node, before in walk:
        walk += [(after, node) for after in near[node] if after != before]
    return walk


def forks_of(tree: SpeciesTree, apart: np.ndarray) -> np.ndarray:
    """Return the tree as pairs of children. Polytomies are resolved by average linkage."""
    count = len(apart)
    forks: list[list[int]] = []
    top, below = list(range(count)), [[species] for species in range(count)]
    for nodes in tree.children()[count:]:
        made = [top[node] for node in nodes]
        pairs = [[0, 1]]
        if len(nodes) > 2:
            means = [
                [apart[np.ix_(below[x], below[y])].mean() * (x != y) for x in nodes] for y in nodes
            ]
            pairs = join_neighbours(np.array(means, np.float32), True)[0][len(nodes) :].tolist()
        for first, second in pairs:
            forks.append([made[first], made[second]])
            made.append(count + len(forks) - 1)
        top.append(made[-1])
        below.append([species for node in nodes for species in below[node]])
    return np.array(forks)
