"""The public functions of the cograph library."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property

import networkx as nx

from orthomend.cograph.decomposition import KIND_NAMES, PRIME, decompose
from orthomend.cograph.editor import edit_matrix
from orthomend.cograph.matrices import colours_of, cost_matrices, parts_of
from orthomend.cograph.methods import Method
from orthomend.cograph.result import EditResult


def edit(
    graph: nx.Graph,
    method: str = "auto",
    effort: str = "default",
    seed: int = 0,
    costs: Mapping[Iterable[Hashable], float] | None = None,
    species: Mapping[Hashable, Hashable] | None = None,
    *,
    samples: int = 0,
) -> EditResult:
    """Edit a graph into a cograph by merging modules. Every module stays one.

    Args:
        graph: An undirected graph without self-loops. It is left unchanged.
        method: ``auto``, ``exact``, ``greedy``, ``randomized`` or ``random-pairs``.
        effort: With ``thorough``, ``auto`` searches longer and tries harder for a proof.
        seed: The same graph, node order and seed give the same result.
        costs: The price of flipping each pair ``(a, b)``; 1 for the pairs left out.
        species: Each node's species. Two nodes of one species are never joined.
        samples: If not 0, return the consensus of this many randomized solutions.

    With costs or species, ``optimal`` and ``lower_bound`` speak of the edits that keep modules.

    Raises:
        InputError: For a bad argument, or a prime node too wide for ``exact``.
    """
    chosen = Method(method, effort, seed, samples)
    parts = parts_of(graph)
    species = {} if species is None else dict(species)
    matrices = cost_matrices(parts, costs) if costs else [None] * len(parts)
    colours = [colours_of(part, species) if species else None for part in parts]
    if method == "exact" and len(parts) > 1:  # Refuse before any part has taken time.
        for part in parts:
            chosen.check_width(decompose(part.adjacent).width())
    edited = [
        (part, edit_matrix(part.adjacent, chosen, cost, colour))
        for part, cost, colour in zip(parts, matrices, colours, strict=True)
    ]
    return EditResult(edited, {node: dict(data) for node, data in graph.nodes.items()}, species)


class Module:
    """A strong module. ``kind`` is ``leaf``, ``series``, ``parallel`` or ``prime``."""

    def __init__(
        self, kind: str, children: Sequence["Module"], order: list[Hashable], span: slice
    ) -> None:
        self.kind, self.children = kind, tuple(children)
        self._order, self._span = order, span

    @cached_property
    def nodes(self) -> frozenset[Hashable]:
        return frozenset(self._order[self._span])

    def __repr__(self) -> str:
        return f"<Module {self.kind}, {len(self.nodes)} nodes, {len(self.children)} children>"


def modular_decomposition(graph: nx.Graph) -> Module:
    """Return the tree of strong modules, in O(n²). An empty graph gives a bare parallel node."""
    roots = []
    for part in parts_of(graph):
        tree = decompose(part.adjacent)
        order, start, size = tree.layout()
        nodes = [part.nodes[vertex] for vertex in order]
        made: list[Module] = []
        for kind, below, first, count in zip(tree.kind, tree.children, start, size, strict=True):
            children = [made[child] for child in below]
            made.append(Module(KIND_NAMES[kind], children, nodes, slice(first, first + count)))
        roots.append(made[-1])
    return roots[0] if len(roots) == 1 else Module("parallel", roots, list(graph), slice(None))


def is_cograph(graph: nx.Graph) -> bool:
    """Return whether the graph has no induced path on four nodes."""
    return all(PRIME not in decompose(part.adjacent).kind for part in parts_of(graph))
