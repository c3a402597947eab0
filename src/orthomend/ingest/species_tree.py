"""The ``given_tree`` step: reading the user's species tree.

The parser is ours because ete3 rejects doubled quotes and needs to be told the flavour of a file,
and because neither it nor Biopython names the line of a fault.
"""

import difflib
import math
import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from orthomend._errors import InputError
from orthomend._species_tree import SpeciesTree
from orthomend.ingest import fields, paths, text
from orthomend.ingest.records import Catalogue
from orthomend.running.job import Job, Notes

MAX_DEPTH = 10_000
_TOKEN = re.compile(
    r"""\s+|\[[^\]]*\]|'(?:[^']|'')*+'|"[^"]*"|[(),;:]|[^\s(),;:\['"][^(),;:\[\n]*|(?P<odd>.)"""
)
_REMEDY = "Give one tree in Newick, such as ((A,B),C);"


def run(job: Job) -> Notes:
    assert job.settings.species_tree is not None
    path, notes = Path(job.settings.species_tree), Notes()
    names = Catalogue.load(job.output("genes")).species_names
    read_species_tree(path, names, notes.warnings).save(job.folder)
    notes.inputs[str(path)] = text.checksum(path)
    return notes


def read_species_tree(path: Path, species: list[str], warnings: list[str]) -> SpeciesTree:
    """Return the tree cut down to our species."""
    parents, labels, lengths = _parse(path)
    inner = set(parents)
    leaf_of = _find_leaves({n: s for n, s in enumerate(labels) if n not in inner}, species, path)
    # Parents come before their children, so going backwards works from the leaves up.
    parent, length = [-1] * len(species), [0.0] * len(species)
    below: dict[int, list[int]] = {node: [number] for number, node in enumerate(leaf_of)}
    for node in reversed(range(len(parents))):
        kept = below.pop(node, [])
        if len(kept) > 1:
            for child in kept:
                parent[child] = len(parent)
            kept = [len(parent)]
            parent.append(-1)
            length.append(0.0)
        if kept:
            length[kept[0]] += lengths[node]
            below.setdefault(parents[node], []).append(kept[0])
    if len(species) > 2 and parent.count(len(parent) - 1) > 2:
        warnings.append(
            f"{path}: the root has more than two children. If the tree is unrooted, root it."
        )
    return SpeciesTree(np.array(parent, np.int32), np.array(length))


def _parse(path: Path) -> tuple[list[int], list[str], list[float]]:
    data = b""
    for block in text.blocks(path):
        data += block.data
        if len(data) > text.MAX_LINE:
            raise InputError(f"the limit for a tree is {text.MAX_LINE:,} bytes", _REMEDY, path, 1)
    source = text.decode(data, path, 1)
    parents, labels, lengths = [-1], [""], [math.nan]
    node, depth, previous, position = 0, 0, "", 0

    def fault(cause: str, remedy: str = _REMEDY) -> InputError:
        return InputError(cause, remedy, path, 1 + source.count("\n", 0, position))

    for match in _TOKEN.finditer(source):
        token = match[0].strip()
        if not token or (token[0] == "[" and not match["odd"]):
            continue
        position = match.start()
        if previous == ";":
            raise fault("there is more text after the tree")
        if token in ("(", ","):
            if (token == "(" and previous not in ("", "(", ",")) or (token == "," and not depth):
                raise fault(f"{token!r} is out of place")
            parents.append(node if token == "(" else parents[node])
            labels.append("")
            lengths.append(math.nan)
            node, depth = len(parents) - 1, depth + (token == "(")
            if depth > MAX_DEPTH:
                raise fault(f"the tree is deeper than the limit of {MAX_DEPTH:,} levels")
        elif token == ")" and depth:
            node, depth = parents[node], depth - 1
        elif match["odd"] or token == ")":
            raise fault(f"{token!r} has no partner")
        elif previous == ":":
            if not fields.is_number(token) or not math.isfinite(float(fields.unquoted(token))):
                raise fault(f"the branch length {token[:40]!r} is not a number")
            lengths[node] = max(float(fields.unquoted(token)), 0.0)
        elif token not in (":", ";"):
            if labels[node]:
                raise fault(f"{token[:40]!r} follows another name")
            labels[node] = token[1:-1].replace("''", "'") if token[0] in "'\"" else token
        previous = token
    if depth or len(parents) == 1:
        raise fault(
            "the tree is cut off: a '(' is not closed" if depth else "there is no tree here"
        )
    return parents, labels, lengths


def _find_leaves(labels: dict[int, str], species: list[str], path: Path) -> list[int]:
    """Match names exactly, or else without file endings and encoding, and with _ for a space."""

    def loose(name: str) -> str:
        return paths.species_of(unquote(name).replace("/", "_") or "_").replace(" ", "_")

    exact: dict[str, list[int]] = {}
    alike: dict[str, list[int]] = {}
    ours = set(species)
    for node, label in labels.items():
        exact.setdefault(label, []).append(node)
        if label not in ours:
            alike.setdefault(loose(label), []).append(node)
    leaves = []
    for name in species:
        nodes = exact.get(name) or alike.pop(name.replace(" ", "_"), [])
        if len(nodes) > 1:
            raise InputError(f"the species {name!r} is in the tree twice", "Keep one.", path)
        if not nodes:
            near = difflib.get_close_matches(name, exact.keys() - ours or exact, n=1, cutoff=0)
            cause = f"the species {name!r} is not in the tree; the nearest name is {near[0][:80]!r}"
            raise InputError(cause, "Name its leaf like the species, or add one for it.", path)
        leaves.append(nodes[0])
    return leaves
