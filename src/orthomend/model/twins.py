"""Stand-ins and their twins.

The estimate and the editing see one gene of each set of near-identical genes, so the others have no
hits. The set is a module: every other gene stands to all its members alike. Within it, genes of
different species are orthologs, and genes of one species are recent copies. A gene with no twin is
a module of one.

No two genes of one species become orthologs by this, because a group lies within one *set* of
related genes. There, the species of two stand-ins (each with its twins) are the same if the two are
of one species, and disjoint otherwise. A stand-in is never a twin itself.

The pieces of one gene are such a module too, for which the longest stands in.
"""

import numpy as np

from orthomend.base.arrays import offsets


class Twins:
    """``head`` is each gene's stand-in, or the gene itself. The other arrays are read at heads."""

    def __init__(self, stand_in: np.ndarray, species: np.ndarray) -> None:
        self.head = np.where(stand_in >= 0, stand_in, np.arange(len(species), dtype=np.int32))
        self.size = np.bincount(self.head, minlength=len(species))
        self.spans_species = np.zeros(len(species), np.bool_)
        self.spans_species[self.head[species != species[self.head]]] = True
        self._members, self._start = np.argsort(self.head, kind="stable"), offsets(self.size)

    def first(self, heads: np.ndarray) -> np.ndarray:
        return self._members[self._start[heads]]

    def expand(self, heads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the genes of ascending ``heads``, ascending, and each one's place in ``heads``."""
        sizes, module = self.size[heads], np.arange(len(heads))
        if sizes.sum() == len(heads):
            return heads.astype(np.int64), module
        module = np.repeat(module, sizes)
        shift = self._start[heads] - offsets(sizes)[:-1]
        genes = self._members[np.arange(len(module)) + shift[module]]
        order = np.argsort(genes)
        return genes[order], module[order]
