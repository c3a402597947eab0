"""How well the distance between the two sides of a gene node fits each place in the species tree.

Two genes that parted at some point of the species tree should be as far apart as their species
have come since, times the genes' own pace.
"""

from orthomend.base.kernels import kernel_in_place, kernel_inlined
from orthomend.model.parameters import Parameters
from orthomend.phylo.bundles import Tree
from orthomend.phylo.constants import FLOOR, SPREAD

# The columns of ``Tree.clock``. The first three describe a node's genes: their mean pace, their
# least pace, and how far their species are from the root. Then come how clearly its sides are
# closer than their species, from 0 to 1, and the odds that gene order gives a speciation there.
PACE, SLOWEST, HEIGHT, YOUNG, ORDER = range(5)
# The rows of ``Tree.inside[node]`` that are filled in here: the fit at each branch's end, where
# the species split, and on the branch itself, where genes are duplicated and transferred.
AT_END, ALONG = 2, 3


@kernel_inlined
def _likeness(seen: float, expected: float) -> float:
    """Return how well a distance fits, from 1 down. The tails are those of Student's t."""
    allowed = 7 * SPREAD**2 * (seen + FLOOR) * (expected + FLOOR)
    fit = allowed / (allowed + (seen - expected) ** 2)
    return (fit * fit) * (fit * fit)


@kernel_in_place
def date_leaf(model: Parameters, tree: Tree, gene: int, species: int, pace: float) -> None:
    tree.clock[gene, PACE] = tree.clock[gene, SLOWEST] = pace
    tree.clock[gene, HEIGHT] = model.times[1, species]
    for other in range(len(model.apart)):
        tree.mix[gene, 0, other] = other == species
        tree.mix[gene, 1, other] = model.apart[species, other]


@kernel_inlined
def date(model: Parameters, tree: Tree, node: int, a: int, b: int, distance: float) -> None:
    """Fill in a node's clock and fits from its children and their distance, in O(species)."""
    clock, inside, times, mix = tree.clock, tree.inside, model.times, tree.mix
    if not model.timed:
        clock[node, YOUNG] = 0.0
        for e in range(inside.shape[2]):
            inside[node, AT_END, e] = inside[node, ALONG, e] = 1.0
        return
    slowest = min(clock[a, SLOWEST], clock[b, SLOWEST])
    # A gene's pace is measured against others, so only half of its own haste shows in it.
    pace = clock[a, PACE] + clock[b, PACE] - (clock[a, SLOWEST] + clock[b, SLOWEST]) / 2
    reach = clock[a, HEIGHT] + clock[b, HEIGHT]
    clock[node, PACE], clock[node, HEIGHT] = (clock[a, PACE] + clock[b, PACE]) / 2, reach / 2
    clock[node, SLOWEST] = slowest
    blur = 2.5 * SPREAD * (distance + FLOOR)  # the area under the likeness
    for e in range(inside.shape[2]):
        youngest = pace * max(reach - 2 * times[1, e], 0.0)
        oldest = pace * max(reach - 2 * times[0, e], 0.0)
        inside[node, AT_END, e] = _likeness(distance, youngest)
        nearest = _likeness(distance, min(max(distance, youngest), oldest))
        inside[node, ALONG, e] = nearest * blur / (blur + oldest - youngest)
    apart = 0.0
    for species in range(mix.shape[2]):
        apart += mix[a, 0, species] * mix[b, 1, species]
        for row in range(2):
            mix[node, row, species] = (mix[a, row, species] + mix[b, row, species]) / 2
    clock[node, YOUNG] = 1 - _likeness(distance, max(distance, apart * slowest))
