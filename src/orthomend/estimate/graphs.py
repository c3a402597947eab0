"""A group's estimated graph, with the cost of flipping each pair."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orthomend.base.messages import progress
from orthomend.estimate.causes import causes
from orthomend.model.calls import Cause
from orthomend.model.groups import Known
from orthomend.model.parameters import Parameters
from orthomend.phylo.calling import backing
from orthomend.phylo.constants import EDGE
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


def given_graph(known: Known) -> Graph:
    """Removing another tool's call costs its weight, and adding one the family's median."""
    edge = known.matrix(known.edge, False)
    cost = known.matrix(known.value, float(np.median(known.value)))
    cause = np.full(edge.shape, Cause.GIVEN, np.uint8)
    return Graph(edge, edge, np.zeros_like(cost), cost, cause, np.full_like(cost, np.nan))


def best_hit_graph(known: Known, context: Context) -> Graph:
    edge, distance = known.matrix(known.edge, False), context.distances(known)
    cause = np.full(edge.shape, Cause.BEST_HIT, np.uint8)
    return Graph(edge, edge, np.zeros_like(distance), np.ones_like(distance), cause, distance)


def drawn_graphs(
    known: Known, context: Context, model: Parameters, most: int, seed: int
) -> Iterator[tuple[np.ndarray, Graph | None, int]]:
    """Yield the genes of each part of the group, its graph, and the number of trees drawn.

    A part with just one species has no graph.
    """
    distance = context.distances(known)
    hits = known.matrix(np.ones(len(known.a), np.bool_), False)
    for members, leaf, group in context.parts(known.genes, distance, model):
        if (group.species == group.species[0]).all():
            yield known.genes[members], None, 0
            continue
        counts, trees = vote(group, model, most, seed, progress)
        support, transfer = counts.votes / np.float32(trees), counts.transfers / np.float32(trees)
        backed, support, transfer = (
            matrix[leaf][:, leaf] for matrix in (backing(group, support), support, transfer)
        )
        if has_transfers(model.rates):  # Then a transfer is no error of the tree, however close.
            support, backed = np.minimum(support, 1 - transfer), np.minimum(backed, 1 - transfer)
        hit = hits[members][:, members]
        if not context.searched.any():  # Best hits alone give poor trees, so they vote too.
            backed += hit / np.float32(4)
        # The margins are odd numbers, so that no flip is free and sums are exact.
        margin = 2 * np.floor((np.clip(backed, 0, 0.99) - EDGE) * 20) + 1
        among = distance[members][:, members]
        order = group.order[leaf][:, leaf] if len(group.order) else group.order
        matrices = map(np.ascontiguousarray, (margin > 0, hit, among, order))
        cause = causes(group.species[leaf], *matrices)
        graph = Graph(margin > 0, np.clip(support, 0, 1), transfer, abs(margin), cause, among)
        yield known.genes[members], graph, trees
