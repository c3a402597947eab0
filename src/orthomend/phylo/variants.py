"""What the twins say of their stand-ins' pairs.

A tree of stand-ins lacks most strains, so it takes losses for cheap and cannot date a duplication
by the genomes that share it. The variants of ``model.strains`` still know those genomes.
"""

import numpy as np

from orthomend.model.species_tree import SpeciesTree
from orthomend.model.twins import Twins
from orthomend.phylo.constants import SHARED_COPIES


class Variants:
    """``variant`` and ``species`` are each gene's."""

    def __init__(
        self, variant: np.ndarray, twins: Twins, species: np.ndarray, tree: SpeciesTree
    ) -> None:
        self._variant = variant
        self._twins = twins
        self._species = species
        ancestry = tree.ancestry()
        leaves = np.argsort(ancestry.rank[: species.max() + 1])
        self._place = np.argsort(leaves)  # in the order of the tree, where each clade is a run
        self._meeting = ancestry.ancestors[leaves][:, leaves]
        clades = tree.clades()[:, leaves]
        self._start = clades.argmax(axis=1)
        self._stop = self._start + clades.sum(axis=1)

    def verdicts(self, heads: np.ndarray) -> np.ndarray:
        """Return a matrix over ascending stand-ins: 1 for orthologs, -1 for paralogs, or else 0.

        Those of one variant are orthologs, as twins are. Two variants parted before the genomes
        that share both, so they are paralogs throughout the clade of those.
        """
        verdict = np.zeros((len(heads),) * 2, np.int8)
        known = np.flatnonzero(self._variant[heads] >= 0)
        if len(known) < 2:
            return verdict
        variant = np.unique(self._variant[heads[known]], return_inverse=True)[1]
        genes, module = self._twins.expand(heads[known])
        holds = np.zeros((len(known), len(self._place)), np.bool_)
        holds[module, self._place[self._species[genes]]] = True
        present = np.zeros((variant.max() + 1, len(self._place)), np.bool_)
        present[variant[module], self._place[self._species[genes]]] = True
        clade = self._shared_clades(present)[variant][:, variant]
        before = np.pad(holds.cumsum(axis=1), ((0, 0), (1, 0)))
        rows = np.arange(len(known))[:, None]
        inside = before[rows, self._stop[clade]] - before[rows, self._start[clade]]
        share = inside / before[:, -1:] * (clade >= 0)
        found = np.where(variant == variant[:, None], 1, -1 * (share * share.T > 0.5))
        verdict[np.ix_(known, known)] = found
        return verdict

    def _shared_clades(self, present: np.ndarray) -> np.ndarray:
        """Return for two variants the clade of the genomes with both.

        It is -1 where those are scattered, as copies that were made several times are.
        """
        clade = np.empty((len(present),) * 2, np.int64)
        for one, row in enumerate(present):
            both = present & row
            first = both.argmax(axis=1)
            last = len(row) - 1 - both[:, ::-1].argmax(axis=1)
            meeting = self._meeting[first, last]
            size = self._stop[meeting] - self._start[meeting]
            clade[one] = np.where(both.sum(axis=1) >= SHARED_COPIES * size, meeting, -1)
        return clade
