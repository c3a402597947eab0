"""Each family for the report. See family.js for the records."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from orthomend.base.arrays import members, upper
from orthomend.model.forest import SPECIATION, TRANSFER, Forest
from orthomend.store.layout import family_name, orthogroup_name
from orthomend.store.study import Study

_SPECIATION, _IN_COTREE, _SHOWN, _TRANSFER = 1, 2, 4, 8


def family_records(study: Study) -> Iterator[bytes]:
    genes, families = study.genes, study.families
    for number, own in members(study.placement.family):
        drawing, below = _binary(study.gene_tree(number), own.tolist())
        edits: list[list[int]] = [[], []]
        if families.prime_modules[number]:
            edits = _edits(study, number, own, below)
        groups = map(orthogroup_name, sorted(set(study.placement.orthogroup[own].tolist()) - {-1}))
        record = [family_name(number), genes.ids.take(own).to_pylist(), genes.species[own].tolist()]
        record += [drawing, *edits, list(groups), bool(families.optimal[number])]
        record.append(_coded(genes.descriptions.take(own).to_pylist()))
        yield json.dumps(record, separators=(",", ":")).replace("<", "\\u003c").encode()


def _binary(tree: Forest, genes: list[int]) -> tuple[list[list[int]], list[int]]:
    """Return the tree as merges, with the genes as its first nodes, and each merge's two sides."""
    number = {gene: i for i, gene in enumerate(genes)}
    merges: list[int] = []
    events, supports, lengths = [], [], [0] * len(genes)
    waiting: dict[int, list[int]] = {}
    length = np.rint(1000 * np.nan_to_num(tree.length)).astype(int)
    columns = tree.parent, tree.gene, tree.event, tree.proved, tree.support, length
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    for node in reversed(range(len(rows))):
        parent, gene, event, proved, support, above = rows[node]
        children = waiting.pop(node, []) or [number[gene]]
        made = children.pop()
        while children:
            merges += [made, children.pop()]
            made = len(lengths)
            flags = _SPECIATION * (event == SPECIATION) + _TRANSFER * (event == TRANSFER)
            events.append(flags + (0 if children else _SHOWN + _IN_COTREE * proved))
            supports.append(round(100 * support))
            lengths.append(0)
        lengths[made] = above
        waiting.setdefault(parent, []).append(made)
    return [merges, events, supports, [] if np.isnan(tree.length[1]) else lengths], merges


def _edits(study: Study, family: int, genes: np.ndarray, merges: list[int]) -> list[list[int]]:
    """Return the added and the removed pairs, each as the two nodes that hold its genes' twins."""
    calls, head = study.calls(family), study.twins.head[genes].tolist()
    for a, b in zip(merges[::2], merges[1::2], strict=True):
        head.append(head[a] if head[a] == head[b] else -1)
    top = {own: node for node, own in enumerate(head)}
    nodes = np.array([top[gene] for gene in calls.genes.tolist()])
    pairs = nodes[np.argwhere(upper(len(nodes)))]
    return [
        pairs[flipped].ravel().tolist()
        for flipped in (calls.ortholog > calls.edge, calls.ortholog < calls.edge)
    ]


def _coded(texts: list[str]) -> list[Any]:
    """Return the distinct texts, and then, if there are several, each gene's."""
    number: dict[str, int] = {}
    codes = [number.setdefault(text, len(number)) for text in texts]
    return [list(number), codes if len(number) > 1 else []]
