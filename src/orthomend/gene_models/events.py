"""What the gene models change in the histories: pieces are no copies, and a part is no loss."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from orthomend.model.forest import EVENT, LOSS
from orthomend.model.gene_models import GeneModels
from orthomend.model.species_tree import SpeciesTree


def piece_nodes(children: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """Mark the nodes that have only pieces of one gene below. The genes are the first nodes."""
    below = np.full(len(children) + 1, -1)  # The last entry answers for a child that is -1.
    pieces = np.flatnonzero(np.bincount(whole)[whole] > 1)
    below[pieces] = whole[pieces]
    found = np.zeros(len(children), np.bool_)
    while True:
        first, second = below[children].T
        new = (first >= 0) & (first == second) & ~found
        if not new.any():
            return found
        found |= new
        below[:-1][new] = first[new]


def with_orthogroups(models: GeneModels, group: np.ndarray) -> GeneModels:
    """What no tree has goes with its relative. ``group`` has each gene's, or -1."""
    gene = np.where(models.counted_as >= 0, models.gene, models.relative)
    return replace(models, orthogroup=np.where(gene >= 0, group[gene], np.int32(-1)))


def spare_parts(
    events: np.ndarray,
    parts: GeneModels,
    homolog_group: np.ndarray,
    lineage: np.ndarray,
    tree: SpeciesTree,
) -> np.ndarray:
    """Let the lineage of each part's relative reach the fusion's species, where it seemed lost.

    A loss above several species gives way to those of the branches that have no fusion.
    """
    holders: dict[int, set[int]] = defaultdict(set)
    keys = homolog_group[parts.relative].astype(np.int64) << 32 | lineage[parts.relative]
    for key, species in zip(keys.tolist(), parts.species.tolist(), strict=True):
        while species >= 0 and species not in holders[key]:
            holders[key].add(species)
            species = int(tree.parent[species])
    keys = events["group"].astype(np.int64) << 32 | events["host"]
    rows = np.flatnonzero((events["event"] == LOSS) & np.isin(keys, list(holders)))
    children = tree.children()
    copies = np.ones(len(events), np.int64)
    branches = []
    for row in rows.tolist():
        present = holders[int(keys[row])]
        reached = [int(events["branch"][row])]
        for branch in reached:
            reached += children[branch] if branch in present else []
        lost = [branch for branch in reached if branch not in present]
        copies[row] = len(lost)
        branches += lost
    changed = np.isin(np.repeat(np.arange(len(events)), copies), rows)
    events = np.repeat(events, copies).astype(EVENT)
    events["branch"][changed] = branches
    return events
