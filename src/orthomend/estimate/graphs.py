"""A group's estimated graph, with the cost of flipping each pair."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orthomend.base.messages import progress
from orthomend.estimate.causes import causes
from orthomend.estimate.constants import CALLED, EDGE, LOWER_SCORE, NO_SCORE, TREE_DOUBT
from orthomend.estimate.given import addition_costs, odds_against
from orthomend.estimate.odds import Hits, flip_costs, probability, tree_odds, with_verdicts
from orthomend.model.calls import Cause
from orthomend.model.groups import WHOLE_SHARE, Known
from orthomend.model.parameters import Parameters
from orthomend.phylo.ensemble import vote
from orthomend.phylo.parts import Context
from orthomend.phylo.rates import has_transfers


class Graph(NamedTuple):
    """Square matrices over some genes, with the meanings that ``Calls`` gives them."""

    edge: np.ndarray
    support: np.ndarray
    transfer: np.ndarray
    cost: np.ndarray
    cause: np.ndarray
    distance: np.ndarray
    pace: np.ndarray | float = np.nan  # of each gene


def given_graph(known: Known, species: np.ndarray, graphs: int) -> Graph:
    """Removing a call costs its weight, times the share of the given ``graphs`` that make it."""
    edge = known.matrix(known.edge, False)
    votes = np.rint(known.directed("share") * (graphs / WHOLE_SHARE))
    own = species[known.genes]
    against = odds_against(edge, own) * np.maximum(graphs - 2 * votes, 1)
    usual = float(np.median(known.value[known.edge]))
    weight = known.matrix(known.value, 0) * votes / graphs
    cost = np.where(edge, weight, usual * addition_costs(against))
    support = np.where(edge, votes / graphs, _lacking(against, own))
    cause = np.full(edge.shape, Cause.GIVEN, np.uint8)
    return Graph(edge, support, np.zeros_like(cost), cost, cause, np.full_like(cost, np.nan))


def best_hit_graph(known: Known, context: Context) -> Graph:
    edge, distance = known.matrix(known.edge, False), context.distances(known)
    share = known.directed("share") / WHOLE_SHARE
    larger = np.maximum(share, share.T)
    by_score = np.where(larger > 0, -LOWER_SCORE * np.log(np.maximum(larger, 1e-3)), NO_SCORE)
    species = context.species[known.genes]
    against = odds_against(edge, species) + by_score
    cost = np.where(edge, 1, addition_costs(against))
    support = np.where(edge, 1, _lacking(against, species))
    cause = np.full(edge.shape, Cause.BEST_HIT, np.uint8)
    return Graph(edge, support, np.zeros_like(distance), cost, cause, distance)


def _lacking(against: np.ndarray, species: np.ndarray) -> np.ndarray:
    """Return the support of pairs that a graph lacks. Its silence never makes one impossible."""
    return probability(-np.minimum(against, CALLED)) * (species != species[:, None])


def drawn_graphs(
    known: Known, context: Context, model: Parameters, most: int, seed: int
) -> Iterator[tuple[np.ndarray, Graph | None, int]]:
    """Yield the genes of each part of the group, its graph, and the number of trees drawn.

    A part with just one species has no graph.
    """
    distance = context.distances(known)
    species = context.species[known.genes]
    searched = context.searched[species][:, species]
    hits = found = Hits.among(known, species, searched)
    if context.rank is not None:
        hits = found.with_placed(distance, species, searched)
    for members, leaf, group in context.parts(known.genes, distance, model):
        if (group.species == group.species[0]).all():
            yield known.genes[members], None, 0
            continue
        counts, trees = vote(group, model, most, seed, progress)
        votes, transfer = ((sums / np.float32(trees))[leaf][:, leaf] for sums in counts[:2])
        own = hits.of(members)
        # In tables of best hits only, which give poor trees, every hit counts as a mutual one.
        trusted = own.mutual() if context.searched.any() else own.hit
        order = group.order[leaf][:, leaf] if len(group.order) else group.order
        trusted = trusted & (order >= 0) if len(order) else trusted
        apart = model.apart[species[members]][:, species[members]]
        length = context.residues[known.genes[members]]
        among = distance[members][:, members]
        log_odds = tree_odds(votes, among) + own.log_odds(trusted, among, apart, length)
        support = probability(log_odds)
        if has_transfers(model.rates):  # Then a transfer is no error of the tree, however close.
            support = np.minimum(support, np.maximum(1 - transfer, TREE_DOUBT))
        if context.variants:
            support = with_verdicts(support, context.variants.verdicts(known.genes[members]))
        support *= species[members, None] != species[members]
        edge = support >= EDGE
        hit = own.hit if hits is found else found.hit[members][:, members]
        cause = causes(species[members], *map(np.ascontiguousarray, (edge, hit, among, order)))
        yield (
            known.genes[members],
            Graph(edge, support, transfer, flip_costs(support), cause, among, group.pace[leaf]),
            trees,
        )
