"""The ``estimate`` step: the stored calls, with trees drawn only where new genes leave doubt.

A group that has not changed keeps its calls. A new gene that completes a family of single copies
takes those of its closest relative. Any other group gets trees in proportion to what is new in it,
and each old pair's support is pooled with what these say.
"""

import math
from collections.abc import Iterator

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.estimate import step
from orthomend.estimate.constants import EDGE, IMPOSSIBLE
from orthomend.estimate.graphs import Graph, drawn_graphs
from orthomend.estimate.odds import flip_costs, probability
from orthomend.grow import constants
from orthomend.grow.earlier import Earlier
from orthomend.grow.memory import Memory, Stored
from orthomend.ids.genes import same_tips
from orthomend.ids.nodes import Ancestors, root_has_moved
from orthomend.model.calls import Cause
from orthomend.model.groups import WHOLE_SHARE, Known
from orthomend.model.parameters import Parameters
from orthomend.phylo.constants import BATCH
from orthomend.phylo.order import order_evidence
from orthomend.phylo.parts import Context
from orthomend.phylo.rates import has_transfers
from orthomend.store.work import species_tree_of, tips_of

_Part = tuple[np.ndarray, Graph | None, int]


def run(job: Job) -> Notes:
    if job.settings.estimator != "ensemble":
        return step.run(job)
    earlier = Earlier(job)
    old, tips = earlier.study, tips_of(job)
    before, after = same_tips(old.tips, tips, earlier.now)
    if root_has_moved(Ancestors(old.species_tree, before), Ancestors(species_tree_of(job), after)):
        return step.run(job)
    tip_now = np.full(len(old.tips), -1)
    tip_now[before] = after
    forgotten = earlier.spread(tip_now[old.tips.of_gene], -1) != tips.of_gene
    caller = _Caller(Memory(earlier, forgotten))
    notes = step.run(job, caller.graphs)
    notes.counts |= caller.counts
    return notes


class _Caller:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self.counts = dict.fromkeys(("groups_kept", "groups_extended", "groups_redrawn"), 0)

    def graphs(
        self, known: Known, context: Context, model: Parameters, most: int, seed: int
    ) -> Iterator[_Part]:
        """Yield what ``drawn_graphs`` does."""
        genes, memory = known.genes, self._memory
        stored = memory.among(genes)
        is_old = memory.group[genes] >= 0
        is_whole = is_old.any() and memory.is_whole(genes[is_old])
        if is_whole and is_old.all():
            self.counts["groups_kept"] += 1
            yield from self._kept(known, context, stored)
        elif is_whole and _completes(known, is_old, context, model, stored):
            self.counts["groups_extended"] += 1
            yield self._extended(known, is_old, stored)
        else:
            self.counts["groups_redrawn"] += 1
            fewer = min(
                max(math.ceil(most * np.isnan(stored.support).mean() ** constants.POWER), BATCH),
                most,
            )
            for own, graph, trees in drawn_graphs(known, context, model, fewer, seed):
                if graph:
                    before = _cut(stored, np.searchsorted(genes, own))
                    graph = _pooled(graph, trees, before, context.species[own])
                yield own, graph, max(trees, stored.trees) if graph else 0

    def _kept(self, known: Known, context: Context, stored: Stored) -> Iterator[_Part]:
        distance = context.distances(known)
        part = self._memory.part[known.genes]
        for first in sorted(set(part.tolist())):
            members = np.flatnonzero(part == first)
            genes = known.genes[members]
            species = context.species[genes]
            apart = species[:, None] != species
            if not apart.any():
                yield genes, None, 0
                continue
            own = _cut(stored, members)
            among = distance[members][:, members]
            graph = _graph(own.support * apart, own, among, self._memory.pace[genes])
            yield genes, graph, stored.trees

    def _extended(self, known: Known, is_old: np.ndarray, stored: Stored) -> _Part:
        distance = known.matrix(known.value, np.nan)
        like = np.where(is_old, distance, np.inf).argmin(axis=1)
        like[is_old] = np.flatnonzero(is_old)
        support = stored.support[like][:, like]
        support = np.where(like[:, None] == like, support.max(axis=1)[:, None], support)
        np.fill_diagonal(support, 0)
        stored = stored._replace(cost=flip_costs(support.astype(np.float64)))
        stored.cause[~is_old] = stored.cause[:, ~is_old] = Cause.CLOSEST
        pace = self._memory.pace[known.genes[like]]
        return known.genes, _graph(support, stored, distance, pace), stored.trees


def _completes(
    known: Known, is_old: np.ndarray, context: Context, model: Parameters, stored: Stored
) -> bool:
    """Tell whether the old genes are sure orthologs, and all are each other's only best hits.

    That does not do where genes are often transferred, or if gene order speaks against a pair.
    """
    size, old = len(is_old), int(is_old.sum())
    species = context.species[known.genes]
    if (
        2 * len(known.a) < size * (size - 1)
        or len(set(species.tolist())) < size
        or np.count_nonzero(stored.support >= constants.SURE) < old * (old - 1)
        or has_transfers(model.rates)
    ):
        return False
    share = np.minimum(known.records["share_a"], known.records["share_b"])
    if (share[~(is_old[known.a] & is_old[known.b])] < WHOLE_SHARE).any():
        return False
    if np.isnan(known.value).any():
        return False
    if not context.order:
        return True
    order = order_evidence(context.order, known.genes, species, context.distances(known), model)
    return not (len(order) and (order[~is_old] < 0).any())


def _cut(stored: Stored, members: np.ndarray) -> Stored:
    if len(members) == len(stored.support):
        return stored
    support, transfer, cause, cost, ortholog = (m[members][:, members] for m in stored[:-1])
    return Stored(support, transfer, cause, cost, ortholog, stored.trees)


def _graph(support: np.ndarray, stored: Stored, distance: np.ndarray, pace: np.ndarray) -> Graph:
    edge = support >= np.float32(EDGE)
    return Graph(edge, support, stored.transfer, stored.cost, stored.cause, distance, pace)


def _pooled(drawn: Graph, trees: int, stored: Stored, species: np.ndarray) -> Graph:
    """Editing is also made to lean towards each old pair's relation, where it is near a tie."""
    was_called = ~np.isnan(stored.support) & (species[:, None] != species)
    old, new = (np.clip(s, IMPOSSIBLE / 2, 1 - IMPOSSIBLE) for s in (stored.support, drawn.support))
    weight = max(stored.trees / (stored.trees + trees), constants.MEMORY)
    log_odds = weight * np.log(old / (1 - old), dtype=np.float64) + (1 - weight) * np.log(
        new / (1 - new)
    )
    support = np.where(was_called, probability(log_odds), drawn.support)
    transfer = weight * stored.transfer + (1 - weight) * drawn.transfer
    edge = support >= EDGE
    cost = flip_costs(support)
    eased = np.maximum(cost - constants.INERTIA, flip_costs(np.array(EDGE)))
    held = np.where(edge == stored.ortholog, cost + constants.INERTIA, eased)
    return drawn._replace(
        edge=edge,
        support=support,
        transfer=np.where(was_called, transfer, drawn.transfer),
        cost=np.where(was_called, held, cost),
        cause=np.where(edge == drawn.edge, drawn.cause, stored.cause),
    )
