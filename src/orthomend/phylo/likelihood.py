"""The probability of a gene tree under duplication, transfer and loss along the species tree.

A gene node has two vectors over the species tree's branches. ``inside[node, 0, e]`` is the chance
of its subtree if it starts on branch e, and ``inside[node, 1, e]`` sums that over the branches to
which e can transfer: those neither above nor below it. Vectors are scaled to a sum of 1.
"""

import numpy as np

from orthomend.base.chance import uniform
from orthomend.base.kernels import kernel, kernel_in_place, kernel_inlined
from orthomend.model.parameters import Parameters
from orthomend.phylo.bundles import Tree
from orthomend.phylo.constants import HIDDEN_TRANSFERS, MOST_ORDER
from orthomend.phylo.dating import ALONG, AT_END, ORDER, YOUNG, date, date_leaf

# The rows of ``Parameters.rates``. The first three are speciations, by where a gene survives them.
ROWS = 7
KEEP_BOTH, KEEP_FIRST, KEEP_SECOND, DUPLICATION, TRANSFER, ORIGIN, LOSS = range(ROWS)


@kernel_inlined
def sum_elsewhere(forks: np.ndarray, values: np.ndarray, out: np.ndarray) -> None:
    """Set ``out[e]`` to the sum of ``values`` over the branches neither above nor below e."""
    species = len(forks) + 1
    for e in range(len(values)):
        out[e] = values[e]
    for fork in range(species - 1):
        out[species + fork] += out[forks[fork, 0]] + out[forks[fork, 1]]
    out[len(values) - 1] = 0.0
    for fork in range(species - 2, -1, -1):
        f, g, above = forks[fork, 0], forks[fork, 1], out[species + fork]
        out[f], out[g] = above + out[g], above + out[f]


@kernel_in_place
def plant(model: Parameters, tree: Tree, gene: int, species: int, pace: float) -> float:
    """Fill in a leaf, and return the scale taken out."""
    date_leaf(model, tree, gene, species, pace)
    for e in range(tree.inside.shape[2]):
        tree.inside[gene, 0, e] = e == species
    return _climb(model, tree.inside, gene)


@kernel_inlined
def combine(
    model: Parameters, tree: Tree, node: int, a: int, b: int, distance: float, order: complex
) -> float:
    """Fill in a node from its children, in O(species). Return the scale.

    ``distance`` and ``order`` are between the two children, as in ``Tree``.
    """
    forks, rates, inside = model.forks, model.rates, tree.inside
    species, width = len(forks) + 1, inside.shape[2]
    date(model, tree, node, a, b, distance)
    tree.clock[node, ORDER] = 1.0
    if order:
        no_speciation = np.exp(-min(order.real, MOST_ORDER))
        speciation = np.exp(-min(order.imag, MOST_ORDER))
        tree.clock[node, ORDER] = speciation / no_speciation
        for e in range(width):
            inside[node, ALONG, e] *= no_speciation
            inside[node, AT_END, e] *= speciation
    for e in range(width):
        x, y = inside[a, 0, e], inside[b, 0, e]
        sent = x * inside[b, 1, e] + y * inside[a, 1, e]
        along = rates[DUPLICATION, e] * x * y + rates[TRANSFER, e] * sent
        inside[node, 0, e] = along * inside[node, ALONG, e]
    for e in range(species, width):
        f, g = forks[e - species, 0], forks[e - species, 1]
        both = inside[a, 0, f] * inside[b, 0, g] + inside[a, 0, g] * inside[b, 0, f]
        inside[node, 0, e] += rates[KEEP_BOTH, e] * both * inside[node, AT_END, e]
    return _climb(model, inside, node)


@kernel_inlined
def _climb(model: Parameters, inside: np.ndarray, node: int) -> float:
    """Add the ways of starting higher up, with losses on the way down. Then scale the vector."""
    forks, rates = model.forks, model.rates
    species, width = len(forks) + 1, inside.shape[2]
    total = 0.0
    for e in range(species):
        total += inside[node, 0, e]
    for e in range(species, width):
        f, g = forks[e - species, 0], forks[e - species, 1]
        value = inside[node, 0, e]
        value += rates[KEEP_FIRST, e] * inside[node, 0, f]
        value += rates[KEEP_SECOND, e] * inside[node, 0, g]
        inside[node, 0, e] = value
        total += value
    scale = 1.0 / total
    for e in range(width):
        inside[node, 0, e] *= scale
    sum_elsewhere(forks, inside[node, 0], inside[node, 1])
    return total


@kernel_inlined
def weigh(outside: np.ndarray, inside: np.ndarray, node: int) -> float:
    """Return the chance of the whole tree, up to the scales, from one node's two vectors."""
    total = 0.0
    for e in range(len(outside)):
        total += outside[e] * inside[node, 0, e]
    return total


