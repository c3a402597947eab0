"""A maximum-likelihood tree of some genes, rooted and marked by what the study says of them.

No event is inferred from the new tree. A node takes the event of the pairs that meet there. If some
of those are orthologs and others are not, no event fits, and the node is a disagreement. So is one
that looks like a speciation, where the calls prefer a gene that this tree puts farther away.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from orthomend.alignment.builders import Builder, build_tree
from orthomend.alignment.columns import GAP, well_filled
from orthomend.alignment.relations import meetings
from orthomend.model.forest import PIECES, SPECIATION, Forest
from orthomend.model.species_tree import SpeciesTree
from orthomend.phylo.rooting import Unrooted

_LEAST_FILLED = 0.1  # Emptier columns take most of a builder's time, and say little.
_Witness = tuple[float, int, int, int]


class Disagreement(NamedTuple):
    """``ortholog`` and ``other`` are in one clade of the new tree, and ``gene`` is outside it."""

    node: int
    support: float  # of that clade
    gene: int
    ortholog: int  # of ``gene``, by our calls
    other: int  # no ortholog of it
    orthologs: int  # among the pairs that meet at the node
    pairs: int


class Marked(NamedTuple):
    """In ``tree``, a support is that of the branch above, and a disagreement is not ``proved``."""

    tree: Forest
    disagreements: list[Disagreement]  # the best supported first
    method: str = ""


def likelihood_tree(
    known: Forest, species: np.ndarray, rows: np.ndarray, builder: Builder, seed: int
) -> Marked:
    """``species`` and the aligned ``rows`` are those of the genes of ``known``, left to right."""
    met = meetings(known)
    kept = well_filled(rows, _LEAST_FILLED)
    kept |= (rows[(rows[:, kept] == GAP).all(axis=1)] != GAP).any(axis=0)
    equal: dict[bytes, list[int]] = {}
    for number, row in enumerate(rows[:, kept]):
        equal.setdefault(row.tobytes(), []).append(number)
    sets = [equal[key] for key in sorted(equal)]
    distinct = rows[[own[0] for own in sets]][:, kept]
    built = build_tree(distinct, builder, seed)
    method = builder.method if len(sets) > 2 else "distance alone, as at most two proteins differ"
    return marked_tree(known, species, _with_equal_genes(built, sets, met))._replace(method=method)


def _with_equal_genes(built: SpeciesTree, sets: list[list[int]], met: np.ndarray) -> SpeciesTree:
    """Return a binary tree over all genes. Those with equal rows are joined as the study has it."""
    assert built.support is not None
    parent = [-1] * len(met)

    def join(a: int, b: int) -> int:
        parent[a] = parent[b] = len(parent)
        parent.append(-1)
        return len(parent) - 1

    top = []
    for own in sets:
        nodes = list(own)
        between = met[own[:-1], own[1:]].tolist()
        while between:
            at = between.index(max(between))  # A later node is never the ancestor of an earlier.
            del between[at]
            nodes[at : at + 2] = [join(*nodes[at : at + 2])]
        top += nodes
    for children in built.children()[len(sets) :]:
        top.append(reduce(join, (top[child] for child in children)))
    length = np.zeros(len(parent))
    length[top] = built.length
    support = np.full(len(parent), np.nan)
    support[top] = built.support
    return SpeciesTree(np.array(parent), length, support)


def marked_tree(known: Forest, species: np.ndarray, built: SpeciesTree) -> Marked:
    """Root and mark a binary tree whose first nodes are the genes of ``known``, left to right."""
    met = meetings(known)
    rooted = _rooted(built, known.event[met] == SPECIATION, known.genes(1, known.ends[1]).size)
    nodes, parent = rooted.preorder()
    leaves = nodes[nodes < len(met)]
    genes = known.genes()[leaves]
    gene = np.full(len(nodes), -1)
    gene[nodes < len(met)] = genes
    support = _supports(built, rooted)[nodes]
    tree = Forest.of(parent, gene=gene, length=rooted.length[nodes], support=support)
    met = met[np.ix_(leaves, leaves)]
    calls = _Calls(genes, species[leaves], known.event[met] == SPECIATION)
    before = np.append(0, np.cumsum(gene >= 0))
    disagreements = []
    for node in np.flatnonzero(gene < 0).tolist():
        left, right = tree.children(node)
        a = np.arange(before[left], before[right])
        b = np.arange(before[right], before[tree.ends[node]])
        tree.event[node] = np.bincount(known.event[met[np.ix_(a, b)]].ravel()).argmax()
        if (known.note[met[np.ix_(a, b)]] == PIECES).all():
            tree.note[node] = PIECES
        orthologs = int(calls.ortholog[np.ix_(a, b)].sum())
        if orthologs:
            found = calls.parted(a, b, support[left]) + calls.parted(b, a, support[right])
        else:
            found = calls.passed_over(a, b, support[node]) + calls.passed_over(b, a, support[node])
        if found:
            tree.proved[node] = False
            disagreements.append(Disagreement(node, *max(found), orthologs, len(a) * len(b)))
    return Marked(tree, sorted(disagreements, key=lambda found: -found.support))


class _Calls(NamedTuple):
    """Over the new tree's leaves. A method returns a witness for a ``Disagreement``, if any."""

    genes: np.ndarray
    species: np.ndarray
    ortholog: np.ndarray

    def parted(self, clade: np.ndarray, outside: np.ndarray, support: float) -> list[_Witness]:
        """Find a gene outside a clade that is an ortholog of only some genes in it."""
        calls = self.ortholog[np.ix_(clade, outside)]
        return [
            self._witness(
                support, outside[i], clade[calls[:, i].argmax()], clade[calls[:, i].argmin()]
            )
            for i in np.flatnonzero(calls.any(axis=0) & ~calls.all(axis=0))[:1]
        ]

    def passed_over(self, side: np.ndarray, sister: np.ndarray, support: float) -> list[_Witness]:
        """Where two sides share no species, find an ortholog of one in a species of the other."""
        if np.isin(self.species[side], self.species[sister]).any():
            return []
        calls = self.ortholog[side] & np.isin(self.species, self.species[sister])
        return [
            self._witness(
                support, far, side[own], sister[self.species[sister] == self.species[far]][0]
            )
            for own, far in np.argwhere(calls)[:1]
        ]

    def _witness(self, support: float, gene: int, ortholog: int, other: int) -> _Witness:
        numbers = self.genes[[gene, ortholog, other]].tolist()
        return float(np.nan_to_num(support)), numbers[0], numbers[1], numbers[2]


