"""The branch on which each block of a genome was duplicated.

A species that split off after the duplication has genes that are orthologs of just one copy, and
one that split off before has orthologs of both. One pair of copies may have lost the first kind, or
have a wrong tree. The pairs of a block vote together, and the genome's other blocks are the prior.
"""

import numpy as np

from orthomend.model.order import GeneOrder
from orthomend.model.species_tree import SpeciesTree
from orthomend.phylo.syntenic import YES, orthologous, syntenic
from orthomend.synteny.between import matches
from orthomend.synteny.chains import Blocks

_VOTE = np.log(4)  # One pair is right about one split in four cases of five.
_MOST_WITNESSES = 200  # genes of an orthogroup
_ROUNDS = 30


class Dater:
    def __init__(self, order: GeneOrder, tree: SpeciesTree) -> None:
        self._order, self._parent = order, tree.parent.tolist()
        self._ancestors, self._depth = tree.ancestors(), tree.depths()
        genes = np.flatnonzero(order.orthogroup >= 0)
        genes = genes[np.argsort(order.orthogroup[genes], kind="stable")]
        _, first, sizes = np.unique(order.orthogroup[genes], return_index=True, return_counts=True)
        stride = np.repeat(-(-sizes // _MOST_WITNESSES), sizes)
        self._witnesses = genes[(np.arange(len(genes)) - np.repeat(first, sizes)) % stride == 0]
        self._labels = order.orthogroup[self._witnesses]

    def dates(
        self, species: int, blocks: Blocks, x: np.ndarray, y: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return pairs of genes that were duplicated with their neighbours, and their branches.

        These are the pairs of the blocks, and those of the slots ``x`` and ``y`` that are both in
        place against one gene of another species: all that is left of a block.
        """
        order, width = self._order, len(self._order.gene)
        free = ~np.isin(x * width + y, blocks.x * width + blocks.y)
        x, y = x[free], y[free]
        kept = self._twice_in_place(order.gene[x], order.gene[y])
        a, b = (order.gene[np.append(*two)] for two in ((blocks.x, x[kept]), (blocks.y, y[kept])))
        sizes = np.append(np.diff(blocks.start), np.ones(len(kept), np.int64))
        block, path = np.repeat(np.arange(len(sizes)), sizes), [species]
        while self._parent[path[-1]] >= 0:
            path.append(self._parent[path[-1]])
        votes = np.zeros((len(sizes), len(path)))
        np.add.at(votes, block, self._votes(species, a, b, len(path)))
        return a, b, np.array(path)[_likeliest(_VOTE * votes.cumsum(axis=1), sizes)][block]

    def _seen_by(self, a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return pairs, an ortholog of ``a`` for each, and whether that is one of ``b`` too."""
        pair, at = matches(self._order.orthogroup[a], self._labels)
        kept = orthologous(self._order, a[pair], self._witnesses[at])
        pair, witness = pair[kept], self._witnesses[at[kept]]
        return pair, witness, orthologous(self._order, b[pair], witness)

    def _twice_in_place(self, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        pair, witness, kept = self._seen_by(a, b)
        for copy in (a, b):
            pair, witness = pair[kept], witness[kept]
            kept = syntenic(self._order, copy[pair], witness) == YES
        return np.unique(pair[kept])

    def _votes(self, species: int, a: np.ndarray, b: np.ndarray, levels: int) -> np.ndarray:
        """Return, for each pair and ancestor of the species, from 1 if the ancestor had both
        copies to -1 if it had one."""
        counts = np.zeros((2, len(a), levels))
        for own, other in ((a, b), (b, a)):
            pair, witness, of_both = self._seen_by(own, other)
            meeting = self._ancestors[species, self._order.species[witness]]
            level = self._depth[species] - self._depth[meeting]
            np.add.at(counts, (of_both.astype(np.int64), pair, level), 1)
        return (counts[0] - counts[1]) / np.maximum(counts.sum(axis=0), 1)


def _likeliest(evidence: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Return each block's branch, given the log-likelihood of each. How the genome's duplicated
    genes are spread over the branches is fitted by EM. Ties go to the youngest branch."""
    likelihood = np.exp(evidence - evidence.max(axis=1, keepdims=True))
    posterior = likelihood
    for _ in range(_ROUNDS):
        prior = 1 + (posterior * (sizes / posterior.sum(axis=1))[:, None]).sum(axis=0)
        posterior = likelihood * prior
    return posterior.argmax(axis=1)
