"""Placing the nodes of a forest on the species tree, in time and space linear in the genes.

A node lies where its two sides meet, or, if one side came by a transfer or from outside, where the
other lies. So it has few possible places, and the likeliest are kept. Their chances are summed from
the leaves up and shared out from the root down, which gives each event its support.
"""

import math
from typing import NamedTuple

import numpy as np

from orthomend.base.kernels import kernel, kernel_in_place
from orthomend.history.constants import ARRIVAL, PLACES
from orthomend.history.draft import GENE, JOIN, PARALLEL, SERIES, Draft
from orthomend.model.forest import DUPLICATION, ORIGIN, SPECIATION, TRANSFER
from orthomend.model.parameters import Rates
from orthomend.model.species_tree import Ancestry

_WAYS = 5 * PLACES**2


class Chances(NamedTuple):
    """Logarithms of chances, for each branch."""

    descent: np.ndarray  # that a gene gets from the root to here, and to no branch on the side
    all_lost: np.ndarray  # that a gene is lost on every branch directly below
    duplication: np.ndarray
    transfer: np.ndarray  # that a gene here sends a copy to one other branch
    arrival: np.ndarray  # that a further member of a homolog group has its origin here
    origin: np.ndarray  # that the first one has
    mobile: np.ndarray  # bool: an old homolog may arrive even on the branch of its relatives


def log_chances(rates: Rates, parent: np.ndarray) -> Chances:
    width = len(parent)
    lost, kept = np.log(rates.loss), np.log1p(-rates.loss)
    all_lost = np.bincount(parent[:-1], lost[:-1], width)
    descent = np.zeros(width)
    for node in range(width - 2, -1, -1):
        descent[node] = descent[parent[node]] + all_lost[parent[node]] - lost[node] + kept[node]
    return Chances(
        descent,
        all_lost,
        duplication=np.log(2 * rates.duplication),  # Either copy may be the first.
        transfer=np.log(rates.transfer),
        arrival=np.full(width, np.log(ARRIVAL / width)),
        origin=np.log(rates.origin),
        mobile=np.zeros(width, np.bool_),
    )


class Placed(NamedTuple):
    """For each node of a draft."""

    event: np.ndarray  # int8
    branch: np.ndarray  # int32
    support: np.ndarray  # float32: the chance of this event on this branch
    certainty: np.ndarray  # float32: the chance of this branch


class _Table(NamedTuple):
    """A row for each node of one tree, with its places. The first is the one with no transfer."""

    row: np.ndarray  # of each node of the forest
    places: np.ndarray  # how many
    place: np.ndarray
    inside: np.ndarray  # the logarithm of the chance of the node's subtree
    chance: np.ndarray  # of the place, given the whole tree
    chosen: np.ndarray


# The columns of a way in which a node can come about: the event, the node's place, the columns of
# its two children's places in the table, and the child that leaves.
_EVENT, _PLACE, _FIRST, _SECOND, _LEAVER = range(5)


@kernel_in_place
def _ways(
    draft: Draft,
    node: int,
    table: _Table,
    species: Ancestry,
    rates: Chances,
    ways: np.ndarray,
    scores: np.ndarray,
) -> int:
    """List the ways in which a node can come about, with the logarithms of their chances."""
    a, b = table.row[draft.children[node, 0]], table.row[draft.children[node, 1]]
    kind, dated, count = draft.kind[node], draft.place[node], 0
    for i in range(table.places[a]):
        for j in range(table.places[b]):
            p, q = table.place[a, i], table.place[b, j]
            meeting = species.ancestors[p, q]
            for option in range(5 if dated < 0 or kind == JOIN else 1):
                leaver = (option + 1) % 2
                stays, goes = (p, q) if leaver else (q, p)
                if option == 0:
                    stays = meeting if dated < 0 else species.ancestors[meeting, dated]
                    score = rates.descent[p] + rates.descent[q] - 2 * rates.descent[stays]
                    event = SPECIATION if kind == SERIES else DUPLICATION
                    if kind != SERIES:
                        score += rates.duplication[stays]
                    elif p != meeting and q != meeting:
                        score -= rates.all_lost[meeting]
                    else:  # One side fills a gap in the other, which has paid for the losses.
                        score = 0.0
                elif option < 3:
                    source = draft.source[node, 1 - leaver]
                    apart = source >= 0 and species.ancestors[source, goes] not in (source, goes)
                    odds = draft.odds[node, leaver]
                    if (
                        dated >= 0
                        or goes == meeting
                        or odds == 0
                        or (stays == meeting and not apart)
                    ):
                        continue
                    event, score = TRANSFER, rates.transfer[stays] + math.log(odds)
                elif kind == JOIN and (goes != meeting or (dated >= 0 and rates.mobile[goes])):
                    event, score = ORIGIN, rates.arrival[goes]
                else:
                    continue
                ways[count, _EVENT], ways[count, _PLACE], ways[count, _LEAVER] = (
                    event,
                    stays,
                    leaver,
                )
                ways[count, _FIRST], ways[count, _SECOND] = i, j
                scores[count] = score + table.inside[a, i] + table.inside[b, j]
                count += 1
    return count


