"""recPhyloXML (Duchemin et al. 2018): the species tree, and each history with its losses."""

from collections.abc import Iterator
from typing import Any

from orthomend.formats.orthoxml import attribute
from orthomend.store.layout import require_format_2
from orthomend.views.histories import Histories, Step
from orthomend.views.tables import Folder

_ELEMENTS = {"transfer": "branchingOut", "outside": "bifurcationOut"}


def document(folder: Folder, family: str = "") -> Iterator[str]:
    """Nothing is indented, since a deep tree would be mostly spaces."""
    require_format_2(folder.run, folder.path, "histories")
    group, histories = folder.homolog_group(family) if family else "", Histories(folder)
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<recPhylo>\n'
    yield '<spTree>\n<phylogeny rooted="true">\n'
    todo: list[str | None] = [histories.root]
    while todo:
        if (name := todo.pop()) is None:
            yield "</clade>\n"
        else:
            yield f"<clade>\n<name>{attribute(name)}</name>\n"
            todo += [None, *reversed(histories.below[name])]
    yield "</phylogeny>\n</spTree>\n"
    for name, origins in histories.each(group):
        clades = "".join(_clades(name, _joined(origins), len(origins) > 1))
        yield f'<recGeneTree>\n<phylogeny rooted="true">\n{clades}</phylogeny>\n</recGeneTree>\n'
    yield "</recPhylo>\n"


def _joined(origins: list[Step]) -> Step:
    """Several origins part outside the species tree, and come into it one by one."""
    while len(origins) > 1:
        twos = (origins[i : i + 2] for i in range(0, len(origins), 2))
        origins = [Step("outside", "", children=two) if two[1:] else two[0] for two in twos]
    return origins[0]


def _clades(group: str, root: Step, from_outside: bool) -> Iterator[str]:
    todo: list[Any] = [root]
    count = 0
    while todo:
        if (step := todo.pop()) is None:
            yield "</clade>\n"
            continue
        branch, events = attribute(step.branch), ""
        if step.arrived == "transfer" or (step.arrived and from_outside):
            events = f'<transferBack destinationSpecies="{branch}"/>'
        name = attribute(step.leaf) or ("loss" if step.event == "loss" else f"{group}.{count}")
        count += bool(step.children)
        more = f' speciesLocation="{branch}"' if branch else ""
        more += f' geneName="{name}"' if step.leaf else ""
        more += f' confidence="{attribute(step.support)}"' if step.support else ""
        events += f"<{_ELEMENTS.get(step.event, step.event)}{more}/>"
        yield f"<clade>\n<name>{name}</name>\n<eventsRec>{events}</eventsRec>\n"
        todo += [None, *reversed(step.children)]
