"""A folder with the names and columns of OrthoFinder 2's results."""

from itertools import groupby, permutations, product
from operator import itemgetter

import numpy as np

from orthomend.base.errors import InputError
from orthomend.store.layout import orthogroup_name
from orthomend.views.exports.output import Output
from orthomend.views.exports.species import RESERVED, newick, species_tree
from orthomend.views.groups import by_species, count_cells, id_cells
from orthomend.views.stored_genes import NO_SPECIFIC_GROUPS, StoredGenes
from orthomend.views.tables import Folder, damaged, rows
from orthomend.views.trees import Node, parse


def write(folder: Folder, output: Output, species: tuple[str, ...] = ()) -> None:
    """``species`` limits the pairwise tables, which grow with the square of their number."""
    genes = StoredGenes(folder.path)
    chosen, tree = genes.chosen(species), species_tree(folder, genes.species_names)
    share = chosen.sum() * (chosen.sum() - 1) / max(len(chosen) * (len(chosen) - 1), 1)
    row = 12 + 2 * genes.ids.nbytes / len(genes.ids)
    if (needed := folder.run["counts"]["ortholog_pairs"] * share * row) > output.room():
        cause = f"Orthologues/ would take at least {needed / 1e9:.0f} GB, which the disk lacks"
        raise InputError(cause, "Name the species that you need there, each with --species.")
    if folder.run["format_version"] == 1:
        output.notes.append(NO_SPECIFIC_GROUPS)
    _orthogroups(genes, output)
    _hierarchy(folder, genes, tree, output)
    _orthologues(folder, genes, chosen, output)
    for name, tag in (("SpeciesTree_rooted", "B"), ("SpeciesTree_rooted_node_labels", "N")):
        labels = {node: _quoted(node.leaf) or node.tags.get(tag, "") for node in tree}
        output.add(f"Species_Tree/{name}.txt", newick(tree, labels.__getitem__))


def _quoted(name: str) -> str:
    return "'{}'".format(name.replace("'", "''")) if RESERVED.search(name) else name


def _orthogroups(genes: StoredGenes, output: Output) -> None:
    def add(ending: str, text: str) -> None:
        output.add(f"Orthogroups/Orthogroups{ending}", text)

    header, width = "\t".join(["Orthogroup", *genes.species_names]), len(genes.species_names)
    add(".tsv", f"{header}\n")
    add("_UnassignedGenes.tsv", f"{header}\n")
    add(".GeneCount.tsv", f"{header}\tTotal\n")
    add("_SingleCopyOrthologues.txt", "")
    for number, ids in genes.groups():
        name, listed = orthogroup_name(number), [gene for own in ids.values() for gene in own]
        add(".tsv", f"{name}\t{id_cells(ids, width)}\n")
        add(".GeneCount.tsv", f"{name}\t{count_cells(ids, width)}\t{len(listed)}\n")
        add(".txt", f"{name}: {' '.join(listed)}\n")
        if len(listed) == len(ids) == width:
            add("_SingleCopyOrthologues.txt", f"{name}\n")
    alone = np.flatnonzero((genes.group < 0) & ~genes.is_isoform)
    unassigned = zip(genes.species[alone].tolist(), genes.ids.take(alone).to_pylist(), strict=True)
    for number, (own, gene) in enumerate(unassigned, int(genes.group.max()) + 1):
        name = orthogroup_name(number)
        add("_UnassignedGenes.tsv", f"{name}\t{id_cells({own: [gene]}, width)}\n")
        add(".txt", f"{name}: {gene}\n")


def _hierarchy(folder: Folder, genes: StoredGenes, tree: list[Node], output: Output) -> None:
    """A species-specific group is a hierarchical group at every level above its species."""
    names = genes.species_names
    made = {node.tags["N"]: 0 for node in tree if node.children}
    files = {level: f"Phylogenetic_Hierarchical_Orthogroups/{level}.tsv" for level in made}

    def add(level: str, group: str, ids: dict[int, list[str]]) -> None:
        cells = id_cells(ids, len(names))
        output.add(files[level], f"{level}.HOG{made[level]:07}\t{group}\t-\t{cells}\n")
        made[level] += 1

    for file in files.values():
        output.add(file, "\t".join(["HOG", "OG", "Gene Tree Parent Clade", *names]) + "\n")
    column, path = {name: i for i, name in enumerate(names)}, folder.path / "hogs.tsv"
    try:
        for (_, level, group), run in groupby(rows(path), itemgetter("hog", "level", "orthogroup")):
            found = [(column[row["species"]], row["gene"]) for row in run]
            add(level, group, by_species(*zip(*found, strict=True)))
    except KeyError:
        raise damaged(path) from None
    leaves = {node.leaf: node for node in tree}
    for number, ids in genes.groups(int(genes.orthogroup.max()) + 1):
        node = leaves[names[min(ids)]]
        while node.parent:
            node = node.parent
            add(node.tags["N"], orthogroup_name(number), ids)


def _orthologues(folder: Folder, genes: StoredGenes, chosen: np.ndarray, output: Output) -> None:
    """A row holds the genes of two species on two sides of one speciation."""
    names, files = genes.species_names, {}
    safe = [name.replace("%", "%25").replace("/", "%2F") for name in names]
    for a, b in permutations(np.flatnonzero(chosen).tolist(), 2):
        files[a, b] = f"Orthologues/Orthologues_{safe[a]}/{safe[a]}__v__{safe[b]}.tsv"
        output.add(files[a, b], f"Orthogroup\t{names[a]}\t{names[b]}\n")
    wanted = np.flatnonzero(chosen[genes.species] & (genes.orthogroup >= 0))
    number = dict(zip(genes.leaves.take(wanted).to_pylist(), wanted.tolist(), strict=True))
    ids, species = genes.ids.to_pylist(), genes.species.tolist()

    def cells(side: list[int]) -> list[tuple[int, str]]:
        found = by_species(map(species.__getitem__, side), map(ids.__getitem__, side))
        return [(own, ", ".join(sorted(listed))) for own, listed in found.items()]

    with (folder.path / "cotrees.nwk").open(encoding="utf-8", errors="replace") as trees:
        for line in trees:
            below: dict[Node, list[int]] = {}
            for node in reversed(parse(line.rstrip())):
                sides = [side for child in node.children if (side := below.pop(child))]
                below[node] = [gene for side in sides for gene in side]
                if node.leaf in number:
                    below[node] = [number[node.leaf]]
                elif node.tags.get("D") == "N" and len(sides) > 1:
                    group = orthogroup_name(genes.orthogroup[sides[0][0]])
                    for two in permutations(map(cells, sides), 2):
                        for (a, left), (b, right) in product(*two):
                            output.add(files[a, b], f"{group}\t{left}\t{right}\n")
