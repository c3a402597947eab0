"""Drawing a gene tree that fits both the distances and the species tree.

Distances between subtrees are those of balanced minimum evolution. A change of the tree recomputes
only the rows of the nodes above it, and only when they are left.
"""

import numpy as np

from orthomend.base.kernels import kernel, kernel_inlined
from orthomend.model.parameters import Parameters
from orthomend.phylo.bundles import Tree
from orthomend.phylo.constants import CLOCK, HOPELESS, LEAST_SPREAD
from orthomend.phylo.likelihood import ORIGIN, combine, draw, pass_down, weigh


@kernel
def top_down(children: np.ndarray, parent: np.ndarray) -> np.ndarray:
    """Return the nodes, parents first, and fill in ``parent``."""
    order = np.empty(len(children), np.int64)
    order[0], count = len(children) - 1, 1
    parent[order[0]] = -1
    for i in range(len(children)):
        node = order[i]
        for side in range(2 * (children[node, 0] >= 0)):
            order[count], parent[children[node, side]] = children[node, side], node
            count += 1
    return order


@kernel_inlined
def _order(tree: Tree, a: int, b: int) -> complex:
    return complex(tree.order[a, b]) if len(tree.order) else 0j


@kernel_inlined
def _join(model: Parameters, tree: Tree, node: int, a: int, b: int) -> float:
    """``combine`` for two subtrees that are stored."""
    return combine(model, tree, node, a, b, float(tree.average[a, b]), _order(tree, a, b))


@kernel_inlined
def _order_to_rest(tree: Tree, parent: np.ndarray, subtree: int, node: int) -> complex:
    """Sum the evidence of gene order between a subtree below ``node`` and all outside it."""
    total = 0j
    while len(tree.order) and parent[node] >= 0:
        above = parent[node]
        total += tree.order[subtree, tree.children[above, 0] + tree.children[above, 1] - node]
        node = above
    return total


@kernel_inlined
def refresh(model: Parameters, tree: Tree, node: int) -> None:
    """Recompute what is stored for an inner node, from its children."""
    children, average = tree.children, tree.average
    a, b = children[node, 0], children[node, 1]
    tree.scale[node] = _join(model, tree, node, a, b)
    for other in range(len(tree.order)):
        total = _order(tree, a, other) + _order(tree, b, other)
        tree.order[node, other] = tree.order[other, node] = total
    for other in range(len(children)):
        average[node, other] = (average[a, other] + average[b, other]) * np.float32(0.5)
    for other in range(len(children)):
        average[other, node] = average[node, other]


@kernel_inlined
def _to_rest(tree: Tree, parent: np.ndarray, subtree: int, node: int) -> float:
    """Return the balanced distance from a subtree below ``node`` to all that is outside it."""
    children, average = tree.children, tree.average
    total, weight = 0.0, 1.0
    while True:
        above = parent[node]
        sibling = children[above, 0] + children[above, 1] - node
        if parent[above] < 0 or weight < 0.002:
            return total + weight * average[subtree, sibling]
        weight /= 2
        total += weight * average[subtree, sibling]
        node = above


