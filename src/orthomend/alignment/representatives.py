"""One gene for each species from an orthogroup with copies, as a species tree needs."""

import numpy as np

from orthomend.alignment.relations import known_tree, meetings
from orthomend.model.forest import SPECIATION
from orthomend.store.study import Study

_MOST_UNCLEAR = 0.25  # of an orthogroup's species


def clear_genes(study: Study, genes: np.ndarray) -> np.ndarray:
    """Return the genes of the species for which any copy would do, or none if too few are such.

    A species' copies are its own if they are a clade. Copies that it shares with other species are
    unclear. Then so are, one by one, the species that are paralogous to most of the rest, since an
    old duplication may have left them the other copy.
    """
    genes = genes[study.counted[genes]]
    present = len(np.unique(study.tips.of_gene[genes]))
    if present == len(genes):
        return genes
    tree = known_tree(study, genes)
    met = meetings(tree)
    species = study.tips.of_gene[tree.genes()]
    _, first, copies = np.unique(species, return_index=True, return_counts=True)
    before = np.append(0, np.cumsum(tree.gene >= 0))
    last = len(species) - 1 - np.unique(species[::-1], return_index=True)[1]
    top = met[first, last]
    clear = first[before[tree.ends[top]] - before[top] == copies]
    while len(clear) >= (1 - _MOST_UNCLEAR) * present:
        paralogs = (tree.event[met[np.ix_(clear, clear)]] > SPECIATION).sum(axis=1)
        if not paralogs.any():
            return genes[np.isin(study.tips.of_gene[genes], species[clear])]
        clear = clear[paralogs < paralogs.max()]
    return genes[:0]
