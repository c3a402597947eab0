"""The species and their tree, as other tools take them."""

import re
from collections.abc import Callable
from urllib.parse import unquote

from orthomend.views.exports.output import Output
from orthomend.views.tables import Folder, damaged
from orthomend.views.trees import Node, parse

RESERVED = re.compile(r"""[\s()\[\]':;,"]""")


def plain_names(species: list[str], output: Output) -> list[str]:
    """Return names that are one word in FASTA and Newick, and note those that had to change."""
    names, taken = [], {name for name in species if not RESERVED.search(name)}
    for name in species:
        plain = RESERVED.sub("_", name)
        while plain != name and plain in taken:
            plain += "_"
        taken.add(plain)
        names.append(plain)
    if names != species:
        rows = [("species", "name"), *zip(species, names, strict=True)]
        output.add("species_names.tsv", "".join(f"{old}\t{new}\n" for old, new in rows))
        output.notes.append("Some species' names had to change. species_names.tsv lists them all.")
    return names


def species_tree(folder: Folder, species: list[str]) -> list[Node]:
    """Return the nodes, each before its children, with the species' own names as leaves."""
    path = folder.path / "species_tree.nwk"
    nodes = parse(path.read_text(encoding="utf-8", errors="replace").strip())
    for node in nodes:
        node.leaf = unquote(node.leaf)
    leaves = sorted(node.leaf for node in nodes if not node.children)
    if leaves != sorted(species) or any(node.children and "N" not in node.tags for node in nodes):
        raise damaged(path)
    return nodes


def newick(nodes: list[Node], label: Callable[[Node], str]) -> str:
    """Return plain Newick, with no tags."""
    text: dict[Node, str] = {}
    for node in reversed(nodes):
        inside = f"({','.join(map(text.pop, node.children))})" if node.children else ""
        length = "" if node.length is None else f":{node.length:.12f}".rstrip("0").rstrip(".")
        text[node] = inside + label(node) + length
    return f"{text[nodes[0]]};\n"
