"""Slow and obvious versions of the graph algorithms."""

from functools import cache
from itertools import combinations, product

import networkx as nx
from hypothesis import strategies as st


@st.composite
def graphs(draw, most=8):
    graph = nx.empty_graph(draw(st.integers(1, most)))
    graph.add_edges_from(pair for pair in combinations(graph, 2) if draw(st.booleans()))
    return graph


@st.composite
def problems(draw, most=8):
    """A graph, and perhaps costs and species."""
    graph, costs, species = draw(graphs(most)), None, None
    if draw(st.booleans()):
        price = st.sampled_from([0, 0.25, 1, 2, 3.5, 40])
        costs = {pair: draw(price) for pair in combinations(graph, 2)}
    if draw(st.booleans()):
        species = {node: draw(st.integers(0, len(graph))) for node in graph}
        graph.remove_edges_from([(a, b) for a, b in graph.edges if species[a] == species[b]])
    return graph, costs, species


def edges(graph):
    return set(map(frozenset, graph.edges))


def has_p4(graph):
    degrees = (
        sorted(len(set(graph[v]) & set(four)) for v in four) for four in combinations(graph, 4)
    )
    return [1, 1, 2, 2] in degrees


def is_module(graph, nodes):
    return len({frozenset(graph[node]) - set(nodes) for node in nodes}) == 1


def modules(graph):
    subsets = (nodes for size in range(1, len(graph) + 1) for nodes in combinations(graph, size))
    return {frozenset(nodes) for nodes in subsets if is_module(graph, nodes)}


def strong_modules(graph):
    found = modules(graph)
    return {m for m in found if all(not m & o or m <= o or o <= m for o in found)}


@cache
def cographs_on(nodes):
    """Every cograph on a tuple of nodes, as its set of edges."""
    if len(nodes) < 2:
        return {frozenset()}
    found = set()
    for size in range(1, len(nodes)):
        for right in combinations(nodes[1:], size):
            left = tuple(node for node in nodes if node not in right)
            join = frozenset(map(frozenset, product(left, right)))
            for a, b in product(cographs_on(left), cographs_on(right)):
                found |= {a | b, a | b | join}
    return found


def cheapest_keeping_modules(graph, costs, species):
    given, kept, offers = edges(graph), modules(graph), []
    for cograph in cographs_on(tuple(graph)):
        if not species or all(species[a] != species[b] for a, b in cograph):
            offers.append(
                (sum((costs or {}).get(tuple(sorted(p)), 1) for p in cograph ^ given), cograph)
            )
    for cost, cograph in sorted(offers, key=lambda offer: offer[0]):
        edited = nx.create_empty_copy(graph)
        edited.add_edges_from(cograph)
        if all(is_module(edited, module) for module in kept):
            return cost


def algorithm_2(graph, sizes, merges):
    """Follow the paper's greedy merge on a quotient, and check each given merge against it.

    The paper leaves ties open, so the merges are checked, not predicted. Returns the final edges.
    """
    near = {frozenset([v]): {frozenset([w]) for w in graph[v]} for v in graph}
    result = set()

    def size(module):
        return sum(sizes[v] for v in module)

    def price(i, j):
        disagree = sum(size(k) for k in near[i] ^ near[j] if k not in (i, j))
        return disagree * min(size(i), size(j)), disagree

    for keeper, adopter in merges:
        least, disagree = price(keeper, adopter)
        assert least == min(price(i, j)[0] for i, j in combinations(near, 2))
        assert size(keeper) >= size(adopter) or not disagree
        if adopter in near[keeper]:
            result.update(map(frozenset, product(keeper, adopter)))
        merged = near.pop(keeper) - {adopter}
        del near[adopter]
        for other in near:
            near[other] -= {keeper, adopter}
            near[other] |= {keeper | adopter} if other in merged else set()
        near[keeper | adopter] = merged
    assert len(near) == 1
    return result
