"""A history in full: with its losses, and with each speciation that only one side survives."""

from collections import defaultdict
from typing import NamedTuple

from orthomend.model.forest import LEAF, LOSS, ORIGIN, SPECIATION, Forest
from orthomend.model.species_tree import SpeciesTree


class _Step(NamedTuple):
    """A lineage on a branch, after some of its events there."""

    parent: int
    branch: int
    on: dict[int, list[int]]  # the lineage's genes and events, for each branch that it is on
    done: int = 0
    arrival: int = -1


def unfolded(history: Forest, tree: SpeciesTree) -> Forest:
    """Return a tree for each origin of one history."""
    below, above = tree.children(), tree.parent.tolist()
    event, branch, arrival = (c.tolist() for c in (history.event, history.branch, history.arrival))

    def lineage(first: int, top: int, parent: int) -> _Step:
        """It goes on through speciations, and through all but the last child of any other node."""
        on: dict[int, list[int]] = defaultdict(list, {top: []})
        nodes = [first]
        for node in nodes:
            nodes += history.children(node)[: None if event[node] == SPECIATION else -1]
            if event[node] == ORIGIN:
                origins.append(history.children(node)[-1])
            elif event[node] != SPECIATION:
                passed = branch[node]
                while passed not in on:
                    on[passed] = []
                    passed = above[passed]
                on[branch[node]].append(node)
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
                kind, gene, support = event[node], history.gene[node], history.support[node]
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
