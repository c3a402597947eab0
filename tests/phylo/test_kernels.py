from functools import cache, partial
from itertools import combinations

import ete3
import networkx as nx
import numpy as np
import pytest

from orthomend.model.parameters import Parameters
from orthomend.phylo import likelihood
from orthomend.phylo.bundles import Group
from orthomend.phylo.distances import complete
from orthomend.phylo.ensemble import _planted
from orthomend.phylo.joining import join_neighbours
from orthomend.phylo.rearrange import interchange, refresh, reroot, top_down
from orthomend.phylo.timing import branch_times, paces


def random_forks(count, chance):
    tops, forks = list(range(count)), []
    while len(tops) > 1:
        forks.append([tops.pop(chance.integers(len(tops))) for _ in range(2)])
        tops.append(count + len(forks) - 1)
    return np.array(forks)


def path_lengths(forks, length):
    n, tree = len(forks) + 1, nx.Graph()
    tree.add_weighted_edges_from(
        (n + i, c, length[c]) for i, pair in enumerate(forks) for c in pair
    )
    return nx.floyd_warshall_numpy(tree, range(2 * n - 1))[:n, :n]


@pytest.mark.parametrize("seed", range(10))
def test_neighbour_joining_recovers_additive_distances(seed):
    chance, n = np.random.default_rng(seed), 3 + 2 * seed
    distance = path_lengths(random_forks(n, chance), chance.uniform(0.05, 1, 2 * n))
    children, length = join_neighbours(distance.astype(np.float32), False)
    assert path_lengths(children[n:], length) == pytest.approx(distance, abs=1e-4)


def plain_chance(forks, rates, children, species, fits):
    """The model of duplication, transfer and loss, as a recursion with no scaling.

    ``fits[node]`` weighs a speciation at each branch's end, and other events along it.
    """
    count, width = len(forks) + 1, rates.shape[1]
    tree = nx.DiGraph((count + i, child) for i, pair in enumerate(forks) for child in pair)

    @cache
    def chance(node, e):
        a, b = children[node]
        total = float(a < 0 and e == species[node])
        if a >= 0:
            total += rates[likelihood.DUPLICATION, e] * chance(a, e) * chance(b, e)
            for h in set(tree) - nx.ancestors(tree, e) - nx.descendants(tree, e) - {e}:
                total += rates[likelihood.TRANSFER, e] * (
                    chance(a, e) * chance(b, h) + chance(b, e) * chance(a, h)
                )
            total *= fits[node, 1, e]
        if e >= count:
            f, g = forks[e - count]
            total += rates[likelihood.KEEP_FIRST, e] * chance(node, f)
            total += rates[likelihood.KEEP_SECOND, e] * chance(node, g)
            if a >= 0:
                total += (
                    fits[node, 0, e]
                    * rates[likelihood.KEEP_BOTH, e]
                    * (chance(a, f) * chance(b, g) + chance(a, g) * chance(b, f))
                )
        return total

    return sum(rates[likelihood.ORIGIN, e] * chance(len(children) - 1, e) for e in range(width))


def random_model(chance, timed):
    forks = random_forks(5, chance)
    apart = path_lengths(forks, chance.uniform(0.05, 0.5, 9)).astype(np.float32)
    rates, times = chance.uniform(0.05, 0.5, (6, 9)), branch_times(forks, apart)
    return Parameters(
        forks, rates, apart, times, np.zeros((2, 5, 5)), np.zeros((5, 5), bool), timed
    )


def rearranged(chance, model, n=9):
    """Return a group with random gene order, and its tree after some passes."""
    distance = path_lengths(random_forks(n, chance), chance.uniform(0.05, 0.5, 2 * n))
    order = np.triu(chance.normal(0, 0.2, (n, n)), 1).astype(np.float32)
    species, pace = chance.integers(5, size=n), chance.uniform(0.5, 2, n)
    group = Group(species, distance.astype(np.float32), 100.0, pace, order + order.T)
    tree = _planted(group, model)
    tree.children[:] = start = np.vstack([np.full((n, 2), -1), random_forks(n, chance)])
    for node in range(n, 2 * n - 1):
        refresh(model, tree, node)
    state = chance.integers(1000, size=1).astype(np.uint64)
    for _ in range(3):
        reroot(model, tree, state)
        interchange(model, tree, 5.0, state)
    assert not np.array_equal(tree.children, start)
    return group, tree


@pytest.mark.parametrize("seed", range(10))
def test_incremental_updates_match_a_fresh_plain_computation(seed):
    chance, n, size = np.random.default_rng(seed), 9, 17
    model = random_model(chance, timed=False)
    group, tree = rearranged(chance, model)
    assert sorted(top_down(tree.children, np.empty(size, np.int64))) == list(range(size))

    def weights(node):
        return np.eye(n)[node] if node < n else sum(map(weights, tree.children[node])) / 2

    for a, b in combinations(range(size), 2):
        if not weights(a) @ weights(b):
            expected = weights(a) @ group.distance @ weights(b)
            assert tree.average[a, b] == pytest.approx(expected, rel=1e-4)
    fits = np.ones((size, 2, 9))
    for node in range(n, size):
        said = group.order[np.ix_(*(weights(child) > 0 for child in tree.children[node]))]
        fits[node] = np.exp([[said[said < 0].sum()], [-said[said > 0].sum()]])
    whole = tree.scale.prod() * likelihood.weigh(model.rates[likelihood.ORIGIN], tree.inside, 16)
    plain = plain_chance(model.forks, model.rates, tree.children, group.species, fits)
    assert whole == pytest.approx(plain, rel=1e-4, abs=0)


@pytest.mark.parametrize("seed", range(4))
def test_a_speciations_chance_is_the_share_of_the_histories_that_have_it(seed):
    chance = np.random.default_rng(seed)
    model = random_model(chance, timed=True)
    group, tree = rearranged(chance, model)
    order = top_down(tree.children, np.empty(17, np.int64))
    chances = likelihood.event_chances(model, tree, order, np.zeros((6, 9)))
    plain = partial(plain_chance, model.forks, model.rates, tree.children, group.species)
    for node in range(9, 17):
        fits = tree.inside[:17, 2:].copy()
        whole, fits[node, 1] = plain(fits), 0
        assert chances[node, 0] == pytest.approx(plain(fits) / whole, abs=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_times_and_paces_are_recovered_without_a_clock(seed):
    chance = np.random.default_rng(seed)
    forks, length = random_forks(7, chance), chance.uniform(0.1, 0.5, 13)
    apart = path_lengths(forks, length).astype(np.float32)
    start, end = branch_times(forks, apart)
    inner = np.setdiff1d(range(12), forks[-1])  # Distances do not tell the root's two apart.
    assert (end - start)[inner] == pytest.approx(length[inner], abs=0.01)
    assert paces(np.arange(7), 3 * apart, apart) == pytest.approx(3, rel=0.01)


def test_an_unsearched_pair_gets_its_distance_from_four_points():
    tree = ete3.Tree("(((a:1,x:1):1,z:1):2,((b:1,y:1):1,w:1):2);")
    distance = np.array(
        [[(tree & p).get_distance(tree & q) / 10 for q in "abxyzw"] for p in "abxyzw"], np.float32
    )
    distance[0, 1] = distance[1, 0] = np.nan
    filled = complete(distance, np.array([0, 0, 1, 2, 3, 4]), ~np.eye(5, dtype=bool))
    assert filled[0, 1] == filled[1, 0] == pytest.approx(0.8)
