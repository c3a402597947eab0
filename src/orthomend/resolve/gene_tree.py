"""From an edited family to its gene tree."""

from typing import NamedTuple

import numpy as np

from orthomend.base.arrays import square
from orthomend.base.kernels import kernel
from orthomend.model.calls import Calls, Edits
from orthomend.model.forest import DISJOINT, DUPLICATION, FRAGMENT, LEAF, SPECIATION, Forest
from orthomend.model.species_tree import Ancestry
from orthomend.phylo.bundles import Merges
from orthomend.resolve.block_dates import dated_among, raise_places
from orthomend.resolve.expansion import module_trees
from orthomend.resolve.measures import contradicts, count_orthologs, measure
from orthomend.resolve.refinement import lay_out, refine


class Edited(NamedTuple):
    """A family's stand-ins: their merges, and matrices of their distances and supports."""

    merges: Merges | None
    distance: np.ndarray
    support: np.ndarray
    measured: bool  # there were scores

    @classmethod
    def of(cls, calls: Calls, edits: Edits, family: int) -> "Edited":
        size = len(calls.members(family))
        rows, distances = calls.merges(family), calls.distance[calls.pairs(family)]
        measured = not np.isnan(distances[0])
        return cls(
            Merges(edits.left[rows], edits.right[rows], edits.joined[rows]),
            square(distances, size) if measured else np.zeros((size, size), np.float32),
            square(calls.support[calls.pairs(family)], size),
            measured,
        )


ONE_STAND_IN = Edited(None, np.zeros((1, 1), np.float32), np.zeros((1, 1), np.float32), True)


class Resolver:
    """Resolves families, and counts their orthologs for each pair of species."""

    def __init__(
        self, species: np.ndarray, fragment: np.ndarray, ancestry: Ancestry, copies: np.ndarray
    ) -> None:
        self._species = species.astype(np.int64)
        self._fragment = fragment
        self._ancestry = ancestry
        self._copies = {name: copies[name].copy() for name in copies.dtype.names or ()}
        self.orthologs = np.zeros((species.max() + 1,) * 2, np.int64)

    def gene_tree(
        self, edited: Edited, genes: np.ndarray, module: np.ndarray
    ) -> tuple[Forest, int, bool]:
        """Return the tree, its ortholog pairs, and whether it contradicts the species tree.

        ``module`` has each gene's stand-in, counted within the family. The tree is binary and not
        reconciled yet: a node that is no speciation has a branch only if a block dates it.
        """
        n, species = len(genes), self._species[genes]
        children, speciation, place = self._topology(edited, species, module)
        length, support, overlap = measure(
            children, speciation, edited.distance, edited.support, species, module
        )
        pairs = count_orthologs(children, speciation, species, self.orthologs)
        odd = contradicts(children, speciation, place, self._ancestry)
        branch = place.copy()
        if len(self._copies["a"]) and (dated := dated_among(self._copies, genes)):
            raise_places(dated, children, speciation, branch, self._ancestry)
        branch[n:][~speciation & (branch == place)[n:]] = -1
        length[-1 if edited.measured else 0 :] = np.nan
        position, parent, gene, event, proved, note = _columns(
            children, speciation, overlap, genes, self._fragment[genes]
        )
        node = np.argsort(position)
        columns = {"support": np.append(np.ones(n), support), "length": length, "branch": branch}
        columns |= {"gene": gene, "event": event, "proved": proved, "note": note}
        return Forest.of(parent, **{k: v[node] for k, v in columns.items()}), pairs, odd

    def _topology(
        self, edited: Edited, species: np.ndarray, module: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return what ``refine`` does, with the twins put back."""
        n, m, ancestry = len(species), len(edited.distance), self._ancestry
        distance = edited.distance.astype(np.float64)
        if m == n:
            return refine(edited.merges, distance, species, ancestry)
        order = np.lexsort((ancestry.rank[species], module))
        children, speciation, place, roots = module_trees(order, module, species, ancestry)
        if m == 1:
            return children, speciation, place
        above = refine(edited.merges, distance, place[roots], ancestry)
        node = np.concatenate([roots, np.arange(2 * n - m, 2 * n - 1)])
        return (
            np.concatenate([children, node[above[0]]]),
            np.concatenate([speciation, above[1]]),
            np.concatenate([place, above[2][m:]]),
        )


@kernel
def _columns(
    children: np.ndarray,
    speciation: np.ndarray,
    overlap: np.ndarray,
    genes: np.ndarray,
    fragment: np.ndarray,
) -> tuple[np.ndarray, ...]:
    """Return each node's row in a forest, the parent in each row, and four columns by node."""
    n = len(genes)
    _, start, stop = lay_out(children)
    position, parent = np.zeros(2 * n - 1, np.int64), np.full(2 * n - 1, -1)
    gene, event = np.full(2 * n - 1, -1), np.full(2 * n - 1, LEAF)
    proved, note = np.ones(2 * n - 1, np.bool_), np.zeros(2 * n - 1, np.int64)
    for leaf in range(n):
        gene[leaf] = genes[leaf]
    for i in range(n - 2, -1, -1):
        a, b = children[i, 0], children[i, 1]
        position[a] = position[n + i] + 1
        position[b] = position[n + i] + 2 * (stop[a] - start[a])
        event[n + i] = SPECIATION if speciation[i] else DUPLICATION
        if not speciation[i] and not overlap[i]:
            note[n + i] = DISJOINT
        for child in (a, b):
            parent[position[child]] = position[n + i]
            if child >= n:
                proved[child] = speciation[child - n] != speciation[i]
            elif fragment[child] and not speciation[i]:
                note[n + i] = FRAGMENT
    return position, parent, gene, event, proved, note
