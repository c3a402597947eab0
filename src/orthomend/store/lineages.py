"""Which copy of a gene each event concerns.

A lineage is one copy on its way down the species tree. It begins with an origin, a duplication or a
transfer, has at most one gene in a species, and lies within one orthogroup.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.base.trees import follow, last_children
from orthomend.model.forest import LEAF, LOSS, ORIGIN, PIECES, SPECIATION, TRANSFER, Forest
from orthomend.model.results import Placement
from orthomend.model.species_tree import SpeciesTree


class Lineages(NamedTuple):
    """Lineages are numbered through all homolog groups."""

    of_gene: np.ndarray  # -1 for one that is in no history, such as an isoform
    of_event: np.ndarray  # the lineage that the event begins, or that a loss ends
    host: np.ndarray  # for each event, the lineage that it happened to, or -1

    def labels(self, of_gene: np.ndarray) -> np.ndarray:
        """Return the highest of its genes' labels for each lineage, such as their orthogroup."""
        label = np.full(self.of_event.max() + 2, -1, of_gene.dtype)
        np.maximum.at(label, self.of_gene, of_gene)
        return label[:-1]


def numbered(events: np.ndarray, placement: Placement) -> Lineages:
    begins = events["event"] != LOSS
    first = offsets(np.bincount(events["group"][begins]))
    host = np.where(events["host"] < 0, -1, first[events["group"]] + events["host"])
    of_gene = first[placement.homolog_group] + placement.lineage
    return Lineages(
        np.where((placement.homolog_group < 0) | (placement.lineage < 0), -1, of_gene),
        np.where(begins, np.cumsum(begins) - 1, host),
        host,
    )


def recovered(
    events: np.ndarray,
    orthogroup_of_event: np.ndarray | None,
    histories: Forest,
    placement: Placement,
    species_tree: SpeciesTree,
) -> Lineages:
    """Trace the lineages in histories that were read from text, and find their rows of events.tsv.

    Format 2 names no orthogroups there, so a group's losses on one branch may swap their supports.
    Raises LookupError if the table and the trees disagree.
    """
    nodes = np.arange(len(histories))
    begins = histories.parent < 0
    is_event = (histories.event > SPECIATION) & (histories.note != PIECES)
    begins[last_children(histories.parent)[is_event]] = True
    lineage = (np.cumsum(begins) - 1)[follow(np.where(begins, nodes, histories.parent))]
    of_gene = np.full(len(placement.family), -1)
    of_gene[histories.genes()] = lineage[histories.gene >= 0]
    orthogroup = np.full(begins.sum() + 1, -1)
    if orthogroup_of_event is None:
        orthogroup_of_event = np.full(len(events), -1)
    else:
        orthogroup[of_gene] = placement.any_group()

    waiting = defaultdict(list)
    for *key, own, host in _implied_events(histories, lineage, begins, species_tree):
        waiting[*key, int(orthogroup[own])].append((own, host))
    of_event = np.empty(len(events), np.int64)
    hosts = np.empty(len(events), np.int64)
    for row in np.argsort(events["support"], kind="stable").tolist():
        key = [*events[row].item()[:4], int(orthogroup_of_event[row])]
        of_event[row], hosts[row] = waiting[*key].pop()
    return Lineages(of_gene, of_event, hosts)


def _implied_events(
    histories: Forest, lineage: np.ndarray, begins: np.ndarray, species_tree: SpeciesTree
) -> list[tuple[int, ...]]:
    """Return each event's group, kind, branch, donor, lineage and host, the surest first."""
    above = species_tree.parent.tolist()
    below = species_tree.children()
    group = histories.tree_numbers()
    places = defaultdict(list)
    placed = (histories.event == LEAF) | (histories.event == TRANSFER)
    for own, branch in zip(
        lineage[placed].tolist(), histories.branch[placed].tolist(), strict=True
    ):
        places[own].append(branch)
    firsts = np.flatnonzero(begins)
    found: list[tuple[int, ...]] = []
    for first in firsts[np.argsort(-histories.support[histories.parent[firsts]], kind="stable")]:
        own = int(lineage[first])
        node = histories.parent[first]
        event = ORIGIN if node < 0 else int(histories.event[node])
        top = histories.arrival[first] if histories.arrival[first] >= 0 else histories.branch[node]
        donor = int(histories.branch[node]) if event == TRANSFER else -1
        host = -1 if node < 0 else int(lineage[node])
        found.append((int(group[first]), event, int(top), donor, own, host))
        present = {int(top)}
        for branch in places[own]:
            while branch not in present:
                present.add(branch)
                branch = above[branch]
        lost = [child for branch in present for child in below[branch] if child not in present]
        found += [(int(group[first]), LOSS, branch, -1, own, own) for branch in lost]
    return found