@kernel_in_place
def _keep(table: _Table, row: int, ways: np.ndarray, scores: np.ndarray, count: int) -> None:
    """Sum the ways by place, and keep the first place and the likeliest others."""
    kept = 0
    for way in range(count):
        place, total = ways[way, _PLACE], scores[way]
        if place < 0:
            continue
        for other in range(way + 1, count):
            if ways[other, _PLACE] == place:
                high, low = max(total, scores[other]), min(total, scores[other])
                total, ways[other, _PLACE] = high + math.log1p(math.exp(low - high)), -1
        column = kept
        if kept == PLACES:
            column = 1
            for other in range(2, kept):
                column = other if table.inside[row, other] < table.inside[row, column] else column
            if total <= table.inside[row, column]:
                continue
        table.place[row, column], table.inside[row, column] = place, total
        kept = max(kept, column + 1)
    table.places[row] = kept


@kernel_in_place
def _decide(
    draft: Draft,
    node: int,
    table: _Table,
    ways: np.ndarray,
    scores: np.ndarray,
    count: int,
    placed: Placed,
) -> None:
    """Hand the chances of a node's places down to its children, and choose its likeliest way."""
    children, row, best = draft.children, table.row[node], -1
    a, b = table.row[children[node, 0]], table.row[children[node, 1]]
    for way in range(count):
        share = 0.0
        for column in range(table.places[row]):
            if table.place[row, column] == ways[way, _PLACE]:
                share = table.chance[row, column] * math.exp(
                    scores[way] - table.inside[row, column]
                )
        scores[way] = share
        table.chance[a, ways[way, _FIRST]] += share
        table.chance[b, ways[way, _SECOND]] += share
        if ways[way, _PLACE] == placed.branch[node] and (best < 0 or share > scores[best]):
            best = way
    table.chosen[a], table.chosen[b] = ways[best, _FIRST], ways[best, _SECOND]
    event, leaver, support = ways[best, _EVENT], ways[best, _LEAVER], 0.0
    what = _FIRST + leaver if event >= TRANSFER else _PLACE
    for way in range(count):
        same = ways[way, _EVENT] == event and ways[way, _LEAVER] == leaver
        support += scores[way] if same and ways[way, what] == ways[best, what] else 0.0
    doubt = draft.support[node] if draft.kind[node] == PARALLEL else 1.0
    placed.event[node], placed.support[node] = event, support * doubt
    if not leaver:
        for two in (children, draft.source):
            two[node, 0], two[node, 1] = two[node, 1], two[node, 0]
        draft.odds[node, 0], draft.odds[node, 1] = draft.odds[node, 1], draft.odds[node, 0]


@kernel
def reconcile(
    draft: Draft, order: np.ndarray, sizes: np.ndarray, species: Ancestry, rates: Chances
) -> Placed:
    """``order`` has some trees' nodes, parents first, and ``sizes`` their numbers of nodes.

    The forest is changed so that a child that leaves is the second. Ties go to the first way.
    """
    nodes, most = len(draft.kind), 0
    for size in sizes:
        most = max(most, size)
    placed = Placed(
        np.zeros(nodes, np.int8),
        np.zeros(nodes, np.int32),
        np.ones(nodes, np.float32),
        np.ones(nodes, np.float32),
    )
    table = _Table(
        np.empty(nodes, np.int32),
        np.empty(most, np.int32),
        np.empty((most, PLACES), np.int32),
        np.empty((most, PLACES)),
        np.empty((most, PLACES)),
        np.empty(most, np.int32),
    )
    ways, scores, start = np.empty((_WAYS, 5), np.int32), np.empty(_WAYS), 0
    for size in sizes:
        for row in range(size - 1, -1, -1):
            node = order[start + row]
            table.row[node] = row
            if draft.kind[node] == GENE:
                table.places[row], table.place[row, 0] = 1, draft.place[node]
                table.inside[row, 0] = 0.0
            else:
                count = _ways(draft, node, table, species, rates, ways, scores)
                _keep(table, row, ways, scores, count)
            for column in range(PLACES):
                table.chance[row, column] = 0.0
        best, total = 0, 0.0
        for column in range(table.places[0]):
            scores[column] = table.inside[0, column] + rates.origin[table.place[0, column]]
            best = column if scores[column] > scores[best] else best
        for column in range(table.places[0]):
            total += math.exp(scores[column] - scores[best])
        for column in range(table.places[0]):
            table.chance[0, column] = math.exp(scores[column] - scores[best]) / total
        table.chosen[0] = best
        for row in range(size):
            node = order[start + row]
            placed.branch[node] = table.place[row, table.chosen[row]]
            placed.certainty[node] = table.chance[row, table.chosen[row]]
            if draft.kind[node] != GENE:
                count = _ways(draft, node, table, species, rates, ways, scores)
                _decide(draft, node, table, ways, scores, count, placed)
        start += size
    return placed
