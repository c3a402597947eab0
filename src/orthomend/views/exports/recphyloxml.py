"""recPhyloXML (Duchemin et al. 2018): the species tree, and each history with its losses."""

from collections.abc import Iterator

import numpy as np

from orthomend.base.trees import nested, preorder, text_of
from orthomend.formats.tsv import strings
from orthomend.model.forest import DUPLICATION, EVENT_NAMES, LEAF, LOSS, TRANSFER, Forest
from orthomend.store.layout import require_format_2
from orthomend.store.study import Study
from orthomend.views.finding import find_homolog_group
from orthomend.views.orthoxml import attribute
from orthomend.views.unfolding import unfolded


def document(study: Study, family: str = "") -> Iterator[str]:
    """Nothing is indented, since a deep tree would be mostly spaces."""
    require_format_2(study.run, study.path, "histories")
    groups = range(study.placement.homolog_group.max() + 1)
    if family:
        groups = groups[find_homolog_group(study, family) :][:1]
    nodes, parent = study.species_tree.preorder()
    names = [f"<name>{attribute(study.branch_names[node])}</name>\n" for node in nodes]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<recPhylo>\n'
    yield f"<spTree>\n{_phylogeny(parent, names)}</spTree>\n"
    for group in groups:
        tree = unfolded(study.history(group), study.species_tree, study.models_by_tip)
        name = study.homolog_group_name(group)
        yield f"<recGeneTree>\n{_history(study, tree, name)}</recGeneTree>\n"
    yield "</recPhylo>\n"


def _phylogeny(parent: np.ndarray, contents: list[str]) -> str:
    opening = strings([f"<clade>\n{text}" for text in contents])
    clades = text_of(nested(parent, opening, strings(["</clade>\n"] * len(parent))))
    return f'<phylogeny rooted="true">\n{clades.to_pybytes().decode()}</phylogeny>\n'


def _history(study: Study, tree: Forest, group: str) -> str:
    """Several origins part outside the species tree, and come into it one by one."""
    children = [tree.children(node) for node in range(len(tree))]
    tops = tree.start[:-1].tolist()
    while len(tops) > 1:
        children.append([tops.pop(0), tops.pop(0)])
        tops.append(len(children) - 1)
    nodes, parent = preorder(children, tops[0])
    contents, inner = [], 0
    for node in nodes.tolist():
        name, events = f"{group}.{inner}", "<bifurcationOut/>"
        inner += bool(children[node])
        if node < len(tree):
            name, events = _clade(study, tree, node, name)
        contents.append(f"<name>{name}</name>\n<eventsRec>{events}</eventsRec>\n")
    return _phylogeny(parent, contents)


def _clade(study: Study, tree: Forest, node: int, name: str) -> tuple[str, str]:
    event, branch = tree.event[node], attribute(study.branch_names[tree.branch[node]])
    arrival, more = "", f' speciesLocation="{branch}"'
    if tree.arrival[node] >= 0 and (tree.parent[node] >= 0 or tree.count > 1):
        arrival = f'<transferBack destinationSpecies="{branch}"/>'
    if event == LEAF:
        name = attribute(study.leaves[tree.gene[node]].as_py())
        more += f' geneName="{name}"'
    elif event in (DUPLICATION, TRANSFER):
        more += f' confidence="{tree.support[node]:.3f}"'
    element = "branchingOut" if event == TRANSFER else EVENT_NAMES[event]
    return "loss" if event == LOSS else name, f"{arrival}<{element}{more}/>"
