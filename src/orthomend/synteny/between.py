"""Blocks of orthologs, and the pairs of genomes in which they are sought."""

from itertools import combinations

import numpy as np

from orthomend.base.arrays import distinct, offsets
from orthomend.model.order import WINDOW, GeneOrder
from orthomend.model.species_tree import SpeciesTree
from orthomend.phylo.syntenic import FEWEST_GENES, YES, orthologous, syntenic
from orthomend.synteny.chains import Blocks, chain

_REFERENCES, _RELATIVES = 4, 6
_ALL_UP_TO = 2 * (_REFERENCES + _RELATIVES) + 1  # species; no more pairs than the bound allows


def compared_species(order: GeneOrder, tree: SpeciesTree) -> list[tuple[int, int]]:
    """Return all pairs of a few genomes. Of many, pair each with its neighbours in the species
    tree, and with the most complete genome of each quarter of the tree."""
    children, todo, leaves = tree.children(), [len(tree.parent) - 1], []
    while todo:
        node = todo.pop()
        todo += children[node]
        if not children[node] and order.first[node + 1] > order.first[node]:
            leaves.append(node)
    if len(leaves) <= _ALL_UP_TO:
        return list(combinations(sorted(leaves), 2))
    rank = {species: at for at, species in enumerate(order.by_contiguity())}
    quarters = np.array_split(leaves, _REFERENCES)
    references = [min(quarter.tolist(), key=rank.__getitem__) for quarter in quarters]
    return sorted(
        {
            (min(own, other), max(own, other))
            for i, own in enumerate(leaves)
            for other in references + leaves[i + 1 : i + 1 + _RELATIVES]
            if other != own
        }
    )


class Comparer:
    def __init__(self, order: GeneOrder) -> None:
        slots = np.flatnonzero(order.kin >= 0)
        species = order.species[order.gene[slots]]
        self._order, self._slots = order, slots[np.lexsort((order.kin[slots], species))]
        self._first = offsets(np.bincount(species, minlength=len(order.first) - 1))
        self._array = _tandem_arrays(order, self._slots)

    def blocks(self, a: int, b: int) -> Blocks:
        """Chain the syntenic orthologs of two species."""
        order = self._order
        own, other = (self._slots[self._first[s] : self._first[s + 1]] for s in (a, b))
        rows, columns = matches(order.kin[own], order.kin[other])
        x, y = own[rows], other[columns]
        kept = orthologous(order, order.gene[x], order.gene[y])
        x, y = x[kept], y[kept]
        sizes = [int(order.first[s + 1] - order.first[s]) for s in (a, b)]
        # The pairs of two tandem arrays fill one square of the plot, and say nothing of the rest.
        dots = len(distinct(self._array[x] << 32 | self._array[y]))
        density = dots / min(sizes) / max(*sizes, FEWEST_GENES)
        kept = syntenic(order, order.gene[x], order.gene[y]) == YES
        return chain(x[kept], y[kept], np.full(kept.sum(), density), order.contig, WINDOW)


def _tandem_arrays(order: GeneOrder, slots: np.ndarray) -> np.ndarray:
    """Give a number to each run of copies. ``slots`` are by species, orthogroup and place."""
    goes_on = np.diff(slots, prepend=-1) <= WINDOW
    for label in (order.kin, order.contig):
        goes_on &= np.diff(label[slots], prepend=-1) == 0
    array = np.zeros(len(order.kin), np.int64)
    array[slots] = np.cumsum(~goes_on)
    return array


def matches(keys: np.ndarray, ordered: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return every pair of indices at which the two have the same value."""
    low = np.searchsorted(ordered, keys)
    sizes = np.searchsorted(ordered, keys, "right") - low
    rows = np.repeat(np.arange(len(keys)), sizes)
    return rows, np.arange(len(rows)) + (low - offsets(sizes)[:-1])[rows]
