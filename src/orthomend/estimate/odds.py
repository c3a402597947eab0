"""The probability that a pair is orthologous, from the drawn trees and from its own hit."""

from typing import NamedTuple

import numpy as np

from orthomend.estimate.constants import (
    BEST,
    BLIND,
    CLEAR,
    EDGE,
    IMPOSSIBLE,
    MODESTY,
    MUTUAL,
    OUTSIDE,
    RIVALS,
    SHORT,
    TREE_DOUBT,
    UNRELATED,
    UNSEEN,
    UNSEEN_SHARE,
)
from orthomend.estimate.stretches import witnesses
from orthomend.model.groups import WHOLE_SHARE, Known

_STEPS = 4  # of cost, in one unit of log odds
_FORBIDDEN = 4096.0  # a cost that outweighs all else


class Hits(NamedTuple):
    """Square matrices over some genes."""

    hit: np.ndarray
    share: np.ndarray  # of the row's best score in the column's species
    outside: np.ndarray  # the same share for the row's best hit there outside the group, or 0
    witnessed: np.ndarray  # see ``witnesses``; 1 where the lack of a hit says nothing

    @classmethod
    def among(cls, known: Known, species: np.ndarray, searched: np.ndarray) -> "Hits":
        """``searched`` says of each two genes whether a search could have found them."""
        hit = known.matrix(np.ones(len(known.a), np.bool_), False)
        witnessed = np.ones(hit.shape, np.float32)
        if 2 * len(known.a) < hit.size - len(hit):
            asked = np.ascontiguousarray(searched & ~hit)
            found = witnesses(hit, known.directed("from"), known.directed("to"), asked)
            witnessed = np.where(asked, found, witnessed)
        outside = known.outside(species) / np.float32(WHOLE_SHARE)
        return cls(hit, known.directed("share") / WHOLE_SHARE, outside, witnessed)

    def with_placed(
        self, distance: np.ndarray, species: np.ndarray, searched: np.ndarray
    ) -> "Hits":
        """Give the pairs that a core leaves out the hits that their distances foretell."""
        foretold = ~searched & ~self.hit & (species[:, None] != species)
        foretold &= distance <= distance[self.hit].max(initial=0)
        order = np.argsort(species, kind="stable")
        _, first, own = np.unique(species[order], return_index=True, return_inverse=True)
        closest = np.minimum.reduceat(distance[:, order], first, axis=1)[:, own[np.argsort(order)]]
        share = np.where(foretold, np.exp(closest - distance, dtype=np.float64), self.share)
        return self._replace(hit=self.hit | foretold, share=share)

    def of(self, members: np.ndarray) -> "Hits":
        if len(members) == len(self.hit):
            return self
        return Hits(*(matrix[members][:, members] for matrix in self))

    def log_odds(
        self, trusted: np.ndarray, distance: np.ndarray, apart: np.ndarray, length: np.ndarray
    ) -> np.ndarray:
        """Return what each pair's own hit, or the lack of one, adds to its log odds.

        A hit speaks for orthology if it is one gene's best, and more if it is ``trusted``. It
        speaks against it as far as either gene has a better one in the other's species, or one
        about as good outside the group. All that counts for more at a greater ``distance``, or
        between species that are farther ``apart``, since the trees then see less. A gene of far
        less ``length`` cannot score as much, which is not held against it.
        """
        share = self.share * np.maximum(SHORT * length[:, None] / length, 1)
        lesser = np.clip(np.minimum(share, share.T), 1 / WHOLE_SHARE, 1)
        unseen = np.where(self.witnessed > 0, UNSEEN * (1 - self.witnessed), UNRELATED)
        best = (np.maximum(self.share, self.share.T) == 1) * np.minimum(distance, 1)
        seen = BEST * best + MUTUAL * trusted + RIVALS * apart * np.log(lesser)
        return np.where(self.hit, seen, -unseen) + OUTSIDE * distance**2 * self._lead()

    def _lead(self) -> np.ndarray | float:
        """Return by how much a hit fails to stand out from those that leave the group, as a log.

        A gene that hits other families about as well shares only a common domain with this one.
        """
        if not self.outside.any():
            return 0.0
        own = np.where(self.hit, self.share, UNSEEN_SHARE * self.outside)
        lead = np.log(CLEAR * np.maximum(own, 1 / WHOLE_SHARE) / np.maximum(self.outside, 1e-6))
        return np.minimum(np.minimum(lead, lead.T), 0)

    def mutual(self) -> np.ndarray:
        return np.minimum(self.share, self.share.T) == 1


def tree_odds(votes: np.ndarray, distance: np.ndarray) -> np.ndarray:
    votes = np.clip(votes.astype(np.float64), 0, 1)
    doubt = TREE_DOUBT * (1 + (distance / BLIND) ** 2)
    return np.log((votes + doubt) / (1 - votes + doubt))


def probability(log_odds: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-log_odds))


def stated(support: np.ndarray) -> np.ndarray:
    """Return the supports that are stored and shown. No call or cost depends on them."""
    return _with_power(support, MODESTY)


def as_weighed(support: np.ndarray) -> np.ndarray:
    """Undo ``stated``."""
    return _with_power(support, 1 / MODESTY)


def _with_power(support: np.ndarray, power: float) -> np.ndarray:
    """Raise the odds to a power where they are over 1."""
    result, likely = support.copy(), support > 0.5
    chance = support[likely].astype(np.float64)
    result[likely] = 1 / (1 + ((1 - chance) / chance) ** power)
    return result


def with_verdicts(support: np.ndarray, verdict: np.ndarray) -> np.ndarray:
    """Make the pairs with a positive or negative verdict as sure as unanimous trees would."""
    least = np.where(verdict > 0, 1 - TREE_DOUBT, 0)
    return np.clip(support, least, np.where(verdict < 0, TREE_DOUBT, 1))


def flip_costs(support: np.ndarray) -> np.ndarray:
    """Return the log odds by which each pair is from being called otherwise.

    They are rounded to odd eighths, so that no flip is free and sums are exact.
    """
    bounded = np.clip(support, IMPOSSIBLE, 1 - IMPOSSIBLE)
    margin = np.abs(np.log(bounded / (1 - bounded) * (1 - EDGE) / EDGE))
    cost = (np.floor(margin * _STEPS) + 0.5) / _STEPS
    return np.where(support <= IMPOSSIBLE, _FORBIDDEN, cost)
