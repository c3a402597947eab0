"""Reading the trees that older formats kept only as text."""

import re
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from orthomend.model.forest import (
    DISJOINT,
    DUPLICATION,
    FRAGMENT,
    LEAF,
    ORIGIN,
    PIECES,
    PLAIN,
    SPECIATION,
    TRANSFER,
    Forest,
)
from orthomend.model.species_tree import SpeciesTree

_TOKEN = re.compile(r"\(|(\)|[^(),:;\[\n]+)(?::([\d.e+-]+))?(?:\[&&NHX:([^\]]*)\])?")
_NOTES = {"disjoint": DISJOINT, "fragment": FRAGMENT, "pieces": PIECES}


class _Parsed(NamedTuple):
    """Lists over the nodes, each of which comes before its children."""

    parent: list[int]
    name: list[str]
    length: list[float]
    tags: list[dict[str, str]]


def _parsed(text: str) -> _Parsed:
    tree, current = _Parsed([], [], [], []), -1
    for token in _TOKEN.finditer(text):
        if token[1] == ")":
            node, current = current, tree.parent[current]
        else:
            node = len(tree.parent)
            tree.parent.append(current)
            tree.name.append(token[1] or "")
            tree.length.append(np.nan)
            tree.tags.append({})
        if token[0] == "(":
            current = node
        tree.length[node] = float(token[2] or np.nan)
        tree.tags[node] = dict(re.findall(r"(\w+)=([^:]*)", token[3] or ""))
    if current >= 0 or tree.parent.count(-1) != 1:
        raise ValueError("this is not one tree")
    return tree


def read_tree(line: str, gene_of: Mapping[str, int], branch_of: Mapping[str, int]) -> Forest:
    """Return a gene tree or a history. Raises LookupError or ValueError if it is damaged."""
    tree = _parsed(line)

    def branches(*keys: str) -> list[int]:
        names = (next(filter(None, map(tags.get, keys)), None) for tags in tree.tags)
        return [-1 if name is None else branch_of[unquote(name)] for name in names]

    return Forest.of(
        tree.parent,
        gene=[gene_of[name] if name else -1 for name in tree.name],
        event=list(map(_event, tree.tags)),
        branch=branches("N", "G", "S"),
        arrival=branches("O", "T"),
        support=[float(tags.get("B", 1)) for tags in tree.tags],
        length=tree.length,
        proved=["R" not in tags for tags in tree.tags],
        note=[_NOTES.get(tags.get("K", ""), PLAIN) for tags in tree.tags],
    )


def _event(tags: dict[str, str]) -> int:
    if "D" not in tags:
        return LEAF
    if tags["D"] == "N":
        return SPECIATION
    return TRANSFER if "H" in tags else ORIGIN if tags.get("K") == "unknown" else DUPLICATION


def read_species_tree(text: str, species: list[str]) -> tuple[SpeciesTree, list[str]]:
    """Return the tree and the names of its nodes. Raises as ``read_tree`` does."""
    tree = _parsed(text)
    names = [unquote(name or tags["N"]) for name, tags in zip(tree.name, tree.tags, strict=True)]
    leaves = {names[node]: node for node, name in enumerate(tree.name) if name}
    if sorted(leaves) != sorted(species):
        raise ValueError("these are other species")
    depth = [0] * len(names)
    for node, parent in enumerate(tree.parent[1:], 1):
        depth[node] = depth[parent] + 1
    inner = sorted((n for n, name in enumerate(tree.name) if not name), key=lambda n: -depth[n])
    order = [*map(leaves.__getitem__, species), *inner]
    number = np.append(np.argsort(order), -1)
    support = np.array([float(tags.get("B", np.nan)) for tags in tree.tags])
    made = SpeciesTree(number[tree.parent][order], np.array(tree.length)[order], support[order])
    return made, [names[node] for node in order]
