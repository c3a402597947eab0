import networkx as nx
from hypothesis import given, settings
from plain_graphs import graphs, has_p4, strong_modules

import orthomend


def walk(root):
    found = [root]
    for module in found:
        found += module.children
    return found


def assert_right(graph):
    found = walk(orthomend.modular_decomposition(graph))
    assert sorted(map(sorted, (m.nodes for m in found))) == sorted(
        map(sorted, strong_modules(graph))
    )
    for module in found:
        part, kind = graph.subgraph(module.nodes), "prime"
        if not nx.is_connected(part):
            kind = "parallel"
        elif not nx.is_connected(nx.complement(part)):
            kind = "series"
        assert module.kind == (kind if len(part) > 1 else "leaf")
        assert not module.children or sum(len(c.nodes) for c in module.children) == len(part)
    assert orthomend.is_cograph(graph) != has_p4(graph)


def test_all_graphs_of_up_to_seven_vertices():
    for graph in nx.graph_atlas_g()[1:]:
        assert_right(graph)


@settings(max_examples=40)
@given(graphs(4), graphs(3))
def test_nested_modules(outer, inner):
    assert_right(nx.convert_node_labels_to_integers(nx.lexicographic_product(outer, inner)))


def test_empty_graph():
    assert orthomend.is_cograph(nx.Graph())
    assert orthomend.modular_decomposition(nx.Graph()).nodes == frozenset()


def test_a_deep_tree_needs_no_recursion():
    graph = nx.empty_graph(1200)
    graph.add_edges_from((a, b) for a in range(1, 1200, 2) for b in range(a))
    assert len(walk(orthomend.modular_decomposition(graph))) == 2 * 1200 - 1
    assert orthomend.edit(graph).cotree.to_newick().startswith("(" * 1199)
