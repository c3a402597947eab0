"""The ``auto`` method on one quotient: merges, then a search, and a proof where it is cheap."""

import math
from dataclasses import dataclass, replace

import numpy as np

from orthomend.cograph import exact
from orthomend.cograph.bounds import packing_bound
from orthomend.cograph.integer_program import prove
from orthomend.cograph.linkage import average_linkage
from orthomend.cograph.merging import GREEDY, RANDOM_PAIRS, merge_modules
from orthomend.cograph.quotient import MergeTree, Quotient
from orthomend.cograph.regraft import regraft

_TOLERANCE = 1e-9  # relative; sums of costs that differ by less count as equal
_ALWAYS_EXACT = 11
_WIDEST_GREEDY = 400
_WIDEST_PROGRAM = 80


@dataclass(frozen=True)
class _Effort:
    exact_width: int
    restarts: int
    sweeps: int  # for each restart
    sweep_work: float  # the most that sweeps times k² may come to
    packing_work: int
    integer_program: bool


EFFORTS = {
    "default": _Effort(14, 3, 100, 4e6, 200_000, False),
    "thorough": _Effort(exact.MAX_WIDTH, 20, 1500, 5e8, 10_000_000, True),
}


@dataclass(frozen=True)
class Solution:
    """A merge tree, its cost, and a proved bound that equals the cost if it is a minimum."""

    tree: MergeTree
    cost: float
    lower_bound: float

    @property
    def optimal(self) -> bool:
        return self.lower_bound >= self.cost

    def or_better(self, quotient: Quotient, tree: MergeTree) -> "Solution":
        cost = quotient.price(tree)
        if cost >= self.cost:
            return self
        return Solution(tree, cost, 0.0).bounded(quotient, self.lower_bound)

    def bounded(self, quotient: Quotient, bound: float) -> "Solution":
        if bound > self.goal(quotient):
            return replace(self, lower_bound=self.cost)
        if quotient.whole_costs:
            bound = math.ceil(bound - 1e-4 - _TOLERANCE * bound)
        return replace(self, lower_bound=float(max(self.lower_bound, bound)))

    def goal(self, quotient: Quotient) -> float:
        """Return the value that a bound must exceed to prove this solution."""
        slack = _TOLERANCE * self.cost
        return self.cost - (max(0.999 - slack, slack) if quotient.whole_costs else slack)


def unproved(quotient: Quotient, tree: MergeTree) -> Solution:
    """Price a tree. Its bound is only that a prime node needs some edit."""
    return Solution(tree, quotient.price(tree), 0.0).bounded(quotient, quotient.cheapest_flip())


def solve_exactly(quotient: Quotient, start: Solution | None = None) -> Solution:
    best = start or unproved(quotient, merge_modules(quotient, GREEDY, np.zeros(1, np.uint64)))
    while not best.optimal:
        known = best.cost
        best = best.or_better(quotient, exact.best_tree(quotient.joining_costs(known)))
        if best.cost > known / 100:  # Else the cap on costs was too coarse to trust the sums.
            best = replace(best, lower_bound=best.cost)
    return best


def search(quotient: Quotient, effort_name: str, state: np.ndarray) -> Solution:
    """Return the best solution found within a budget that counts work, never time."""
    k, effort = len(quotient), EFFORTS[effort_name]
    if k <= _ALWAYS_EXACT:
        return solve_exactly(quotient)
    wide = k > _WIDEST_GREEDY
    best = unproved(quotient, merge_modules(quotient, RANDOM_PAIRS if wide else GREEDY, state))
    if best.optimal:
        return best
    start = average_linkage(quotient.adjacent) if wide else best.tree
    joining = quotient.joining_costs(best.cost)
    kept_edges = -float(joining.sum(where=joining < 0)) / 2

    def annealed(tree: MergeTree, sweeps: int, heat: float) -> Solution:
        temperatures = _typical_edit(quotient, best) * np.linspace(heat, 0.1, sweeps)
        goal = best.lower_bound + _TOLERANCE * best.cost - kept_edges
        return best.or_better(quotient, regraft(joining, tree, temperatures, goal, state))

    best = annealed(start, 6 if wide else 8, 0.2)
    unit, goal = _typical_edit(quotient, best), best.goal(quotient)
    # A wide quotient that needs more edits than P4s can be listed is far from any proof.
    if not best.optimal and not (wide and best.cost > unit * effort.packing_work / 20):
        bound = packing_bound(quotient.adjacent, np.abs(joining), unit, goal, effort.packing_work)
        best = best.bounded(quotient, bound)
    if k <= EFFORTS["default"].exact_width:
        return solve_exactly(quotient, best)
    affordable = int(effort.sweep_work / k**2)
    sweeps = max(min(effort.sweeps, affordable), 2)
    for restart in range(min(effort.restarts, affordable // sweeps)):
        if best.optimal:
            break
        best = annealed(best.tree, sweeps, (0.5, 0.8, 1.2)[restart % 3])
    if k <= effort.exact_width:
        return solve_exactly(quotient, best)
    if effort.integer_program and k <= _WIDEST_PROGRAM and not best.optimal:
        bound, cograph = prove(quotient, joining, best.cost, best.goal(quotient))
        if cograph is not None:  # Greedy merges make no edit to a cograph, and so find its tree.
            unweighted = replace(quotient, adjacent=cograph, cost=np.ones((k, k)))
            best = best.or_better(quotient, merge_modules(unweighted, GREEDY, state))
        best = best.bounded(quotient, bound)
    return best


def _typical_edit(quotient: Quotient, solution: Solution) -> float:
    """Return the mean cost of the vertex pairs that a solution flips."""
    return solution.cost / quotient.flips(solution.tree)
