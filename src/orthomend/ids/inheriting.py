"""Giving a new study the ids of an old one."""

from typing import NamedTuple

import numpy as np

from orthomend.base.errors import InputError
from orthomend.base.plurals import counted
from orthomend.ids.genes import same_genes, same_tips
from orthomend.ids.groups import follow_groups
from orthomend.ids.nodes import Ancestors, follow_nodes, root_has_moved
from orthomend.model.ids import MERGED, NODE, ORTHOGROUP, SPECIFIC_GROUP, SPLIT, Ids
from orthomend.store.species_tree import side_text
from orthomend.store.study import Study


class Inheritance(NamedTuple):
    ids: Ids
    changes: np.ndarray  # CHANGE records, by kind, old id and new id; those with no old id last
    warnings: list[str]


def inherit(old: Study, new: Study) -> Inheritance:
    """A group that continues none gets a number above all that its forerunners ever gave out."""
    now = same_genes(old, new)
    if (now < 0).all():
        cause = "these results share no gene with this run, by species and id or by sequence"
        raise InputError(cause, "Give --ids-from an earlier run of the same study.", old.path)
    before, after = same_tips(old.tips, new.tips, now)
    ancestors = Ancestors(old.species_tree, before), Ancestors(new.species_tree, after)
    ledger = old.ledger()
    fresh = new.ledger()
    issued = ledger.issued.copy()
    numbers = []
    changes = []
    for kind in range(len(issued)):
        old_ids = ledger.of_kind(kind)
        if kind == NODE:
            source, own = follow_nodes(*ancestors)
        else:
            source, own = follow_groups(old.groups_of(kind), new.groups_of(kind), now, old_ids)
        ids = np.append(old_ids, -1).astype(np.int32)[source]
        unnamed = np.flatnonzero(source < 0)
        ids[unnamed[np.argsort(fresh.of_kind(kind)[unnamed])]] = issued[kind] + np.arange(
            len(unnamed)
        )
        issued[kind] += len(unnamed)
        own["kind"] = kind
        if kind == ORTHOGROUP:
            own["kind"][_is_specific(old, own["old"]) & _is_specific(new, own["new"])] = (
                SPECIFIC_GROUP
            )
        own["old"] = np.append(old_ids, -1)[own["old"]]
        own["new"] = np.append(ids, -1)[own["new"]]
        numbers.append(ids)
        changes.append(own)
    rows = np.concatenate(changes)
    rows = rows[np.lexsort((rows["new"], rows["old"], rows["old"] < 0, rows["kind"]))]
    return Inheritance(Ids(issued, *numbers), rows, _root_warnings(old, new, *ancestors, rows))


def _is_specific(study: Study, rows: np.ndarray) -> np.ndarray:
    return (rows < 0) | (rows > study.placement.orthogroup.max())


def _root_warnings(
    old: Study, new: Study, before: Ancestors, after: Ancestors, changes: np.ndarray
) -> list[str]:
    if min(before.top, after.top) < 0:
        return []
    if root_has_moved(before, after):
        effect = (
            "has moved, so a duplication that is now above it splits an orthogroup, and one that "
            "is now below it merges two. To keep the old root, name one side with --outgroup."
        )
    elif before.is_root() and not after.is_root():
        effect = (
            "is now an older ancestor, so groups that a duplication between the two roots parted "
            f"are now one. In hogs.tsv, the level {old.branch_names[-1]} still has the groups of "
            "the old root."
        )
    elif after.is_root() and not before.is_root():
        effect = "is now a younger ancestor, so a duplication between the two roots parts a group."
    else:
        return []
    own = changes[changes["kind"] == ORTHOGROUP]
    merged, split = (len(np.unique(own["old"][own["change"] == way])) for way in (MERGED, SPLIT))
    then, now = (side_text(study.species_tree, study.tips.names) for study in (old, new))
    return [
        f"The root of the species tree set apart {then}, and now sets apart {now}. An orthogroup "
        f"descends from one gene at the root. The root {effect} In all, "
        f"{counted(merged, 'orthogroup')} merged and {split:,} split; changes.tsv lists them."
    ]
