"""CAFE 5's input: gene counts, and a rooted, binary, ultrametric tree."""

from dataclasses import replace

import numpy as np

from orthomend.alignment import dating
from orthomend.alignment.builders import find_builder
from orthomend.alignment.columns import GAP
from orthomend.base.arrays import members, scattered
from orthomend.base.errors import InputError
from orthomend.base.plurals import counted, some
from orthomend.formats.cells import inert_list
from orthomend.model.species_tree import SpeciesTree
from orthomend.store.study import Study
from orthomend.views.descriptions import commonest
from orthomend.views.exports.concatenation import blocks
from orthomend.views.exports.output import Output
from orthomend.views.exports.species import NO_SPECIFIC_GROUPS, plain_names, plain_newick
from orthomend.views.tables.groups import count_cells, group_ids, group_sizes

_RELATIVE_AGE = 100.0
_SHORTEST_SHARE = 1e-4  # of the root's age
# CAFE cuts lengths down to three decimals and fails on 0, so this is its least, safely rounded up.
_SHORTEST = 0.0011
# The lengths are fitted to so many residues in all, within these bounds on the columns.
_RESIDUES = 500_000
_COLUMNS = (3_000, 20_000)
_NO_LENGTH = 1e-5  # substitutions per site: under a fifth of one in the most columns


def write(study: Study, output: Output, root_age: float | None = None, cores: int = 1) -> None:
    names = plain_names(study.tips.names, output)
    tree = dating.binary(study.species_tree, len(names))
    age = root_age or _RELATIVE_AGE
    levels = dating.levels(tree)[-1]
    shortest = max(_SHORTEST, age * min(_SHORTEST_SHARE, 1 / levels))
    if age < _SHORTEST * levels:
        cause = f"a root's age of {age:g} leaves some branches under CAFE's least length, 0.001"
        raise InputError(cause, "Give --root-age in a smaller unit, such as thousands of years.")
    _write_counts(study, output, names)
    if len(tree.parent) > len(study.species_tree.parent):
        output.notes.append("The species tree's polytomies were resolved in an arbitrary order.")
    if root_age is None:
        output.notes.append(
            f"Time is relative, with the root at {_RELATIVE_AGE:g}. --root-age sets its real age."
        )
    if study.settings["species_tree"] and dating.is_dated(tree):
        output.notes.append("The given species tree is dated, and keeps its proportions.")
    elif len(names) > 2:
        tree = _measured(study, output, tree, names, cores)
    dated = dating.dated(replace(tree, length=np.nan_to_num(tree.length)), age, shortest)
    output.add("tree.nwk", _newick(dated, names))
    if held := np.flatnonzero(dated.length[:-1] < 1.001 * shortest).tolist():
        output.notes.append(
            f"Warning: {counted(len(held), 'branch', 'branches')} would have had next to no time, "
            f"and got the least length, {shortest:g}. CAFE takes any change there for a very fast "
            f"one: {_branches(tree, held, names)}."
        )


def _write_counts(study: Study, output: Output, names: list[str]) -> None:
    group = study.placement.any_group()
    described = inert_list(commonest(study.genes.descriptions, group)[0])
    if study.run["format_version"] == 1:
        output.notes.append(NO_SPECIFIC_GROUPS)
    output.add("counts.tsv", "\t".join(["Desc", "Family ID", *names]) + "\n")
    for number, ids in group_ids(study, np.where(study.counted, group, -1), by_tip=True):
        cells = (
            described[number] or "(null)",
            study.orthogroup_name(number),
            count_cells(ids, len(names)),
        )
        output.add("counts.tsv", "\t".join(cells) + "\n")


def _measured(
    study: Study, output: Output, tree: SpeciesTree, names: list[str], cores: int
) -> SpeciesTree:
    """Return the tree in substitutions, or else with the best lengths that there are."""
    try:
        builder = find_builder("fasttree", "iqtree")
        groups, rows = _sample(study, cores)
        tree = dating.in_substitutions(tree, rows, builder)
    except InputError as error:
        output.notes.append(f"Warning: substitutions could not be counted: {error.cause}.")
        if np.isnan(tree.length[:-1]).any() or not tree.length[:-1].any():
            output.notes.append("The species tree has no branch lengths, so all counted as equal.")
            return replace(tree, length=np.ones(len(tree.parent)))
        output.notes.append("The dates follow the lengths in species_tree.nwk.")
        return tree
    output.add("substitutions.nwk", _newick(tree, names))
    output.notes.append(
        f"The dates follow the lengths in substitutions.nwk, which {builder.name} fitted to "
        f"{rows.shape[1]:,} columns of {counted(groups, 'orthogroup')}."
    )
    if empty := np.flatnonzero(tree.length[:-1] < _NO_LENGTH).tolist():
        output.notes.append(
            f"Warning: the proteins give no length to {counted(len(empty), 'branch', 'branches')}, "
            f"so their dates are arbitrary: {_branches(tree, empty, names)}."
        )
    return tree


def _sample(study: Study, cores: int) -> tuple[int, np.ndarray]:
    """Align an even sample of the orthogroups with most species. Return their number and rows."""
    groups = list(members(study.placement.orthogroup))
    present = group_sizes(study, study.placement.orthogroup, by_tip=True)[1]
    order = scattered(len(groups))
    order = order[np.argsort(-present[order], kind="stable")]
    found = [np.empty((len(study.tips.names), 0), np.uint8)]
    wanted = np.clip(_RESIDUES // len(found[0]), *_COLUMNS)
    columns = 0
    for block in blocks(study, (groups[number] for number in order), cores):
        found.append(block.rows)
        if (columns := columns + block.rows.shape[1]) >= wanted:
            break
    rows = np.hstack(found)
    for species in np.flatnonzero((rows == GAP).all(axis=1)):
        raise InputError(f"{study.tips.names[species]} is in no aligned orthogroup")
    return len(found) - 1, rows


def _newick(tree: SpeciesTree, names: list[str]) -> str:
    return plain_newick(tree, lambda node: names[node] if node < len(names) else "")


def _branches(tree: SpeciesTree, nodes: list[int], names: list[str]) -> str:
    """Name branches by species, since those that resolve a polytomy have no name of their own."""
    clades = tree.clades()
    children = tree.children()
    texts = []
    for node in nodes:
        sides = [names[clades[child].argmax()] for child in children[node]]
        texts.append(f"the ancestor of {' and '.join(sides)}" if sides else names[node])
    return some(texts)