def _rooted(built: SpeciesTree, ortholog: np.ndarray, first_side: int) -> SpeciesTree:
    """Root where the fewest pairs disagree, then nearest to our root, then on the longest branch.

    Our root parts the first ``first_side`` genes from the others.
    """
    clades = built.clades()[:-1]
    ours = np.arange(len(ortholog)) < first_side
    misplaced = (clades != ours).sum(axis=1)
    misplaced = np.minimum(misplaced, len(ours) - misplaced)
    best = np.lexsort((-built.length[:-1], misplaced, pairs_against_roots(built, ortholog)))[0]
    unrooted = Unrooted(built)
    return unrooted.rooted(unrooted.find(clades[best]) or 0)


def pairs_against_roots(tree: SpeciesTree, ortholog: np.ndarray) -> np.ndarray:
    """For a root above each node but the last, count the pairs that are outvoted at their node.

    Moving the root past a node changes only which two of its three sides meet there, so this takes
    the time of summing the matrix once.
    """
    count = len(ortholog)
    children = tree.children()
    nodes = tree.preorder()[0]
    leaves = nodes[nodes < count]
    first = np.zeros(len(nodes), np.int64)
    first[nodes] = np.cumsum(nodes < count) - (nodes < count)
    size = tree.clades().sum(axis=1)
    sums = np.pad(ortholog[np.ix_(leaves, leaves)].cumsum(0, np.int32).cumsum(1, np.int32), (1, 0))

    def between(a: int, b: int) -> int:
        corners = sums[np.ix_([first[a], first[a] + size[a]], [first[b], first[b] + size[b]])]
        return int(corners[1, 1] - corners[0, 1] - corners[1, 0] + corners[0, 0])

    def outvoted(side: int, inside: int) -> int:
        """Count among the pairs of ``side`` with all genes that are not in the clade ``inside``."""
        orthologs = between(side, root) - between(side, inside)
        return int(min(orthologs, size[side] * (count - size[inside]) - orthologs))

    root = len(nodes) - 1
    at_fork = np.zeros(len(nodes), np.int64)
    for node in range(count, root):
        a, b = children[node]
        at_fork[node] = min(between(a, b), size[a] * size[b] - between(a, b))
    elsewhere = np.full(len(nodes), at_fork.sum())
    for node in range(root - 1, count - 1, -1):
        for child, sister in (children[node], children[node][::-1]):
            elsewhere[child] = elsewhere[node] - at_fork[node] + outvoted(sister, node)
    return elsewhere[:-1] + [outvoted(node, node) for node in range(root)]


def _supports(built: SpeciesTree, rooted: SpeciesTree) -> np.ndarray:
    """A support belongs to a split of the genes, wherever the root is."""
    assert built.support is not None
    known = {
        (clade ^ clade[0]).tobytes(): support
        for clade, support in zip(built.clades(), built.support.tolist(), strict=True)
        if not np.isnan(support)
    }
    return np.array([known.get((clade ^ clade[0]).tobytes(), np.nan) for clade in rooted.clades()])