@kernel
def interchange(model: Parameters, tree: Tree, sharpness: float, state: np.ndarray) -> None:
    """Visit each inner branch once, and draw one of the three trees around it.

    A tree's log odds are those of its reconciliation, less its balanced length times a weight
    that falls with the distances at hand. The walk is depth first and carries each node's outside
    vector, so a candidate costs O(species).
    """
    children, inside, scale, average = tree[:4]
    size = len(children)
    root, spare = size - 1, np.int64(size)
    parent = np.empty(size, np.int64)
    top_down(children, parent)
    outside, scratch = np.empty((size, inside.shape[2])), np.empty((2, inside.shape[2]))
    for e in range(inside.shape[2]):
        outside[root, e] = model.rates[ORIGIN, e]
    visited, stale = np.zeros(size, np.int64), np.zeros(size, np.bool_)
    odds, sums, trio = np.empty(3), np.empty(3), np.empty(3, np.int64)
    node = root
    while node >= 0:
        if visited[node] == 0:
            for side in range(1 if node == root else 2):
                near, far = children[node, side], children[node, 1 - side]
                if children[near, 0] < 0 or (node == root and children[far, 0] < 0):
                    continue
                # Below the root, the branch between its two children is rearranged.
                trio[0], trio[1] = children[near, 0], children[near, 1]
                trio[2], fourth = (
                    (children[far, 0], children[far, 1]) if node == root else (far, -1)
                )
                for i in range(3):  # Tree i pairs the other two of the trio.
                    sums[i] = average[trio[(i + 1) % 3], trio[(i + 2) % 3]]
                    if node == root:
                        sums[i] += average[trio[i], fourth]
                    else:
                        sums[i] += _to_rest(tree, parent, trio[i], node)
                least = min(sums[0], sums[1], sums[2])
                weight = sharpness / (LEAST_SPREAD + (sums[0] + sums[1] + sums[2]) / 6) / 4
                if (min(sums[0], sums[1]) - sums[2]) * weight > HOPELESS:
                    continue
                for i in range(3):
                    x, y, z = trio[(i + 1) % 3], trio[(i + 2) % 3], trio[i]
                    odds[i] = np.exp(-min((sums[i] - least) * weight, 50.0))
                    if i == 2:
                        odds[i] *= scale[near] * scale[node] * weigh(outside[node], inside, node)
                        odds[i] *= scale[far] if node == root else 1.0
                    elif (sums[i] - sums[2]) * weight > HOPELESS:
                        odds[i] = 0.0
                    else:
                        odds[i] *= _join(model, tree, spare, x, y)
                        across = float(average[x, z] + average[y, z]) / 2
                        order = _order(tree, x, z) + _order(tree, y, z)
                        if node == root:
                            odds[i] *= _join(model, tree, spare + 2, z, fourth)
                            order += _order(tree, x, fourth) + _order(tree, y, fourth)
                            across = across / 2 + (average[x, fourth] + average[y, fourth]) / 4
                            z = spare + 2
                        odds[i] *= combine(model, tree, spare + 1, spare, z, across, order)
                        odds[i] *= weigh(outside[node], inside, spare + 1)
                i = draw(odds, np.int64(3), state)
                if i == 2:
                    continue
                children[near, i], parent[trio[2]] = trio[2], near
                refresh(model, tree, near)
                if node == root:
                    children[far, 0], parent[trio[i]] = trio[i], far
                    refresh(model, tree, far)
                else:
                    children[node, 1 - side], parent[trio[i]] = trio[i], node
                x, y = children[node, 0], children[node, 1]
                scale[node] = _join(model, tree, node, x, y)
                stale[node] = True
        if visited[node] < 2:
            child = children[node, visited[node]]
            visited[node] += 1
            if children[child, 0] >= 0:
                pass_down(model, tree, node, visited[node] - 1, outside, scratch)
                node = child
        else:
            if stale[node]:
                refresh(model, tree, node)
                stale[parent[node]] = True
            node = parent[node]


@kernel
def reroot(model: Parameters, tree: Tree, state: np.ndarray) -> tuple[float, float]:
    """Draw a root. Return the log of the chance summed over all, with the clock and without.

    Besides the reconciliation, a branch is favoured by the distance between its two sides, which
    under a clock is largest at the root. Row ``size + 3 + node`` is for the tree above a node.
    """
    children, inside, scale = tree[:3]
    size = len(children)
    root, spare = size - 1, np.int64(size)
    parent = np.empty(size, np.int64)
    order = top_down(children, parent)
    log_below, log_above = np.zeros(size), np.zeros(size)
    for i in range(size - 1, -1, -1):
        log_below[order[i]] += np.log(scale[order[i]])
        if i:
            log_below[parent[order[i]]] += log_below[order[i]]
    rest, odds, span = np.empty(size, np.int64), np.zeros(size), np.zeros(size)
    widest = 1e-3
    for node in order[1:]:
        above = parent[node]
        sibling = children[above, 0] + children[above, 1] - node
        rest[node], log_above[node] = sibling, log_below[sibling]
        if above != root:
            rest[node] = size + 3 + node
            across = _to_rest(tree, parent, sibling, above)
            said = _order_to_rest(tree, parent, sibling, above)
            taken = combine(model, tree, rest[node], sibling, rest[above], across, said)
            log_above[node] += log_above[above] + np.log(taken)
        span[node] = _to_rest(tree, parent, node, node)
        said = _order_to_rest(tree, parent, node, node)
        chance = combine(model, tree, spare, node, rest[node], span[node], said)
        chance *= weigh(model.rates[ORIGIN], inside, spare)
        odds[node] = log_below[node] + log_above[node] + np.log(chance)
        widest = max(widest, float(span[node]))
    odds[children[root, 1]] = best = -np.inf  # The root's two branches are one.
    for node in range(root):
        best = max(best, odds[node])
    total = unclocked = 0.0
    for node in range(root):
        unclocked += np.exp(odds[node] - best)
        odds[node] = np.exp(odds[node] - best + CLOCK * (span[node] / widest - 1))
        total += odds[node]
    node = draw(odds, np.int64(root), state)
    if parent[node] != root:
        # Turn the path from the new root to the old one around.
        steps, top = 0, node
        while top != root:
            order[steps], top = top, parent[top]
            steps += 1
        hanging = children[root, 0] + children[root, 1] - order[steps - 1]
        for i in range(steps - 1, 0, -1):
            children[order[i], int(children[order[i], 0] != order[i - 1])] = hanging
            hanging = order[i]
            refresh(model, tree, hanging)
        children[root, 0], children[root, 1] = node, hanging
        refresh(model, tree, np.int64(root))
    return best + np.log(total), best + np.log(unclocked)
