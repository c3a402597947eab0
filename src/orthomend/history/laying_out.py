"""The reconciled draft as forests. The gene trees and the histories take their events from it."""

from dataclasses import replace

import numpy as np

from orthomend.history.draft import GENE, SERIES, Draft, walk
from orthomend.history.reconcile import Placed
from orthomend.model.forest import DUPLICATION, SPECIATION, TRANSFER, Forest


def histories_from(
    draft: Draft, roots: np.ndarray, placed: Placed, branch: np.ndarray, note: np.ndarray
) -> Forest:
    """``branch`` is that of ``placed``, but has each transfer's donor."""
    order = walk(draft.children, roots)
    above = np.full(len(branch), -1, np.int32)
    inner = order[draft.kind[order] != GENE]
    above[draft.children[inner]] = inner[:, None]
    # A transfer between orthologs gets a node of its own, just before the child that leaves.
    senders = inner[(draft.kind[inner] == SERIES) & (placed.event[inner] == TRANSFER)]
    leavers = draft.children[senders, 1]
    rows = np.ones(len(branch), np.int8)
    rows[leavers] = 2
    row = np.full(len(branch) + 1, -1, np.int32)  # The last entry answers for a root's parent.
    row[order] = np.cumsum(rows[order]) - 1
    node = np.repeat(order, rows[order])
    node[row[leavers] - 1] = senders
    parent, arrival = row[above[node]], _arrivals(draft, roots, placed)[node]
    parent[row[leavers] - 1] = row[senders]
    parent[row[leavers]] = row[leavers] - 1
    arrival[row[leavers] - 1] = -1
    event = placed.event[node]
    event[row[senders]] = SPECIATION
    return Forest.of(
        parent,
        gene=np.where(draft.kind[node] == GENE, node, -1),
        event=event,
        branch=branch[node],
        arrival=arrival,
        support=placed.support[node],
        note=note[node],
    )


def reconciled_trees(
    trees: Forest, node: np.ndarray, draft: Draft, placed: Placed, branch: np.ndarray
) -> Forest:
    """Give the gene trees their events. ``node`` says what each of their nodes is in the draft.

    Without distances, a node that the cotree lacks is kept only if it tells an event or a place.
    """
    parallel = trees.event == DUPLICATION
    event = np.where(parallel, placed.event[node], trees.event)
    branch = np.where(parallel, branch[node], trees.branch)
    sent = (trees.parent >= 0) & (event[trees.parent] == TRANSFER)
    arrival = np.where(sent, _arrivals(draft, node[:0], placed)[node], np.int32(-1))
    trees = replace(trees, event=event, branch=branch, arrival=arrival)
    tells = (event != event[trees.parent]) | (event == TRANSFER)
    tells |= ~parallel & (branch != branch[trees.parent])
    return trees.regrouped(trees.tree_numbers(), trees.proved | tells | ~np.isnan(trees.length))


def _arrivals(draft: Draft, roots: np.ndarray, placed: Placed) -> np.ndarray:
    arrival = np.full(len(placed.branch), -1, np.int32)
    moved = np.append(roots, draft.children[placed.event >= TRANSFER, 1])
    arrival[moved] = placed.branch[moved]
    return arrival
