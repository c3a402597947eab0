"""The page's tables of families: their trees, and the calls on their pairs."""

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.model.forest import SPECIATION, TRANSFER, Forest
from orthomend.store.study import Study
from orthomend.views.report.genes import Rows
from orthomend.views.report.packing import Column, Steps, Table, rounded

# A pair's number is its support in thousandths, plus these. It is 0 if neither holds.
_ESTIMATED, _ORTHOLOGS = 1 << 10, 1 << 11
_PAIRS = 1 << 20  # that are coded at once


def node_columns(forest: Forest) -> dict[str, Column]:
    """Return what gene trees and histories both tell of a node. A speciation needs no branch."""
    below = np.flatnonzero(forest.parent >= 0)
    sent = below[forest.event[forest.parent[below]] == TRANSFER]
    recipient = np.full(len(forest), -1, np.int32)
    np.maximum.at(recipient, forest.parent[sent], forest.arrival[sent])
    return {
        "children": np.bincount(forest.parent[below], minlength=len(forest)),
        "event": forest.event,
        "branch": np.where(forest.event > SPECIATION, forest.branch, -1),
        "recipient": recipient,
        "support": rounded(forest.support, 2),
        "note": forest.note,
    }


def family_tables(study: Study, rows: Rows) -> dict[str, Table]:
    trees = study.trees
    families = study.families
    family = study.placement.family
    leaves = trees.genes()
    sizes = np.bincount(family[leaves])
    first_leaf = offsets(sizes)[:-1]
    modules = np.bincount(family[(family >= 0) & (study.placement.stand_in < 0)])
    first_pair = offsets(modules * (modules - 1) // 2)
    columns: dict[str, Column] = {
        "history": study.placement.homolog_group[leaves[first_leaf]],
        "firstNode": Steps(trees.start[:-1]),
        "nodes": np.diff(trees.start),
        "firstLeaf": Steps(first_leaf),
        "genes": sizes,
        "firstPair": Steps(first_pair[:-1]),
        "modules": modules,
        "added": families.added,
        "removed": families.removed,
        "optimal": families.optimal,
        "contradicts": families.contradicts,
    }
    length = np.nan_to_num(np.rint(10_000 * trees.length), nan=-1).astype(np.int32)
    return {
        "families": Table(columns),
        "treeNodes": Table(node_columns(trees) | {"proved": trees.proved, "length": length}),
        "leaves": Table({"gene": Steps(rows.of[leaves])}),
        "pairs": Table({"call": _calls(study, first_pair)}),
    }


def _calls(study: Study, first_pair: np.ndarray) -> np.ndarray:
    """Return a number for each pair of a family's stand-ins, in the order of its calls."""
    coded = np.empty(first_pair[-1], np.int16)
    paired = np.flatnonzero(np.diff(first_pair))
    batches = np.split(paired, np.flatnonzero(np.diff(first_pair[paired] // _PAIRS)) + 1)
    for batch in filter(len, batches):
        calls = [study.calls(family) for family in batch.tolist()]
        edge = np.concatenate([own.edge for own in calls])
        ortholog = np.concatenate([own.ortholog for own in calls])
        support = rounded(np.concatenate([own.support for own in calls]), 3)
        state = edge * np.int16(_ESTIMATED) + ortholog * np.int16(_ORTHOLOGS)
        coded[first_pair[batch[0]] : first_pair[batch[-1] + 1]] = state + support * (state > 0)
    return coded
