"""A folder with the names and columns of OrthoFinder 2's results."""

from itertools import permutations, product

import numpy as np

from orthomend.base.arrays import members
from orthomend.base.errors import InputError
from orthomend.model.forest import SPECIATION
from orthomend.store.study import Study
from orthomend.views.exports import statistics
from orthomend.views.exports.output import Output
from orthomend.views.exports.species import NO_SPECIFIC_GROUPS, RESERVED, plain_newick
from orthomend.views.finding import chosen_species
from orthomend.views.tables.groups import (
    by_species,
    count_cells,
    group_ids,
    hog_members,
    id_cells,
    with_lone_genes,
)


def write(study: Study, output: Output, species: tuple[str, ...] = ()) -> None:
    """``species`` limits the pairwise tables, which grow with the square of their number.

    Each subgenome of a polyploid is written as a species, as in the species tree.
    """
    genes = study.genes_by_tip
    chosen = chosen_species(study, species)[study.tips.species]
    share = chosen.sum() * (chosen.sum() - 1) / max(len(chosen) * (len(chosen) - 1), 1)
    row = 12 + 2 * genes.ids.nbytes / len(genes.ids)
    if (needed := study.run["counts"]["ortholog_pairs"] * share * row) > output.room():
        cause = f"Orthologues/ would take at least {needed / 1e9:.0f} GB, which the disk lacks"
        raise InputError(cause, "Name the species that you need there, each with --species.")
    if study.run["format_version"] == 1:
        output.notes.append(NO_SPECIFIC_GROUPS)
    _orthogroups(study, output)
    _hierarchy(study, output)
    statistics.write(study, output)
    _orthologues(study, chosen, output)
    tree, leaves = study.species_tree, list(map(_quoted, genes.species_names))
    support = np.full(len(tree.parent), np.nan) if tree.support is None else tree.support
    supports = ["" if np.isnan(value) else f"{value:.2f}" for value in support]
    for name, labels in (("rooted", supports), ("rooted_node_labels", study.branch_names)):
        text = plain_newick(tree, (leaves + labels[len(leaves) :]).__getitem__)
        output.add(f"Species_Tree/SpeciesTree_{name}.txt", text)


def _quoted(name: str) -> str:
    return "'{}'".format(name.replace("'", "''")) if RESERVED.search(name) else name


def _orthogroups(study: Study, output: Output) -> None:
    genes, group = study.genes_by_tip, study.placement.any_group()

    def add(ending: str, text: str) -> None:
        output.add(f"Orthogroups/Orthogroups{ending}", text)

    header, width = "\t".join(["Orthogroup", *genes.species_names]), len(genes.species_names)
    add(".tsv", f"{header}\n")
    add("_UnassignedGenes.tsv", f"{header}\n")
    add(".GeneCount.tsv", f"{header}\tTotal\n")
    add("_SingleCopyOrthologues.txt", "")
    for number, ids in group_ids(study, group, by_tip=True):
        name, listed = study.orthogroup_name(number), [gene for own in ids.values() for gene in own]
        add(".tsv", f"{name}\t{id_cells(ids, width)}\n")
        add(".GeneCount.tsv", f"{name}\t{count_cells(ids, width)}\t{len(listed)}\n")
        add(".txt", f"{name}: {' '.join(listed)}\n")
        if len(listed) == len(ids) == width:
            add("_SingleCopyOrthologues.txt", f"{name}\n")
    for number, ids in group_ids(
        study, np.where(group < 0, with_lone_genes(study), -1), by_tip=True
    ):
        name = study.orthogroup_name(number)
        add("_UnassignedGenes.tsv", f"{name}\t{id_cells(ids, width)}\n")
        add(".txt", f"{name}: {' '.join(ids.popitem()[1])}\n")


def _hierarchy(study: Study, output: Output) -> None:
    """A species-specific group is a hierarchical group at every level above its species."""
    genes, hogs, names = study.genes_by_tip, study.hogs, study.tips.names
    made = dict.fromkeys(study.branch_names[len(names) :], 0)
    files = {level: f"Phylogenetic_Hierarchical_Orthogroups/{level}.tsv" for level in made}

    def add(level: str, group: str, ids: dict[int, list[str]]) -> None:
        cells = id_cells(ids, len(names))
        output.add(files[level], f"{level}.HOG{made[level]:07}\t{group}\t-\t{cells}\n")
        made[level] += 1

    for file in files.values():
        output.add(file, "\t".join(["HOG", "OG", "Gene Tree Parent Clade", *names]) + "\n")
    for span, own, hog, gene in hog_members(study):
        ids, species = genes.ids.take(own).to_pylist(), genes.species[own]
        for number, rows in members(hog):
            places = gene[rows]
            level, group = hogs.level[span][number], hogs.orthogroup[span][number]
            found = by_species(species[places].tolist(), map(ids.__getitem__, places.tolist()))
            add(study.branch_names[level], study.orthogroup_name(group), found)
    for number, found in group_ids(study, study.placement.specific, by_tip=True):
        node = min(found)
        while (node := study.species_tree.parent[node]) >= 0:
            add(study.branch_names[node], study.orthogroup_name(number), found)


def _orthologues(study: Study, chosen: np.ndarray, output: Output) -> None:
    """A row holds the genes of two species on two sides of one speciation."""
    genes, files = study.genes_by_tip, {}
    names = genes.species_names
    safe = [name.replace("%", "%25").replace("/", "%2F") for name in names]
    for a, b in permutations(np.flatnonzero(chosen).tolist(), 2):
        files[a, b] = f"Orthologues/Orthologues_{safe[a]}/{safe[a]}__v__{safe[b]}.tsv"
        if study.tips.species[a] == study.tips.species[b]:
            files[a, b] = f"Homeologues/{safe[a]}__v__{safe[b]}.tsv"
        output.add(files[a, b], f"Orthogroup\t{names[a]}\t{names[b]}\n")
    ids, species = genes.ids.to_pylist(), genes.species.tolist()

    def cells(side: list[int]) -> list[tuple[int, str]]:
        found = by_species(map(species.__getitem__, side), map(ids.__getitem__, side))
        return [(own, ", ".join(sorted(listed))) for own, listed in found.items()]

    trees = study.trees.cotrees()
    for node in np.flatnonzero(trees.event == SPECIATION).tolist():
        below = [trees.genes(child, trees.ends[child]) for child in trees.children(node)]
        group = study.orthogroup_name(study.placement.orthogroup[below[0][0]])
        sides = (cells(side[chosen[genes.species[side]]].tolist()) for side in below)
        for two in permutations(filter(None, sides), 2):
            for (a, left), (b, right) in product(*two):
                output.add(files[a, b], f"{group}\t{left}\t{right}\n")
