"""What a gene's distances to the other species say of its subgenome.

Which relatives a subgenome is close to is not known beforehand, and no parent need be among them.
Each subgenome is a cluster among the genes' profiles, and is learnt along with its members.
"""

import numpy as np

from orthomend.subgenomes.constants import FLOOR, TAILS
from orthomend.subgenomes.copies import Copies
from orthomend.subgenomes.neighbours import Line

_NO_HIT = 1.2  # times the distance that a gene's other hits foretell
_COMMON = 0.7  # the share of a gene's mean lead that the first guess puts down to its own pace


class Profiles:
    """A gene with copies is measured against those, which cancels the noise in the relatives' own
    genes. Any other gene has only its distances, and is sorted by what the first kind teach."""

    def __init__(self, copies: Copies, weight: np.ndarray) -> None:
        """``weight`` says how far each pair of copies is taken for homeologs."""
        lead = copies.distance[copies.a] - copies.distance[copies.b]
        known = ~np.isnan(lead)
        weight = weight * known.any(axis=1)
        mean = np.nansum(lead, axis=1) / np.maximum(known.sum(axis=1), 1)
        pace = (copies.pace[copies.a] + copies.pace[copies.b]) / 2
        lead = np.where(known, lead, mean[:, None]) * (weight / pace)[:, None]
        self._lead = np.zeros(copies.distance.shape)
        total = np.zeros(len(self._lead))
        for genes, sign in ((copies.a, 1), (copies.b, -1)):
            np.add.at(self._lead, genes, sign * lead)
            np.add.at(total, genes, weight)
        self.has_copy = total > 0
        self._lead[self.has_copy] /= total[self.has_copy, None]
        paced = copies.distance / copies.pace[:, None]
        has_hit = ~np.isnan(paced)
        usual = np.nansum(paced, axis=0) / np.maximum(has_hit.sum(axis=0), 1)
        self._paced = np.where(has_hit, paced, _NO_HIT * usual)
        self._is_alone = ~self.has_copy & has_hit.any(axis=1)

    def first_guess(self, line: Line, subgenomes: int) -> np.ndarray:
        """Cluster the genes along the directions in which their neighbourhoods differ most."""
        lead = self._lead - _COMMON * self._lead.mean(axis=1, keepdims=True)
        size = np.linalg.norm(lead, axis=1)
        usual = np.median(size[self.has_copy]) + FLOOR / 100
        points = line.smoothed(lead / np.maximum(size, usual)[:, None])[self.has_copy]
        axes = np.linalg.eigh(points.T @ points)[1][:, 1 - subgenomes :]
        belief = np.full((len(lead), subgenomes), 1 / subgenomes)
        belief[self.has_copy] = np.eye(subgenomes)[_clusters((points @ axes).round(9), subgenomes)]
        return belief

    def evidence(self, belief: np.ndarray) -> np.ndarray:
        """Fit the subgenomes to the genes' chances, and return each gene's log likelihoods."""
        taught = belief[self.has_copy]
        found = np.zeros(belief.shape)
        for profile, genes in ((self._lead, self.has_copy), (self._paced, self._is_alone)):
            found[genes] = _log_likelihoods(profile[self.has_copy], taught, profile[genes])
        return found


def _clusters(points: np.ndarray, count: int) -> np.ndarray:
    """k-means, from the points that are farthest apart."""
    centres = np.zeros((1, points.shape[1]))
    for number in range(count):
        farthest = _squares(points, centres).min(axis=1).argmax()
        centres = np.vstack([centres[:number], points[farthest]])
    for _ in range(10):
        label = _squares(points, centres).argmin(axis=1)
        for number in np.unique(label):
            centres[number] = points[label == number].mean(axis=0)
    return label


def _squares(points: np.ndarray, centres: np.ndarray) -> np.ndarray:
    return np.column_stack([((points - centre) ** 2).sum(axis=1) for centre in centres])


def _log_likelihoods(known: np.ndarray, belief: np.ndarray, asked: np.ndarray) -> np.ndarray:
    """Fit t distributions that differ only in their centres, and apply them to other points.

    The centres lie around the middle of all points, so that no subgenome can take them all.
    """
    freedom = TAILS + known.shape[1]
    weight = belief
    for _ in range(3):
        centres = weight.T @ known / (weight.sum(axis=0)[:, None] + 1e-9)
        centres += np.average(known, 0, weight.sum(axis=1)) - centres.mean(axis=0)
        spread = (
            sum(
                ((known - centre) * own[:, None]).T @ (known - centre)
                for centre, own in zip(centres, weight.T, strict=True)
            )
            / weight.sum()
        )
        ridge = 0.01 * np.trace(spread) / len(spread) + (FLOOR / 10) ** 2
        whiten = np.linalg.inv(np.linalg.cholesky(spread + ridge * np.eye(len(spread)))).T
        weight = belief * freedom / (TAILS + _squares(known @ whiten, centres @ whiten))
    return -freedom / 2 * np.log1p(_squares(asked @ whiten, centres @ whiten) / TAILS)
