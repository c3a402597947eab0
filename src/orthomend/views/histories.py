"""A history in full: with its losses, and with each speciation that only one side survives."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote, unquote

from orthomend.base.plurals import counted
from orthomend.views.tables import Folder, damaged
from orthomend.views.trees import Node, parse


@dataclass(eq=False)
class Step:
    """``event`` is leaf, speciation, duplication, transfer or loss. A transfer is on its donor."""

    event: str
    branch: str
    arrived: str = ""  # origin or transfer, if its lineage begins here with one
    leaf: str = ""
    support: str = ""
    children: list["Step"] = field(default_factory=list, repr=False)


class Histories:
    def __init__(self, folder: Folder) -> None:
        self._path, path = folder.path / "histories.nwk", folder.path / "species_tree.nwk"
        nodes = parse(path.read_text(encoding="utf-8", errors="replace").strip())
        name = {node: unquote(node.tags.get("N", node.leaf)) for node in nodes}
        if not (nodes and all(name.values())):
            raise damaged(path)
        self.root = name[nodes[0]]
        self.below = {name[node]: [name[child] for child in node.children] for node in nodes}
        self._above = {child: own for own, below in self.below.items() for child in below}

    def each(self, group: str = "") -> Iterator[tuple[str, list[Step]]]:
        """Yield each homolog group, or just one, with a tree for each of its origins."""
        found = False
        with self._path.open(encoding="utf-8", errors="replace") as file:
            for number, line in enumerate(file, 1):
                if not group or line.rstrip().endswith(f":F={group}];"):
                    try:
                        nodes = parse(line.rstrip())
                        name, origins = nodes[0].tags["F"], self._origins(nodes[0])
                    except (LookupError, ValueError):
                        raise damaged(self._path, number) from None
                    found = True
                    yield name, origins
        if not found:
            raise damaged(self._path)

    def _origins(self, root: Node) -> list[Step]:
        origins = [Step("", unquote(root.tags["O"]), "origin")]
        lineages = [(origins[0], root)]
        for top, first in lineages:
            on = self._events_by_branch(first, top.branch)
            todo = [top]
            for step in todo:
                here = on[step.branch]
                for node in (node for node in here if node.children):
                    tags = node.children[-1].tags
                    new = Step("", unquote(tags.get("O") or tags.get("T") or node.tags["N"]))
                    lineages.append((new, node.children[-1]))
                    if "O" in tags:
                        new.arrived = "origin"
                        origins.append(new)
                        continue
                    new.arrived, step.support = "transfer" * ("T" in tags), node.tags["B"]
                    step.event, stays = new.arrived or "duplication", Step("", step.branch)
                    step.children, step = [stays, new], stays
                step.leaf = "".join(node.leaf for node in here)
                step.event = "leaf" if step.leaf else "speciation"
                step.children = [Step("loss", child) for child in self.below[step.branch]]
                todo += [child for child in step.children if child.branch in on]
        return origins

    def _events_by_branch(self, first: Node, top: str) -> dict[str, list[Node]]:
        """Return a lineage's genes and events, the earlier first, for each branch that it is on.

        It goes on through speciations, and through all but the last child of any other node.
        """
        on: dict[str, list[Node]] = defaultdict(list, {top: []})
        nodes = [first]
        for node in nodes:
            speciation = node.tags.get("D") == "N"
            nodes += node.children if speciation else node.children[:-1]
            if not speciation:
                branch = above = unquote(node.tags["N" if node.children else "S"])
                while above not in on:
                    on[above], above = [], self._above[above]
                on[branch].append(node)
        return on


def drawable(group: str, origins: list[Step]) -> list[Node]:
    """Return the history as ``trees`` draws it: nodes with captions, each before its children."""
    root = Node(None, tags={"F": group}, caption=counted(len(origins), "origin"), mark="none")
    nodes, todo = [root], [(root, origin) for origin in reversed(origins)]
    while todo:
        parent, step = todo.pop()
        if step.arrived == "origin":
            parent = _child(parent, nodes, caption=f"origin in {step.branch}", mark="origin")
        node = _child(
            parent, nodes, leaf=step.leaf, tags={"S": quote(step.branch)}, mark=step.event
        )
        node.caption = "" if step.leaf else _caption(step)
        todo += [(node, child) for child in reversed(step.children)]
    return nodes


def _child(parent: Node, nodes: list[Node], **fields: Any) -> Node:
    nodes.append(Node(parent, **fields))
    parent.children.append(nodes[-1])
    return nodes[-1]


def _caption(step: Step) -> str:
    where = f"in {step.branch}"
    if step.event == "transfer":
        where = f"from {step.branch} to {step.children[1].branch}"
    support = f" (support {float(step.support):.2f})" if step.support else ""
    return f"{step.event} {where}{support}"
