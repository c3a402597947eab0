"""Gene order as evidence: how many neighbours two related genes share, and what that says."""

import numpy as np

from orthomend.base.kernels import kernel
from orthomend.model.order import NEIGHBOURS, Order
from orthomend.model.parameters import Parameters
from orthomend.phylo.constants import CLEAR_LEAD, CONTESTED, ORDER_WEIGHT
from orthomend.phylo.doubling import find_copies, sort_onto_copies


@kernel
def shared_neighbours(order: Order, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Count the groups that lie near both genes of each pair, other than their own."""
    line, seen = order.line, np.full(order.groups + 1, -1, np.int32)
    shared = np.zeros(len(a), np.int32)
    for pair in range(len(a)):
        here, there = order.place[a[pair]], order.place[b[pair]]
        if here < 0 or there < 0:
            continue
        for at in range(here - NEIGHBOURS, here + NEIGHBOURS + 1):
            seen[line[at]] = pair
        seen[-1] = seen[line[here]] = seen[line[there]] = -1
        for at in range(there - NEIGHBOURS, there + NEIGHBOURS + 1):
            shared[pair] += seen[line[at]] == pair
            seen[line[at]] = -1
    return shared


def clearly_shared(order: Order, species: np.ndarray) -> float:
    """Return how many shared neighbours are far more than genomes of this size have by chance."""
    placed = np.bincount(species[order.place >= 0])
    return 2 + 4 * (2 * NEIGHBOURS) ** 2 / max(placed.max(initial=0), 1)


def learn_sharing(
    order: Order, a: np.ndarray, b: np.ndarray, species: np.ndarray, count: int
) -> np.ndarray:
    """Return how many neighbours two species' orthologs share, and how many any two genes do.

    ``a`` and ``b`` are likely orthologs. Exchanging their partners makes unrelated pairs.
    """
    key = species[a].astype(np.int64) * count + species[b]
    ranked = np.lexsort((a * 0.6180339887498949 % 1, key))
    key, a, b = key[ranked], a[ranked], b[ranked]
    pairs, sharing = np.bincount(key, minlength=count**2), np.zeros((2, count, count))
    first = (np.cumsum(pairs) - pairs)[key]
    other = b[first + (np.arange(len(b)) - first + 1) % pairs[key]]
    for row, partner in enumerate((b, other)):
        total = np.bincount(key, shared_neighbours(order, a, partner), count**2)
        sharing[row] = (total / np.maximum(pairs, 1)).reshape(count, count)
    # What passes for chance includes three standard errors of the difference.
    sharing[1] += (
        3
        * np.sqrt(2 * (sharing[1] + 1) / np.maximum(pairs, 1).reshape(count, count))
        * (sharing[0] > 0)
    )
    return np.maximum(sharing, sharing.transpose(0, 2, 1))


def all_shared(order: Order, genes: np.ndarray) -> np.ndarray:
    n = len(genes)
    return shared_neighbours(order, np.repeat(genes, n), np.tile(genes, n)).reshape(n, n)


def order_evidence(
    order: Order, genes: np.ndarray, species: np.ndarray, distance: np.ndarray, model: Parameters
) -> np.ndarray:
    """Return, for each pair of a group, how far gene order speaks for orthology: from -1 to 1.

    Gene order speaks against a pair if each of the two has a better placed relative in the other's
    species, since both species then have both loci. It speaks for a pair that is in place, unless
    a tandem copy is as much in place. About a copy that has moved it says nothing. The evidence is
    full only at the loci of a shared genome duplication.
    """
    shared, place = all_shared(order, genes), order.place[genes]
    evidence = _weighed(shared, place, species, model.sharing)
    if model.doubled.any():
        copies = find_copies(shared, place, species, model.sharing)
        sort_onto_copies(copies, shared, species, distance, model.doubled, evidence)
    return evidence


@kernel
def _weighed(
    shared: np.ndarray, place: np.ndarray, species: np.ndarray, sharing: np.ndarray
) -> np.ndarray:
    n = len(species)
    best, tandem = np.zeros((n, sharing.shape[1]), np.int32), np.zeros(n, np.bool_)
    for a in range(n):
        for b in range(n):
            best[a, species[b]] = max(best[a, species[b]], shared[a, b])
            tandem[a] |= a != b and abs(place[a] - place[b]) <= NEIGHBOURS
    evidence, genes = np.zeros((n, n), np.float32), np.bincount(species)
    for a in range(n):
        for b in range(a):
            s, t = species[a], species[b]
            usual, by_chance = sharing[0, s, t], sharing[1, s, t]
            if s == t or usual <= by_chance:
                continue
            behind = min(best[a, t], best[b, s]) - shared[a, b]
            # The more copies there are, the more neighbours the best one shares by chance.
            copies = max(genes[s], genes[t])
            lead = -max(behind - 1 - by_chance * (copies - 1), 0.0)
            if not (behind or tandem[a] or tandem[b]):
                lead = max(shared[a, b] - max(1 + by_chance * copies, usual / 2), 0.0)
            lead = min(max(lead / CLEAR_LEAD, -1.0), 1.0)
            evidence[a, b] = evidence[b, a] = lead * (1 - by_chance / usual)
    return evidence


@kernel
def apply_order(species: np.ndarray, evidence: np.ndarray, distance: np.ndarray) -> None:
    """Turn ``evidence`` into ``Group.order``, and correct the distances by it, both in place.

    Being in place says most where it settles a contest: where gene order speaks against a rival of
    each of the two genes, or the evidence is full. Such pairs are also drawn closer, since after a
    genome duplication the copies' paces differ more than their ages. Other pairs in place count
    ``CONTESTED`` as much. A gene is at least as far from its rival as from its ortholog, however
    alike gene conversion has kept the two.
    """
    n = len(species)
    rival, present = np.zeros((n, species.max() + 1), np.float32), np.zeros(species.max() + 1)
    for a in range(n):
        present[species[a]] = 1
        for b in range(n):
            rival[a, species[b]] = max(rival[a, species[b]], -evidence[a, b])
    # A tree adds up the odds of all pairs, which repeat each other's evidence.
    weight = ORDER_WEIGHT / max(present.sum() - 1, 1)
    for a in range(n):
        for b in range(n):
            if evidence[a, b] >= 0:
                contest = min(rival[a, species[b]], rival[b, species[a]])
                contest = max(contest, np.floor(evidence[a, b]))
                evidence[a, b] = max(evidence[a, b] * CONTESTED, contest)
                for copy in range(n * (contest > 0)):
                    if species[copy] == species[a]:
                        least = min(contest, -evidence[copy, b]) * distance[a, b]
                        distance[a, copy] = distance[copy, a] = max(distance[a, copy], least)
                distance[a, b] *= 1 - CONTESTED * contest
    for a in range(n):
        for b in range(n):
            evidence[a, b] *= weight
