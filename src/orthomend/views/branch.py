"""What became of each orthogroup on one branch of the species tree."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orthomend.base.arrays import members
from orthomend.base.errors import InputError
from orthomend.base.plurals import counted, some
from orthomend.formats.cells import inert_list
from orthomend.model.forest import LOSS
from orthomend.store.study import Study
from orthomend.views.descriptions import commonest, group_symbols
from orthomend.views.finding import find_species, species_number
from orthomend.views.tables.groups import with_lone_genes

CHANGES = ("gained", "expanded", "contracted", "lost")
GAINED, EXPANDED, CONTRACTED, LOST = range(4)
HEADER = "orthogroup description before after change support genes symbol"


class Changes(NamedTuple):
    """The arrays but the first have an entry for each group. A gene in no group counts as one."""

    branch: int
    group: np.ndarray  # of each gene
    before: np.ndarray  # its genes at the branch's upper end
    after: np.ndarray
    change: np.ndarray  # an index into CHANGES, or -1
    support: np.ndarray


def find_branch(study: Study, names: tuple[str, ...]) -> int:
    """Return the branch above a node, or above the last common ancestor of several."""
    node_of = {name.casefold(): node for node, name in enumerate(study.branch_names)}
    nodes = []
    for name in names:
        if name.casefold() in node_of and species_number(study, name) is None:
            nodes.append(node_of[name.casefold()])
        else:  # A polyploid has a tip for each subgenome.
            nodes += np.flatnonzero(study.tips.species == _species(study, name)).tolist()
    ancestors = study.species_tree.ancestors()
    branch = nodes[0]
    for node in nodes:
        branch = int(ancestors[branch, node])
    return branch


def _species(study: Study, name: str) -> int:
    try:
        return find_species(study, name)
    except InputError as error:
        remedy = f"{error.remedy.rstrip('.')}. branches.tsv lists the inner nodes too."
        raise InputError(f"there is no species or node {name!r}", remedy, study.path) from None


def changes_on(study: Study, branch: int) -> Changes:
    events = study.events
    group = with_lone_genes(study)
    of_event = study.lineages.labels(group)[study.lineages.of_event]
    step = np.where(events["event"] == LOSS, -1, 1)
    on_the_way = study.species_tree.ancestors()[branch, events["branch"]] == events["branch"]
    here = events["branch"] == branch
    after = np.bincount(of_event, step * on_the_way, group.max() + 1).astype(np.int64)
    before = after - np.bincount(of_event, step * here, len(after)).astype(np.int64)
    kinds = [before == after, before == 0, after == 0, after > before]
    change = np.select(kinds, [-1, GAINED, LOST, EXPANDED], CONTRACTED)
    support = np.zeros(len(after))
    for number, rows in members(np.where(here & (change[of_event] >= 0), of_event, -1)):
        least = before[number] if change[number] == LOST else 1
        towards = step[rows] * np.sign(after[number] - before[number])
        support[number] = _chance_of_net(towards, events["support"][rows], least)
    return Changes(branch, group, before, after, change, support)


def _chance_of_net(steps: np.ndarray, supports: np.ndarray, least: int) -> float:
    """Return the chance that the true ones among some steps of 1 and -1 reach ``least``."""
    chances = np.ones(1)
    for step, support in zip(steps.tolist(), supports.tolist(), strict=True):
        chances = np.convolve(chances, [1 - support, support][::step])
    return float(chances[np.sum(steps < 0) + least :].sum())


def change_lines(study: Study, changes: Changes) -> Iterator[str]:
    """Yield the table: gains first, and within each kind the largest and surest changes."""
    genes = study.genes_by_tip
    tree = study.species_tree
    descriptions = inert_list(commonest(genes.descriptions, changes.group)[0])
    symbols = inert_list(group_symbols(genes, changes.group))
    clades = tree.clades()
    named = study.placement.any_group().max()
    members_of = dict(members(np.where(changes.change[changes.group] >= 0, changes.group, -1)))
    size = np.abs(changes.after - changes.before)
    order = np.lexsort((-np.round(changes.support, 3), -size, changes.change))
    yield HEADER.replace(" ", "\t") + "\n"
    for number in order[changes.change[order] >= 0].tolist():
        node = changes.branch if changes.after[number] else tree.parent[changes.branch]
        own = members_of[number]
        listed = study.leaves.take(own[clades[node][genes.species[own]]]).to_pylist()
        cells = (
            study.orthogroup_name(number) if number <= named else "",
            descriptions[number],
            changes.before[number],
            changes.after[number],
            CHANGES[changes.change[number]],
            f"{changes.support[number]:.3f}",
            ", ".join(listed),
            symbols[number],
        )
        yield "\t".join(map(str, cells)) + "\n"


def summary_lines(study: Study, changes: Changes) -> list[str]:
    clade = np.flatnonzero(study.species_tree.clades()[changes.branch])
    labels = some([study.tips.labels[species] for species in clade])
    counts = np.bincount(changes.change + 1, minlength=len(CHANGES) + 1)[1:]
    lines = [
        f"The branch {study.branch_names[changes.branch]} leads to {labels}.",
        f"It went from {counted(changes.before.sum(), 'gene')} to {changes.after.sum():,}. Groups: "
        + ", ".join(f"{count:,} {name}" for count, name in zip(counts, CHANGES, strict=True))
        + ".",
    ]
    if changes.branch == len(study.branch_names) - 1:
        lines.append("This is the root, so all that the species' ancestor had counts as gained.")
    if doubtful := np.sum((changes.change >= 0) & (np.round(changes.support, 3) < 0.5)):
        lines.append(f"{doubtful:,} of these changes have a support under 0.5.")
    return lines
