"""Reading our own NHX, and drawing it as text or SVG."""

import re
from dataclasses import dataclass, field
from html import escape
from urllib.parse import unquote

_TOKEN = re.compile(r"\(|(\)|[^(),:;\[\n]+)(?::([\d.e+-]+))?(?:\[&&NHX:([^\]]*)\])?")
_ROW, _WIDTH, _MARGIN = 18, 420, 16
# A colour and the radius of the corners
_MARKS = {
    "speciation": ("#1d2730", 4),
    "duplication": ("#d55e00", 0),
    "transfer": ("#009e73", 2),
    "origin": ("#0072b2", 4),
}
_TREE_KEY = (
    ("speciation", True, "speciation"),
    ("duplication", True, "duplication or transfer"),
    ("speciation", False, "open: only resolved"),
)


@dataclass(eq=False)
class Node:
    parent: "Node | None" = field(repr=False)
    leaf: str = ""
    length: float | None = None
    tags: dict[str, str] = field(default_factory=dict)
    children: list["Node"] = field(default_factory=list, repr=False)
    description: str = ""
    caption: str = ""  # These two are for a history. In a gene tree they follow from the tags.
    mark: str = ""

    def label(self) -> str:
        if self.caption:
            return self.caption
        if not self.children:
            return f"{unquote(self.leaf)} ({unquote(self.tags['S'])}) {self.description}".rstrip()
        notes = [f"support {float(self.tags['B']):.2f}"] if "B" in self.tags else []
        if "K" in self.tags:
            notes.append(
                {
                    "disjoint": "its sides share no species",
                    "fragment": "one side is a gene fragment",
                }[self.tags["K"]]
            )
        if "R" in self.tags:
            notes.append("only resolved")
        event = "duplication" if self.tags["D"] == "Y" else "speciation"
        event += " or transfer" if self.tags.get("K") == "disjoint" else ""
        return f"{event} ({'; '.join(notes)})" if notes else event


def parse(newick: str) -> list[Node]:
    """Return the nodes, each before its children."""
    nodes: list[Node] = []
    current = None
    for token in _TOKEN.finditer(newick):
        if token[1] == ")" and current:
            node, current = current, current.parent
        else:
            node = Node(current, token[1] or "")
            nodes.append(node)
            if current:
                current.children.append(node)
        if token[0] == "(":
            current = node
        node.length = float(token[2]) if token[2] else None
        node.tags = dict(re.findall(r"(\w+)=([^:]*)", token[3] or ""))
    return nodes


def as_text(nodes: list[Node]) -> str:
    lines, indent = [f"{nodes[0].tags['F']}: {nodes[0].label()}"], {nodes[0]: ""}
    for node in nodes[1:]:
        assert node.parent is not None
        last = node is node.parent.children[-1]
        lines.append(f"{indent[node.parent]}{'└─' if last else '├─'} {node.label()}")
        indent[node] = indent[node.parent] + ("   " if last else "│  ")
    return "\n".join(lines)


def as_svg(nodes: list[Node]) -> str:
    leaves = [node for node in nodes if not node.children]
    y = {leaf: 64.0 + _ROW * row for row, leaf in enumerate(leaves)}
    depth: dict[Node, float] = {}
    for node in reversed(nodes):
        depth[node] = min((depth[child] - 1.0 for child in node.children), default=0.0)
        if node.children:
            y[node] = (y[node.children[0]] + y[node.children[-1]]) / 2
    measured = any(node.length for node in nodes)
    span = levels = -depth[nodes[0]]
    # The second round stretches the shortest branches, or their nodes would hide each other.
    for share in (0, min(0.025, 0.5 / levels)) if measured else ():
        for node in nodes[1:]:
            depth[node] = depth[node.parent or node] + max(node.length or 0, share * span)
        span = max(depth.values()) - depth[nodes[0]]
    x = {node: 2 * _MARGIN + (depth[node] - depth[nodes[0]]) / span * _WIDTH for node in nodes}
    path = f"M{_MARGIN} {y[nodes[0]]:.1f}H{x[nodes[0]]:.1f}" + "".join(
        f"M{x[node]:.1f} {y[node]:.1f}V{y[child]:.1f}H{x[child]:.1f}"
        for node in nodes
        for child in node.children
    )
    parts = [f'<text x="{_MARGIN}" y="22" font-weight="bold">{escape(nodes[0].tags["F"])}</text>']
    at = _MARGIN + 4
    for event, filled, text in [(e, True, e) for e in _MARKS] if nodes[0].mark else _TREE_KEY:
        parts.append(_mark(at, 38, event, filled, text))
        parts.append(f'<text x="{at + 10}" y="42">{text}</text>')
        at += 40 + 6 * len(text)
    parts.append(f'<path d="{path}" fill="none" stroke="#5c6b78"/>')
    for node in nodes:
        event = node.mark or ("duplication" if node.tags.get("D") == "Y" else "speciation")
        if not node.children:
            place = f'x="{x[node] + 6:.1f}" y="{y[node] + 4}"' + ' fill="#a34700"' * (
                event == "loss"
            )
            parts.append(f"<text {place}>{escape(node.label())}</text>")
        elif event in _MARKS:
            parts.append(_mark(x[node], y[node], event, "R" not in node.tags, node.label()))
    height = y[leaves[-1]] + 40
    if measured:
        bar = float(f"{span / 5:.1g}")
        end = _MARGIN + bar / span * _WIDTH
        parts.append(f'<path d="M{_MARGIN} {height - 16}H{end:.1f}" stroke="#5c6b78"/>')
        parts.append(f'<text x="{end + 6:.1f}" y="{height - 12}">{bar:g}</text>')
    width = max(x[leaf] + 8 * len(leaf.label()) for leaf in leaves) + _MARGIN
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        'font-family="sans-serif" font-size="12">\n<rect width="100%" height="100%" fill="#fff"/>\n'
        + "\n".join(parts)
        + "\n</svg>\n"
    )


def _mark(x: float, y: float, event: str, filled: bool, title: str) -> str:
    colour, round_ = _MARKS[event]
    paint = f'stroke="{colour}" fill="{colour if filled else "#fff"}"'
    shape = f'x="{x - 4:.1f}" y="{y - 4:.1f}" width="8" height="8" rx="{round_}"'
    return f"<rect {shape} {paint}><title>{escape(title)}</title></rect>"
