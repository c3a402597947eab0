"""The species and their tree, as other tools take them."""

import re
from collections.abc import Callable

import numpy as np

from orthomend.model.species_tree import SpeciesTree
from orthomend.views.exports.output import Output
from orthomend.views.newick import labelled

RESERVED = re.compile(r"""[\s()\[\]':;,"]""")
NO_SPECIFIC_GROUPS = (
    "Results of format 1 hold no species-specific groups or descriptions, so this has none. "
    "Repeat the run to get them."
)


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


def plain_newick(tree: SpeciesTree, name: Callable[[int], str]) -> str:
    """Return Newick with no tags."""
    measured = not np.isnan(tree.length[:-1]).any()

    def label(node: int) -> str:
        length = f":{tree.length[node]:.12f}".rstrip("0").rstrip(".")
        return name(node) + (length if measured and tree.parent[node] >= 0 else "")

    return labelled(tree, label).decode()
