"""From an edited family to its gene tree."""

import numpy as np

from orthomend.base.arrays import square
from orthomend.editing.records import Edited
from orthomend.estimate.records import Families
from orthomend.model.species_tree import SpeciesTree
from orthomend.phylo.bundles import Ancestry, Merges
from orthomend.resolve.block_dates import raise_places
from orthomend.resolve.expansion import module_trees
from orthomend.resolve.hogs import levels
from orthomend.resolve.measures import count_orthologs, measure
from orthomend.resolve.records import GeneTree, left_to_right
from orthomend.resolve.refinement import lay_out, refine
from orthomend.synteny.records import BlockDates


class Resolver:
    """Resolves the families of one shard, and counts their orthologs for each pair of species."""

    def __init__(
        self,
        families: Families,
        edited: Edited,
        species: np.ndarray,
        tree: SpeciesTree,
        dates: BlockDates | None = None,
    ) -> None:
        self._dates = dates
        self._families, self._edited, self._species = families, edited, species.astype(np.int64)
        self._ancestry = Ancestry(tree.parent, tree.ancestors(), tree.depths())
        self._rank = left_to_right(tree)
        self.orthologs = np.zeros((species[-1] + 1,) * 2, np.int64)

    def gene_tree(
        self, family: int | None, genes: np.ndarray, module: np.ndarray, orthogroup: np.ndarray
    ) -> GeneTree:
        """``family`` is None if the genes are one module, which no estimated family holds.

        ``module`` has each gene's stand-in, and ``orthogroup`` its group, counted in the family.
        """
        n, species = len(genes), self._species[genes]
        merges, distance, probability, measured = self._quotient(family)
        m = len(distance)
        if m == n:
            roots = module
            children, speciation, place = refine(
                merges, distance.astype(np.float64), species, self._ancestry
            )
        else:
            order = np.lexsort((self._rank[species], module))
            children, speciation, place, roots = module_trees(
                order, module, species, self._ancestry
            )
            if m > 1:
                above = refine(merges, distance.astype(np.float64), place[roots], self._ancestry)
                node = np.concatenate([roots, np.arange(2 * n - m, 2 * n - 1)])
                children = np.concatenate([children, node[above[0]]])
                speciation = np.concatenate([speciation, above[1]])
                place = np.concatenate([place, above[2][m:]])
        parent = np.full(2 * n - 1, 2 * n - 2)
        parent[children] = np.arange(n, 2 * n - 1)[:, None]
        in_cotree = speciation != speciation[parent[n:] - n]
        in_cotree[-1] = True
        shown = measured | in_cotree | (speciation & (place != place[parent])[n:])
        unraised = place.copy()
        if self._dates and (dated := self._dates.among(genes)):
            raise_places(dated, children, speciation, place, self._ancestry)
        length, support, overlap = measure(
            children, speciation, distance, probability, species, module
        )
        count_orthologs(children, speciation, species, self.orthologs)
        order, start, stop = lay_out(children)
        return GeneTree(
            children.tolist(),
            speciation.tolist(),
            in_cotree.tolist(),
            shown.tolist(),
            support.tolist(),
            overlap.tolist(),
            np.where(place == unraised, -1, place)[n:],
            place.tolist(),
            length.tolist() if measured else None,
            start.tolist(),
            stop.tolist(),
            order.tolist(),
            *levels(children, speciation, place, orthogroup, self._ancestry),
            roots.tolist(),
        )

    def _quotient(self, family: int | None) -> tuple[Merges | None, np.ndarray, np.ndarray, bool]:
        """Return the stand-ins' merges, distances and supports, and whether there were scores."""
        if family is None:
            return None, np.zeros((1, 1), np.float32), np.zeros((1, 1), np.float32), True
        families, edited = self._families, self._edited
        m, pairs = len(families.members(family)), families.pairs(family)
        rows, distances = edited.merges(families, family), families.distance[pairs]
        measured = not np.isnan(distances[0])
        return (
            Merges(edited.left[rows], edited.right[rows], edited.joined[rows]),
            square(distances, m) if measured else np.zeros((m, m), np.float32),
            square(families.support[pairs], m),
            measured,
        )
