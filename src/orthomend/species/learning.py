"""Learning from a sample of the groups: the rates of events, and how well each root fits."""

import numpy as np

from orthomend.base.arrays import scattered
from orthomend.model.groups import Known
from orthomend.model.parameters import Parameters
from orthomend.model.species_tree import SpeciesTree
from orthomend.phylo.bundles import Group
from orthomend.phylo.constants import PRIOR
from orthomend.phylo.doubling import count_parted, find_copies
from orthomend.phylo.ensemble import fit, vote
from orthomend.phylo.likelihood import ROWS
from orthomend.phylo.order import all_shared
from orthomend.phylo.parts import SILENT, Context
from orthomend.phylo.rates import table_from
from orthomend.phylo.rooting import resolved
from orthomend.phylo.timing import branch_times

# The most groups, and the most work, for the rates; and for the root and genome duplications.
_FOR_RATES, _FOR_ROOT = (500, 3_000_000), (1500, 6_000_000)
_ROUNDS, _STEADY = 4, 700_000


class Learner:
    def __init__(
        self, sample: list[Known], context: Context, apart: np.ndarray, sharing: np.ndarray
    ) -> None:
        self._sample, self._context, self._apart, self._sharing = sample, context, apart, sharing

    def _groups(self, most: int, budget: int) -> list[tuple[np.ndarray, np.ndarray]]:
        groups: list[tuple[np.ndarray, np.ndarray]] = []
        for known in (self._sample[i] for i in scattered(len(self._sample))):
            work = len(known.genes) * (len(known.genes) + 10 * len(self._apart))
            if len(groups) < most and work < budget:
                groups.append((known.genes, self._context.distances(known)))
                budget -= work
        return groups

    def model(self, tree: SpeciesTree, prior: float = PRIOR, rounds: int = _ROUNDS) -> Parameters:
        """Draw trees for each group, count the events, and repeat with those rates."""
        forks = resolved(tree, self._apart)[0]
        rates = table_from(np.zeros((ROWS, 2 * len(forks) + 1)), forks, prior)
        times = branch_times(forks, self._apart)
        doubled = np.zeros(self._apart.shape, np.bool_)
        model = Parameters(forks, rates, self._apart, times, self._sharing, doubled, True)
        parts = (
            p for group in self._groups(*_FOR_RATES) for p in self._context.parts(*group, model)
        )
        groups = [part.group for part in parts if len(part.group.species) > 1]
        # A small study can afford more trees, and needs them for steady rates.
        work = sum(len(g.species) * (len(g.species) + 10 * len(self._apart)) for g in groups)
        trees = int(np.clip(_STEADY // max(work, 1), 1, 12))
        for turn in range(rounds):
            tally = np.zeros_like(rates)
            for group in groups:
                counts, drawn = vote(group, model, trees, turn)
                tally += counts.tally / drawn
            model = model._replace(rates=table_from(tally, forks, prior))
        return model

    def parted_copies(self, model: Parameters) -> np.ndarray:
        """Draw trees for the groups that have doubled copies, and return ``count_parted``."""
        context, counts = self._context, np.zeros((2, *self._apart.shape))
        if not context.order:
            return counts
        for genes, distance in self._groups(*_FOR_ROOT):
            own, shared = context.species[genes], all_shared(context.order, genes)
            if copies := find_copies(shared, context.order.place[genes], own, model.sharing):
                support = np.zeros_like(distance)
                for members, leaf, group in context.parts(genes, distance, model):
                    if len(group.species) > 1:
                        votes = vote(group, model, 1, 0)[0].votes
                        support[np.ix_(members, members)] = votes[leaf][:, leaf]
                count_parted(copies, own, support, counts)
        return counts

    def fits(self, trees: list[SpeciesTree]) -> np.ndarray:
        """Return the log of each group's chance under each tree, with the clock and without.

        Groups stay whole, since old paralogs root each other. The ages of the species and the rates
        on each branch depend on the root, so they are left out.
        """
        even = self.model(trees[0], 1e9, 2)._replace(timed=False)
        models = [even._replace(forks=resolved(tree, self._apart)[0]) for tree in trees]
        fits = []
        for genes, distance in self._groups(*_FOR_ROOT):
            group = Group(self._context.species[genes], distance, 1.0, np.ones(len(genes)), SILENT)
            fits.append([fit(group, model) for model in models])
        return np.array(fits).reshape(-1, len(trees), 2)
