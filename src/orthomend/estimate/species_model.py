"""Learning the species tree and the rates of events from a sample of the groups."""

from dataclasses import replace

import numpy as np

from orthomend._species_tree import SpeciesTree
from orthomend.estimate.ensemble import Group, Model, fit, group_of, vote
from orthomend.estimate.distances import complete
from orthomend.estimate.groups import Known
from orthomend.estimate.joining import join_neighbours
from orthomend.estimate.reconcile import DUPLICATION, KEEP_BOTH, KEEP_FIRST, KEEP_SECOND, ORIGIN, TRANSFER
from orthomend.estimate.tuning import T


def species_distances(closest: list[tuple[np.ndarray, np.ndarray]], count: int) -> np.ndarray:
    """Fit each group's distances as its own rate times the distance between the species."""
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
    return apart


def _medians(keys: np.ndarray, values: np.ndarray, size: int) -> np.ndarray:
    """Positive float32 values sort like their bits, so one integer sort serves for both."""
    packed = np.sort(keys.astype(np.int64) << 32 | values.view(np.int32))
    ordered = np.append((packed & 0xFFFFFFFF).astype(np.int32).view(np.float32), np.float32(np.nan))
    counts = np.bincount(keys, minlength=size)
    first = np.where(counts > 0, np.cumsum(counts) - counts, -1)
    return (ordered[first + np.maximum(counts - 1, 0) // 2] + ordered[first + counts // 2]) / 2


def rootings(apart: np.ndarray, most: int) -> list[SpeciesTree]:
    """Return the neighbour-joining tree, rooted at its midpoint and then on the nearest branches."""
    count = len(apart)
    children, length = join_neighbours(apart.copy(), False)
    near: list[dict[int, float]] = [{} for _ in range(2 * count - 2)]
    root = 2 * count - 2
    edges = [(child, node, length[child]) for node in range(count, root) for child in children[node].tolist()]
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
            means = [[apart[np.ix_(below[x], below[y])].mean() * (x != y) for x in nodes] for y in nodes]
            pairs = join_neighbours(np.array(means, np.float32), True)[0][len(nodes) :].tolist()
        for first, second in pairs:
            forks.append([made[first], made[second]])
            made.append(count + len(forks) - 1)
        top.append(made[-1])
        below.append([species for node in nodes for species in below[node]])
    return np.array(forks)


def rates_from(tally: np.ndarray, forks: np.ndarray, prior: float) -> np.ndarray:
    """Turn counts of events into chances. A branch with few genes takes the mean of all."""
    species, width = len(forks) + 1, tally.shape[1]
    visits = tally[:ORIGIN].sum(axis=0)

    def shrunk(events: np.ndarray, trials: np.ndarray, start: float) -> np.ndarray:
        mean = (events.sum() + 20 * start) / (trials.sum() + 20)
        return (events + prior * mean) / (trials + prior)

    rates = np.zeros_like(tally)
    rates[DUPLICATION] = shrunk(tally[DUPLICATION], visits, 0.05)
    rates[TRANSFER] = np.maximum(shrunk(tally[TRANSFER], visits, 0.01), T["tfloor"])
    onward = 1 - rates[DUPLICATION] - rates[TRANSFER]
    splits = tally[:DUPLICATION, species:].sum(axis=0)
    lost = shrunk(tally[[KEEP_SECOND, KEEP_FIRST], species:], np.stack([splits, splits]), 0.1)
    rates[KEEP_SECOND, species:], rates[KEEP_FIRST, species:] = lost * onward[species:]
    rates[KEEP_BOTH, species:] = (1 - lost.sum(axis=0)) * onward[species:]
    rates[DUPLICATION] *= 2  # Either copy may be the first.
    rates[TRANSFER] /= max(width - 3, 1) * 0.7
    rates[ORIGIN] = tally[ORIGIN] + (prior / 2) / width
    rates[ORIGIN, -1] += prior / 2
    rates[ORIGIN] /= rates[ORIGIN].sum()
    return rates


def learn_rates(groups: list[Group], model: Model, prior: float, rounds: int) -> Model:
    tally = np.zeros((ORIGIN + 1, 2 * len(model.forks) + 1))
    for _ in range(rounds):
        model = replace(model, rates=rates_from(tally, model.forks, prior))
        tally = np.zeros_like(tally)
        for number, group in enumerate(groups):
            vote(group, model, 1, number, tally)
    return replace(model, rates=rates_from(tally, model.forks, prior))


def best_root(groups: list[Group], apart: np.ndarray, searched: np.ndarray) -> SpeciesTree:
    trees = rootings(apart, 9)
    model = learn_rates(groups, Model(forks_of(trees[0], apart), apart, apart, searched), 1e9, 2)
    scores = []
    for tree in trees:
        rooted = replace(model, forks=forks_of(tree, apart))
        scores.append(sum(fit(group, rooted, 0) for group in groups))
    T["scores"] = np.round(np.array(scores) - scores[0])
    return trees[int(np.argmax(scores))]


def sampled_groups(group: np.ndarray, species: np.ndarray) -> np.ndarray:
    """Mark the genes of a bounded sample of the groups, in which every species has a part."""
    placed = group >= 0
    size = np.bincount(group[placed])
    order = _scattered(len(size))
    chosen = np.zeros(len(size) + 1, np.bool_)  # The last entry answers for group -1.
    chosen[order[np.cumsum(size[order] ** 2) <= 2_000_000][:2000]] = True
    present = np.unique(species[placed].astype(np.int64) << 32 | group[placed])
    own, groups = present >> 32, present & 0xFFFFFFFF
    order = np.lexsort((size[groups], -np.bincount(groups)[groups], own))
    chosen[groups[order[np.arange(len(own)) - np.searchsorted(own, own) < 20]]] = True
    return chosen[group]


def _scattered(count: int) -> np.ndarray:
    """Return a fixed order of 0 to count - 1, of which every beginning is evenly spread."""
    return np.argsort(np.arange(count) * 0.6180339887498949 % 1, kind="stable")


def learn_model(
    sample: list[Known],
    species: np.ndarray,
    residues: np.ndarray,
    searched: np.ndarray,
    tree: SpeciesTree | None,
) -> tuple[SpeciesTree, Model]:
    count = len(searched)
    closest = []
    for known in sample:
        own = species[known.genes].astype(np.int64)
        useful = (own[known.a] != own[known.b]) & ~np.isnan(known.value)
        if useful.any():
            keys = (own[known.a] * count + own[known.b])[useful]
            packed = np.sort(keys << 32 | np.abs(known.value[useful]).view(np.int32))
            packed = packed[np.diff(packed >> 32, prepend=-1) != 0]
            closest.append((packed >> 32, packed.astype(np.int32).view(np.float32)))
    apart = species_distances(closest, count) if closest else 1 - np.eye(count, dtype=np.float32)
    apart = complete(apart, np.arange(count), np.ones_like(searched))
    groups, work = [], 0
    for known in (sample[i] for i in _scattered(len(sample))):
        if len(groups) < T["groups"] and work + len(known.genes) * (len(known.genes) + 10 * count) < T["work"]:
            groups.append(group_of(known, species, residues, searched))
            work += len(known.genes) * (len(known.genes) + 10 * count)
    tree = tree or best_root(groups, apart, searched)
    return tree, learn_rates(groups, Model(forks_of(tree, apart), apart, apart, searched), T["prior"], 3)
