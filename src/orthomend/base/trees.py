"""Trees as an array of parents, where each node comes before its children and a subtree is a run.

A root has the parent -1. Every function takes any number of trees, and none recurses.
"""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

_RESERVED = re.compile(r"""[\s\x00-\x1f\x7f()\[\]':;,%="]""")


def escape(text: str) -> str:
    """Percent-encode Newick's reserved characters; ``urllib.parse.unquote`` undoes it."""
    return _RESERVED.sub(lambda match: "".join(f"%{b:02X}" for b in match[0].encode()), text)


def follow(pointer: np.ndarray) -> np.ndarray:
    """Return where each chain of pointers ends: at an item that points to itself."""
    while not np.array_equal(pointer, further := pointer[pointer]):
        pointer = further
    return pointer


def last_children(parent: np.ndarray) -> np.ndarray:
    """Return each node's last child. A leaf answers with itself."""
    last = np.arange(len(parent))
    below = np.flatnonzero(parent >= 0)
    np.maximum.at(last, parent[below], below)
    return last


def subtree_ends(parent: np.ndarray) -> np.ndarray:
    """Return the first node after each node's subtree."""
    return follow(last_children(parent)) + 1


def preorder(children: list[list[int]], root: int) -> tuple[np.ndarray, np.ndarray]:
    """Lay out one tree that is given as lists of children. Return its nodes and their parents."""
    nodes: list[int] = []
    parents: list[int] = []
    waiting = [(root, -1)]
    while waiting:
        node, parent = waiting.pop()
        waiting += [(child, len(nodes)) for child in reversed(children[node])]
        nodes.append(node)
        parents.append(parent)
    return np.array(nodes), np.array(parents)


def nested(parent: np.ndarray, opening: pa.Array, closing: pa.Array) -> pa.Array:
    """Return the pieces of a text in which each node's two pieces enclose its children's."""
    nodes = np.arange(len(parent))
    ends = subtree_ends(parent)
    opens_at = nodes + np.cumsum(np.bincount(ends, minlength=len(parent)))[nodes]
    closes_at = opens_at + 2 * (ends - nodes) - 1
    order = np.empty(2 * len(parent), np.int64)
    order[opens_at] = nodes
    order[closes_at] = len(parent) + nodes
    return pa.concat_arrays([opening, closing]).take(order)


def newick(parent: np.ndarray, labels: pa.Array | list[str]) -> bytes:
    """Return a line of Newick for each tree. A label is all of a node's text, escaped already."""
    nodes = np.arange(len(parent))
    inner = np.append(parent[1:] == nodes[:-1], False)[nodes].astype(np.int8)
    later_child = (parent >= 0) & (parent != nodes - 1)
    opening = pa.array(["", "(", ",", ",("]).take(inner + 2 * later_child)
    closing = pc.binary_join_element_wise(
        pa.array(["", ")"]).take(inner),
        pa.array(labels, pa.string()),
        pa.array(["", ";\n"]).take((parent < 0).astype(np.int8)),
        "",
    )
    return text_of(nested(parent, opening, closing)).to_pybytes()


def text_of(pieces: pa.StringArray) -> pa.Buffer:
    """Return freshly made strings end to end, which is how Arrow stores them."""
    size = pc.sum(pc.binary_length(pieces)).as_py()
    return pieces.buffers()[2][:size] if size else pa.py_buffer(b"")
