"""A history in full: with its losses, and with each speciation that only one side survives."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from orthomend.model.forest import LEAF, LOSS, ORIGIN, PIECES, SPECIATION, Forest
from orthomend.model.gene_models import GeneModels
from orthomend.model.species_tree import SpeciesTree


class _Step(NamedTuple):
    """A lineage on a branch, after some of its events there."""

    parent: int
    branch: int
    on: dict[int, list[int]]  # the lineage's genes and events, for each branch that it is on
    done: int = 0
    arrival: int = -1


def _down_to(species: int, on: dict[int, list[int]], above: list[int]) -> list[int]:
    """Return the branches that a lineage must be on to reach a species, or none if it cannot."""
    path = []
    while species not in on:
        if species < 0:
            return []
        path.append(species)
        species = above[species]
    return path


def unfolded(history: Forest, tree: SpeciesTree, models: GeneModels | None = None) -> Forest:
    """Return a tree for each origin of one history.

    With ``models``, the longest piece of a gene is shown for all, and a fusion also ends the
    lineage of each of its other parts.
    """
    models = models or GeneModels.of()
    shorter = models.gene[(models.counted_as >= 0) & (models.counted_as != models.gene)]
    pieces = set(shorter.tolist()) if PIECES in history.note else set()
    others = np.flatnonzero((models.gene >= 0) & (models.counted_as < 0))
    parts = others[np.isin(models.relative[others], history.gene)].tolist()
    genes = history.gene.tolist()
    supports = history.support.tolist()
    below, above = tree.children(), tree.parent.tolist()
    event, branch, arrival = (c.tolist() for c in (history.event, history.branch, history.arrival))
    for node in np.flatnonzero(history.note == PIECES).tolist():
        event[node] = SPECIATION

    def lineage(first: int, top: int, parent: int) -> _Step:
        """It goes on through speciations, and through all but the last child of any other node."""
        on: dict[int, list[int]] = defaultdict(list, {top: []})
        nodes = [first]
        for node in nodes:
            nodes += history.children(node)[: None if event[node] == SPECIATION else -1]
            if event[node] == ORIGIN:
                origins.append(history.children(node)[-1])
            elif event[node] != SPECIATION and genes[node] not in pieces:
                passed = branch[node]
                while passed not in on:
                    on[passed] = []
                    passed = above[passed]
                on[branch[node]].append(node)
        for row in parts:
            path = _down_to(int(models.species[row]), on, above)
            if path and any(genes[node] == models.relative[row] for node in nodes):
                on.update({passed: [] for passed in path})
                on[path[0]].append(len(event))
                event.append(LEAF)
                genes.append(int(models.gene[row]))
                supports.append(1.0)
        for own in on.values():
            own.sort(key=lambda node: event[node] == LEAF)
        return _Step(parent, top, on, arrival=arrival[first])

    rows: list[tuple[int, int, int, int, int, float]] = []
    origins = [0]
    for origin in origins:
        waiting = [lineage(origin, arrival[origin], -1)]
        while waiting:
            step, row = waiting.pop(), len(rows)
            gene, support = -1, 1.0
            if step.branch not in step.on:
                kind = LOSS
            elif step.done == len(step.on[step.branch]):
                kind = SPECIATION
                waiting += [_Step(row, child, step.on) for child in reversed(below[step.branch])]
            else:
                node = step.on[step.branch][step.done]
                kind, gene, support = event[node], genes[node], supports[node]
                if kind != LEAF:
                    new = history.children(node)[-1]
                    waiting.append(
                        lineage(new, step.branch if arrival[new] < 0 else arrival[new], row)
                    )
                    waiting.append(_Step(row, step.branch, step.on, step.done + 1))
            rows.append((step.parent, gene, kind, step.branch, step.arrival, support))
    parent, *columns = zip(*rows, strict=True)
    names = "gene", "event", "branch", "arrival", "support"
    return Forest.of(parent, **dict(zip(names, columns, strict=True)))
