"""What the study says of some related genes, as a tree over them and as a matrix."""

from dataclasses import replace

import numpy as np

from orthomend.model.forest import Forest
from orthomend.store.study import Study


def pruned(tree: Forest, genes: np.ndarray) -> Forest:
    """Return one tree cut down to some of its genes, without the nodes that no longer branch."""
    wanted = np.isin(tree.gene, genes)
    before = np.append(0, np.cumsum(wanted))
    leads_to_one = before[tree.ends] > before[:-1]
    forks = np.bincount(tree.parent[1:][leads_to_one[1:]], minlength=len(tree)) > 1
    kept = wanted | forks
    length = tree.length.copy()
    if not np.isnan(length[1:]).all():
        for node in np.flatnonzero(leads_to_one & ~kept[tree.parent] & (tree.parent >= 0)).tolist():
            length[node] += length[tree.parent[node]]
    return replace(tree, length=length).regrouped(np.zeros(len(tree), np.int32), kept)


def known_tree(study: Study, genes: np.ndarray) -> Forest:
    """Return the history of genes of one homolog group; from format 1, their family's tree."""
    if study.has_histories:
        return pruned(study.history(study.placement.homolog_group[genes[0]]), genes)
    return pruned(study.gene_tree(study.placement.family[genes[0]]), genes)


def meetings(tree: Forest) -> np.ndarray:
    """Return the node at which every two genes meet, with the genes from left to right."""
    before = np.append(0, np.cumsum(tree.gene >= 0))
    met = np.diag(np.flatnonzero(tree.gene >= 0).astype(np.int32))
    for node, parent in enumerate(tree.parent[1:].tolist(), 1):
        own = slice(before[node], before[tree.ends[node]])
        earlier = slice(before[parent], before[node])
        met[own, earlier] = parent
        met[earlier, own] = parent
    return met
