"""CAFE 5's input: gene counts, and a rooted, binary, ultrametric tree."""

from orthomend.store.layout import orthogroup_name
from orthomend.views.exports.output import Output
from orthomend.views.exports.species import newick, plain_names, species_tree
from orthomend.views.groups import count_cells
from orthomend.views.stored_genes import NO_SPECIFIC_GROUPS, StoredGenes
from orthomend.views.tables import Folder, rows
from orthomend.views.trees import Node

_RELATIVE_AGE = 100.0
_SHORTEST = 1e-4  # of the root's age: CAFE refuses a branch of no length


def write(folder: Folder, output: Output, root_age: float | None = None) -> None:
    genes = StoredGenes(folder.path)
    names, described = plain_names(genes.species_names, output), {}
    if folder.run["format_version"] == 1:
        output.notes.append(NO_SPECIFIC_GROUPS)
    else:
        table = rows(folder.path / "orthogroup_descriptions.tsv")
        described = {row["orthogroup"]: row["description"] for row in table}
    output.add("counts.tsv", "\t".join(["Desc", "Family ID", *names]) + "\n")
    for number, ids in genes.groups():
        name, counts = orthogroup_name(number), count_cells(ids, len(names))
        output.add("counts.tsv", f"{described.get(name) or '(null)'}\t{name}\t{counts}\n")
    nodes = species_tree(folder, genes.species_names)
    if not any(node.length for node in nodes[1:]):
        output.notes.append("The species tree has no branch lengths, so all counted as equal.")
        for node in nodes:
            node.length = 1.0
    if any(len(node.children) > 2 for node in nodes):
        output.notes.append("The species tree's polytomies were resolved, by very short branches.")
    if root_age is None:
        output.notes.append(
            f"Time is relative, with the root at {_RELATIVE_AGE:g}. --root-age sets its real age."
        )
    nodes, name_of = _binary(nodes[0]), dict(zip(genes.species_names, names, strict=True))
    _date(nodes, root_age or _RELATIVE_AGE)
    output.add("tree.nwk", newick(nodes, lambda node: name_of.get(node.leaf, "")))


def _binary(root: Node) -> list[Node]:
    nodes = [root]
    for node in nodes:
        while len(node.children) > 2:
            first, second, *rest = node.children
            node.children = [*rest, Node(node, length=0.0, children=[first, second])]
        nodes += node.children
    return nodes


def _date(nodes: list[Node], root_age: float) -> None:
    """Set the lengths to times. A node divides its parent's age as its own branch divides the mean
    path from that parent to its species. So a tree that is ultrametric keeps its proportions.
    """
    path, size, levels = dict.fromkeys(nodes, 0.0), dict.fromkeys(nodes, 1), dict.fromkeys(nodes, 0)
    for node in (node for node in reversed(nodes) if node.children):
        size[node] = sum(size[child] for child in node.children)
        total = sum((path[child] + (child.length or 0)) * size[child] for child in node.children)
        path[node], levels[node] = (
            total / size[node],
            1 + max(map(levels.__getitem__, node.children)),
        )
    shortest, age = root_age * min(_SHORTEST, 1 / levels[nodes[0]]), {nodes[0]: root_age}
    for node in nodes:
        for child in node.children:
            share = path[child] and path[child] / (path[child] + (child.length or 0))
            age[child] = min(max(share * age[node], shortest * levels[child]), age[node] - shortest)
            child.length = age[node] - age[child]
    nodes[0].length = None
