"""Drawing a gene tree or a history, as text or SVG."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from orthomend.base.plurals import counted
from orthomend.base.trees import last_children
from orthomend.model.forest import DUPLICATION, EVENT_NAMES, SPECIATION, TRANSFER, Forest
from orthomend.store.study import Study
from orthomend.views.captions import gene_caption, placed_event, tree_caption
from orthomend.views.unfolding import unfolded

_ROW, _WIDTH, _MARGIN = 18, 420, 16
# A colour and the radius of the corners
_MARKS = {
    "speciation": ("#1d2730", 4),
    "duplication": ("#d55e00", 0),
    "transfer": ("#009e73", 2),
    "origin": ("#0072b2", 4),
    "disagreement": ("#cc79a7", 0),
}


class Drawing(NamedTuple):
    """One tree. Each list has an entry for each node, and a node comes before its children."""

    title: str
    parent: list[int]
    labels: list[str]
    marks: list[str]  # the name of its event
    filled: list[bool]
    lengths: list[float]  # 0 where unknown
    supports: Sequence[str] = ()  # to be written beside the inner nodes
    unit: str = ""  # of the lengths


def gene_tree_drawing(study: Study, family: int, cotree: bool = False) -> Drawing:
    tree = study.gene_tree(family)
    labels = _gene_labels(study, tree)
    for node in np.flatnonzero(tree.gene < 0).tolist():
        labels[node] = tree_caption(study, tree, node)
    if cotree:
        labels = _cotree_labels(tree, labels)
        tree = tree.cotrees()
    lengths = np.nan_to_num(tree.length) * (not cotree)
    marks = [EVENT_NAMES[event] for event in tree.event]
    columns = tree.parent.tolist(), labels, marks, tree.proved.tolist(), lengths.tolist()
    return Drawing(study.family_name(family), *columns)


def _cotree_labels(tree: Forest, labels: list[str]) -> list[str]:
    """A node of the cotree stands for all those of the gene tree that only resolve it."""
    events: dict[int, set[int]] = {}
    top = list(range(len(tree)))
    for node, parent in enumerate(tree.parent.tolist()):
        top[node] = node if tree.proved[node] else top[parent]
        events.setdefault(top[node], set()).add(int(tree.event[node]))
    return [
        labels[node] if tree.gene[node] >= 0 else " and ".join(EVENT_NAMES[e] for e in sorted(own))
        for node, own in events.items()
    ]


def history_drawing(study: Study, group: int) -> Drawing:
    tree = unfolded(study.history(group), study.species_tree, study.models_by_tip)
    labels = _gene_labels(study, tree)
    rows = [(-1, counted(tree.count, "origin"), "none")]
    row_of: list[int] = []
    for node, (parent, event) in enumerate(zip(tree.parent, tree.event, strict=True)):
        if parent < 0:
            rows.append((0, f"origin in {study.branch_names[tree.branch[node]]}", "origin"))
        label = labels[node] or placed_event(study, tree, node)
        if event in (DUPLICATION, TRANSFER):
            label += f" (support {tree.support[node]:.2f})"
        row_of.append(len(rows))
        rows.append((len(rows) - 1 if parent < 0 else row_of[parent], label, EVENT_NAMES[event]))
    parents, labels, marks = map(list, zip(*rows, strict=True))
    count = len(rows)
    return Drawing(
        study.homolog_group_name(group), parents, labels, marks, [True] * count, [0.0] * count
    )


def _gene_labels(study: Study, tree: Forest) -> list[str]:
    return [
        gene_caption(study, gene, unquote(study.leaves[gene].as_py())) if gene >= 0 else ""
        for gene in tree.gene.tolist()
    ]


def as_text(drawing: Drawing) -> str:
    last = last_children(np.array(drawing.parent))
    lines, indent = [f"{drawing.title}: {drawing.labels[0]}"], [""]
    for node, parent in enumerate(drawing.parent[1:], 1):
        is_last = last[parent] == node
        lines.append(f"{indent[parent]}{'└─' if is_last else '├─'} {drawing.labels[node]}")
        indent.append(indent[parent] + ("   " if is_last else "│  "))
    return "\n".join(lines)


def as_svg(drawing: Drawing) -> str:
    parent, labels = drawing.parent, drawing.labels
    last = last_children(np.array(parent)).tolist()
    leaves = [node for node, own in enumerate(last) if own == node]
    y = {leaf: 64.0 + _ROW * row for row, leaf in enumerate(leaves)}
    for node in reversed(range(len(parent))):
        y.setdefault(node, (y.get(node + 1, 0) + y.get(last[node], 0)) / 2)
    depth = _depths(drawing)
    span = max(depth)
    scaled = _WIDTH * (2 if drawing.supports and len(leaves) > 20 else 1)
    x = [2 * _MARGIN + own / span * scaled for own in depth]
    path = f"M{_MARGIN} {y[0]:.1f}H{x[0]:.1f}" + "".join(
        f"M{x[above]:.1f} {y[above]:.1f}V{y[node]:.1f}H{x[node]:.1f}"
        for node, above in enumerate(parent[1:], 1)
    )
    parts = [f'<text x="{_MARGIN}" y="22" font-weight="bold">{escape(drawing.title)}</text>']
    parts += _key(drawing)
    parts.append(f'<path d="{path}" fill="none" stroke="#5c6b78"/>')
    for node, event in enumerate(drawing.marks):
        if last[node] == node:
            colour = ' fill="#a34700"' if event == "loss" else ""
            place = f'x="{x[node] + 6:.1f}" y="{y[node] + 4}"{colour}'
            parts.append(f"<text {place}>{escape(labels[node])}</text>")
        elif event in _MARKS:
            parts.append(_mark(x[node], y[node], event, drawing.filled[node], labels[node]))
    for node, support in enumerate(drawing.supports):
        if support and last[node] != node:
            place = f'x="{x[node] - 5:.1f}" y="{y[node] - 3:.1f}" text-anchor="end"'
            parts.append(f'<text {place} font-size="8" fill="#5c6b78">{support}</text>')
    height = y[leaves[-1]] + 40
    if any(drawing.lengths):
        bar = float(f"{span / 5:.1g}")
        scale = f"{bar:g} {drawing.unit}".rstrip()
        end = _MARGIN + bar / span * scaled
        parts.append(f'<path d="M{_MARGIN} {height - 16}H{end:.1f}" stroke="#5c6b78"/>')
        parts.append(f'<text x="{end + 6:.1f}" y="{height - 12}">{scale}</text>')
    width = max(x[leaf] + 8 * len(labels[leaf]) for leaf in leaves) + _MARGIN
    width = max(width, 2 * _MARGIN + 8 * len(drawing.title))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        'font-family="sans-serif" font-size="12">\n<rect width="100%" height="100%" fill="#fff"/>\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )


def _depths(drawing: Drawing) -> list[float]:
    """Return each node's distance from the root. Without lengths, the leaves are in line."""
    parent = drawing.parent
    height = [0] * len(parent)
    for node in range(len(parent) - 1, 0, -1):
        height[parent[node]] = max(height[parent[node]], height[node] + 1)
    depth = [float(height[0] - own) for own in height]
    # The second round stretches the shortest branches, or their nodes would hide each other.
    for share in (0, min(0.025, 0.5 / height[0])) if any(drawing.lengths) else ():
        least = share * max(depth)
        for node in range(1, len(parent)):
            depth[node] = depth[parent[node]] + max(drawing.lengths[node], least)
    return depth


def _key(drawing: Drawing) -> list[str]:
    always = EVENT_NAMES[SPECIATION], EVENT_NAMES[DUPLICATION]
    entries = [(event, True, event) for event in _MARKS if event in (*always, *drawing.marks)]
    if not all(drawing.filled):
        entries.append(("speciation", False, "open: only resolved"))
    parts, at = [], _MARGIN + 4
    for event, filled, text in entries:
        parts += [_mark(at, 38, event, filled, text), f'<text x="{at + 10}" y="42">{text}</text>']
        at += 40 + 6 * len(text)
    return parts


def _mark(x: float, y: float, event: str, filled: bool, title: str) -> str:
    colour, radius = _MARKS[event]
    paint = f'stroke="{colour}" fill="{colour if filled else "#fff"}"'
    shape = f'x="{x - 4:.1f}" y="{y - 4:.1f}" width="8" height="8" rx="{radius}"'
    if event == "disagreement":  # a diamond
        shape += f' transform="rotate(45 {x:.1f} {y:.1f})"'
    return f"<rect {shape} {paint}><title>{escape(title)}</title></rect>"
