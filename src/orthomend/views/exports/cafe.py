"""CAFE 5's input: gene counts, and a rooted, binary, ultrametric tree."""

from dataclasses import replace

import numpy as np

from orthomend.formats.cells import inert_list
from orthomend.model.species_tree import SpeciesTree
from orthomend.store.layout import orthogroup_name
from orthomend.store.study import Study
from orthomend.views.descriptions import commonest
from orthomend.views.exports.output import Output
from orthomend.views.exports.species import NO_SPECIFIC_GROUPS, plain_names, plain_newick
from orthomend.views.tables.groups import count_cells, group_ids

_RELATIVE_AGE = 100.0
_SHORTEST = 1e-4  # of the root's age: CAFE refuses a branch of no length


def write(study: Study, output: Output, root_age: float | None = None) -> None:
    names, group = plain_names(study.tips.names, output), study.placement.any_group()
    described, _ = commonest(study.genes.descriptions, group)
    described = inert_list(described)
    if study.run["format_version"] == 1:
        output.notes.append(NO_SPECIFIC_GROUPS)
    output.add("counts.tsv", "\t".join(["Desc", "Family ID", *names]) + "\n")
    for number, ids in group_ids(study, group, by_tip=True):
        cells = described[number] or "(null)", orthogroup_name(number), count_cells(ids, len(names))
        output.add("counts.tsv", "\t".join(cells) + "\n")
    tree = study.species_tree
    if np.isnan(tree.length[:-1]).any() or not tree.length[:-1].any():
        output.notes.append("The species tree has no branch lengths, so all counted as equal.")
        tree = replace(tree, length=np.ones(len(tree.parent)))
    if len(tree.parent) < 2 * len(names) - 1:
        output.notes.append("The species tree's polytomies were resolved, by very short branches.")
    if root_age is None:
        output.notes.append(
            f"Time is relative, with the root at {_RELATIVE_AGE:g}. --root-age sets its real age."
        )
    dated = _dated(_binary(tree, len(names)), root_age or _RELATIVE_AGE)
    output.add("tree.nwk", plain_newick(dated, lambda n: names[n] if n < len(names) else ""))


def _binary(tree: SpeciesTree, species: int) -> SpeciesTree:
    parent, length = [-1] * species, tree.length[:species].tolist()
    number = list(range(species))
    for node, children in enumerate(tree.children()[species:], species):
        waiting = [number[child] for child in children]
        while len(waiting) > 1:
            parent[waiting.pop(0)] = parent[waiting.pop(0)] = len(parent)
            waiting.append(len(parent))
            parent.append(-1)
            length.append(0.0)
        number.append(waiting[0])
        length[-1] = tree.length[node]
    return SpeciesTree(np.array(parent), np.array(length))


def _dated(tree: SpeciesTree, root_age: float) -> SpeciesTree:
    """Set the lengths to times. A node divides its parent's age as its own branch divides the mean
    path from that parent to its species. So a tree that is ultrametric keeps its proportions.
    """
    parent, length = tree.parent, tree.length
    size, (path, levels) = tree.clades().sum(axis=1), np.zeros((2, len(parent)))
    for node, above in enumerate(parent[:-1].tolist()):
        path[above] += (path[node] + length[node]) * size[node] / size[above]
        levels[above] = max(levels[above], levels[node] + 1)
    shortest, age = root_age * min(_SHORTEST, 1 / levels[-1]), np.full(len(parent), root_age)
    for node in range(len(parent) - 2, -1, -1):
        share, older = path[node] and path[node] / (path[node] + length[node]), age[parent[node]]
        age[node] = min(max(share * older, shortest * levels[node]), older - shortest)
    return SpeciesTree(parent, age[parent] - age)
