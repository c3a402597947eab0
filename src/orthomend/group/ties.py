"""How strongly each gene is tied to the relatives that may be its orthologs or recent copies."""

from collections.abc import Callable, Iterable

import numpy as np

from orthomend.group.components import make_links
from orthomend.group.constants import LEAST_REACH, MOST_SPECIES, NEAR_BEST, OTHER_POWER, OWN_POWER
from orthomend.group.scores import SIGNIFICANT, Columns, mean_bits
from orthomend.model.groups import LINK


def ties(
    scores: Iterable[Columns],
    species: np.ndarray,
    foreign_bits: np.ndarray,
    min_coverage: float,
    compared: np.ndarray | None = None,
) -> np.ndarray:
    """Return LINK records. A gene's ties to one species weigh together what the best one would.

    Within a species, a hit is measured against the gene's best one in any other. In a study with a
    core, ``compared`` says with how many species each one is.
    """
    count, found = int(species.max()) + 1, [np.empty(0, LINK)]
    taken = MOST_SPECIES / (np.full(count, count) if compared is None else compared)
    for pairs in scores:
        a, b, bits = pairs["a"], pairs["b"], mean_bits(pairs)
        within = species[a] == species[b]
        share_a, share_b = (
            np.where(within, np.minimum(bits / np.maximum(foreign_bits[genes], 1), 1), share)
            for genes, share in ((a, pairs["share_a"]), (b, pairs["share_b"]))
        )
        usable = np.maximum(pairs["cover_a"], pairs["cover_b"]) >= 100 * min_coverage
        usable |= np.minimum(share_a, share_b) >= NEAR_BEST
        usable &= pairs["flags"] & SIGNIFICANT > 0
        own, other, own_share, other_share = (
            np.concatenate([forth[usable], back[usable]])
            for forth, back in ((a, b), (b, a), (share_a, share_b), (share_b, share_a))
        )
        slot = own.astype(np.int64) * count + species[other]
        chosen = (own_share >= NEAR_BEST) & (slot * 0.6180339887498949 % 1 < taken[species[own]])
        weight = (
            own_share[chosen].astype(float) ** OWN_POWER
            * other_share[chosen].astype(float) ** OTHER_POWER
        )
        found.append(make_links(own[chosen], other[chosen], _shared_out(slot[chosen], weight)))
    return np.concatenate(found)


def species_reach(
    scores: Iterable[Columns], similarity: Callable[[Columns], np.ndarray], species: np.ndarray
) -> np.ndarray:
    """Return about how far apart each two species are, by their reciprocal best hits."""
    count = int(species.max()) + 1
    total, number = np.zeros((2, count * count))
    for pairs in scores:
        first, second = species[pairs["a"]].astype(np.int64), species[pairs["b"]]
        mutual = (np.minimum(pairs["share_a"], pairs["share_b"]) >= 1) & (first != second)
        key = (first * count + second)[mutual]
        distance = -np.log(
            similarity({name: column[mutual] for name, column in pairs.items()}), dtype=np.float64
        )
        total += np.bincount(key, np.maximum(distance, 0), len(total))
        number += np.bincount(key, minlength=len(total))
    reach = (total / np.maximum(number, 1)).reshape(count, count)
    return reach + reach.T + LEAST_REACH


def _shared_out(slot: np.ndarray, weight: np.ndarray) -> np.ndarray:
    index = np.unique(slot, return_inverse=True)[1]
    best = np.zeros(index.max(initial=-1) + 1)
    np.maximum.at(best, index, weight)
    return weight * (best / np.bincount(index, weight))[index]
