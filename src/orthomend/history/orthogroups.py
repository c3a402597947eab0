"""Orthogroups: what descends from one gene of all species' ancestor, or one later origin."""

import numpy as np

from orthomend.base.arrays import by_size
from orthomend.base.trees import follow, last_children
from orthomend.model.forest import DUPLICATION, ORIGIN, SPECIATION, Forest


def cut_histories(
    histories: Forest, species: np.ndarray, root: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return each gene's orthogroup and its species-specific group, or -1.

    A history is cut at each origin, and at each duplication on the ``root`` branch. Below a
    speciation no cut is made, since it would part orthologs. The pieces with several species are
    orthogroups, and those with several genes of one species are the specific groups.
    """
    nodes = np.arange(len(histories))
    is_root, speciation = histories.parent < 0, histories.event == SPECIATION
    has_orthologs = speciation[follow(np.where(is_root | speciation, nodes, histories.parent))]
    old = (histories.event == DUPLICATION) & (histories.branch == root) & ~has_orthologs
    begins = is_root.copy()
    begins[last_children(histories.parent)[old | (histories.event == ORIGIN)]] = True
    leaves = histories.gene >= 0
    piece = np.full(len(species), len(histories))  # Isoforms share the last entry.
    piece[histories.gene[leaves]] = follow(np.where(begins, nodes, histories.parent))[leaves]
    some_species = np.zeros(len(histories) + 1, species.dtype)
    some_species[piece] = species
    spans = np.bincount(piece, species != some_species[piece])[piece] > 0
    several = (np.bincount(piece)[piece] > 1) & (piece < len(histories))
    orthogroup = by_size(piece, several & spans)
    specific = by_size(piece, several & ~spans)
    return orthogroup, np.where(specific < 0, -1, specific + orthogroup.max() + 1)