@kernel_inlined
def descend(model: Parameters, outside: np.ndarray, reach: np.ndarray) -> None:
    """From where a lineage starts to where its event happens: the transpose of ``_climb``."""
    forks, rates = model.forks, model.rates
    species, width = len(forks) + 1, len(outside)
    for e in range(width):
        reach[e] = outside[e]
    for e in range(width - 1, species - 1, -1):
        reach[forks[e - species, 0]] += reach[e] * rates[KEEP_FIRST, e]
        reach[forks[e - species, 1]] += reach[e] * rates[KEEP_SECOND, e]


@kernel_inlined
def pass_down(
    model: Parameters, tree: Tree, node: int, side: int, outside: np.ndarray, spare: np.ndarray
) -> None:
    """Compute a child's outside vector from that of ``node``: the transpose of ``combine``."""
    forks, rates, inside = model.forks, model.rates, tree.inside
    species, width = len(forks) + 1, inside.shape[2]
    out, sibling = outside[tree.children[node, side]], tree.children[node, 1 - side]
    reach, sent = spare[0], spare[1]
    descend(model, outside[node], reach)
    for e in range(width):
        sent[e] = reach[e] * inside[node, ALONG, e] * rates[TRANSFER, e] * inside[sibling, 0, e]
    sum_elsewhere(forks, sent, out)
    for e in range(species, width):
        f, g = forks[e - species, 0], forks[e - species, 1]
        both = reach[e] * inside[node, AT_END, e] * rates[KEEP_BOTH, e]
        out[f] += both * inside[sibling, 0, g]
        out[g] += both * inside[sibling, 0, f]
    total = 0.0
    for e in range(width):
        stay = rates[DUPLICATION, e] * inside[sibling, 0, e]
        along = stay + rates[TRANSFER, e] * inside[sibling, 1, e]
        out[e] += reach[e] * inside[node, ALONG, e] * along
        total += out[e]
    for e in range(width):
        out[e] /= total


@kernel
def event_chances(
    model: Parameters, tree: Tree, order: np.ndarray, tally: np.ndarray
) -> np.ndarray:
    """Return each inner node's chance of being a speciation, and of being a transfer.

    These are sums over all histories of the tree. ``order`` lists the nodes, parents first. The
    expected number of each event is added to ``tally``, which is laid out like the rates.
    """
    forks, rates, inside = model.forks, model.rates, tree.inside
    species, width = len(forks) + 1, inside.shape[2]
    chances, outside = np.zeros((len(order), 2)), np.empty((len(order), width))
    spare, reach = np.empty((2, width)), np.empty(width)
    whole = weigh(rates[ORIGIN], inside, order[0])
    for e in range(width):
        outside[order[0], e] = rates[ORIGIN, e]
        tally[ORIGIN, e] += rates[ORIGIN, e] * inside[order[0], 0, e] / whole
    for node in order:
        a, b = tree.children[node, 0], tree.children[node, 1]
        whole = weigh(outside[node], inside, node)
        descend(model, outside[node], reach)
        for e in range(width):
            share = reach[e] / whole
            if e >= species:
                f, g = forks[e - species, 0], forks[e - species, 1]
                tally[KEEP_FIRST, e] += share * rates[KEEP_FIRST, e] * inside[node, 0, f]
                tally[KEEP_SECOND, e] += share * rates[KEEP_SECOND, e] * inside[node, 0, g]
            if a < 0:
                tally[KEEP_BOTH, e] += share * inside[node, 0, e] * (e < species)
                continue
            share /= tree.scale[node]
            x, y, along = inside[a, 0, e], inside[b, 0, e], share * inside[node, ALONG, e]
            sent = along * rates[TRANSFER, e] * (x * inside[b, 1, e] + y * inside[a, 1, e])
            tally[DUPLICATION, e] += along * rates[DUPLICATION, e] * x * y
            tally[TRANSFER, e] += sent * tree.clock[node, YOUNG] * HIDDEN_TRANSFERS
            chances[node, 1] += sent
            if e >= species:
                both = inside[a, 0, f] * inside[b, 0, g] + inside[a, 0, g] * inside[b, 0, f]
                both *= share * inside[node, AT_END, e] * rates[KEEP_BOTH, e]
                tally[KEEP_BOTH, e] += both
                chances[node, 0] += both
        for side in range(2 * (a >= 0)):
            pass_down(model, tree, node, side, outside, spare)
    return chances


@kernel_inlined
def draw(weights: np.ndarray, count: int, state: np.ndarray) -> int:
    """Return one of the first ``count`` indices, with a chance in proportion to its weight."""
    total = 0.0
    for i in range(count):
        total += weights[i]
    total *= uniform(state)
    chosen = 0
    for i in range(count):
        if weights[i] > 0:
            chosen = i
            total -= weights[i]
            if total < 0:
                break
    return chosen
