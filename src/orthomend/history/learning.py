"""Learning the rates from the histories, where the drawn trees cannot tell them."""

import numpy as np

from orthomend.base.arrays import scattered
from orthomend.history.constants import ROUNDS
from orthomend.history.draft import JOIN, Draft, walk
from orthomend.history.lineages import Traced, trace
from orthomend.history.reconcile import Chances, log_chances, reconcile
from orthomend.model.forest import DUPLICATION, LOSS, ORIGIN, TRANSFER
from orthomend.model.species_tree import Ancestry
from orthomend.phylo.constants import PRIOR
from orthomend.phylo.rates import Tally, rates_from

_SAMPLE = 500_000  # nodes
_CELLS = 20_000_000  # trees times branches


def learn_chances(
    draft: Draft,
    roots: np.ndarray,
    sizes: np.ndarray,
    ancestry: Ancestry,
    among_strains: np.ndarray,
) -> Chances:
    """Reconcile a sample, count its events, and repeat with those rates.

    ``among_strains`` marks branches on which it is also learnt how often a homolog arrives anew.
    """
    width = len(ancestry.parent)
    chosen = scattered(len(roots))[: _CELLS // width]
    chosen = chosen[np.cumsum(sizes[chosen]) - sizes[chosen] < _SAMPLE]
    roots, sizes = roots[chosen], sizes[chosen]
    traced = Traced(*np.empty((2, len(draft.kind)), np.int32))
    order = walk(draft.children, roots)
    joins = np.count_nonzero(draft.kind[order] == JOIN)
    rates = rates_from(Tally(*np.zeros((5, width))), ancestry.parent, PRIOR)
    chances = log_chances(rates, ancestry.parent)
    for _ in range(ROUNDS):
        placed = reconcile(draft, order, sizes, ancestry, chances)
        counts, events = trace(draft, roots, placed, ancestry, traced)
        _, event, branch, donor = events[:, :4].astype(np.int64).T
        counted = branch[event == LOSS], branch[event == DUPLICATION], donor[event == TRANSFER]
        found = (np.bincount(on, minlength=width) for on in (*counted, placed.branch[roots]))
        tally = Tally(counts.sum(axis=0), *found)
        rates = rates_from(tally, ancestry.parent, PRIOR, among_strains)
        chances = log_chances(rates, ancestry.parent)
        chances.mobile[:-1] = among_strains[:-1]
        arrived = np.bincount(branch[event == ORIGIN], minlength=width) - tally.origin
        share = (arrived + arrived.mean()) / max(2 * joins, 1) * among_strains
        np.maximum(chances.arrival, np.log(share + 1e-30), out=chances.arrival)
    return chances
