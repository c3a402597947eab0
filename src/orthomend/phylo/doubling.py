"""Sorting the genes of species that share a genome duplication onto the two copies of a locus.

One by one, such copies look younger than they are: gene conversion keeps them alike, and a young
copy needs no losses. But if two species share the duplication, a gene of one is the ortholog of
just one of the other's two copies, however little tells which.
"""

from typing import NamedTuple

import numpy as np

from orthomend.base.components import matrix_components
from orthomend.model.order import NEIGHBOURS
from orthomend.model.species_tree import SpeciesTree
from orthomend.phylo.constants import (
    CLEAR_DISTANCE,
    CLEAR_LEAD,
    FLOOR,
    OFTEN_PARTED,
    PRIOR,
)

_OPPOSITE = 10.0  # two copies' lead for different sides; no other pair has as much


class Copies(NamedTuple):
    """Two genes of one genome that were duplicated along with their neighbours."""

    a: int
    b: int
    witnesses: np.ndarray  # bool: the genes against which both are in place
    locus: np.ndarray  # bool: those, and the genes that are in place against one of them


def find_copies(
    shared: np.ndarray, place: np.ndarray, species: np.ndarray, sharing: np.ndarray
) -> list[Copies]:
    """``shared`` counts the neighbours of each pair of a group, and ``sharing`` is the model's."""
    genes = np.bincount(species)[species]
    if genes.max() < 2:
        return []
    best = np.zeros((sharing.shape[1], len(species)), np.int32)
    np.maximum.at(best, species, shared)
    usual, by_chance = sharing.astype(np.float32)[:, species][:, :, species]
    apart = abs(place - place[:, None])
    # The more genes a species has here, the more neighbours one of them shares by chance.
    in_place = (shared >= 2 + by_chance * (1 + genes[:, None])) & (usual > by_chance)
    # A witness has no tandem copy, since that may be older than the species.
    in_place &= (shared == best[species].T) & ((apart <= NEIGHBOURS).sum(axis=1) == 1)
    placed = in_place.any(axis=1)
    pairs = (species == species[:, None]) & (apart > 2 * NEIGHBOURS) & placed & placed[:, None]
    return [
        Copies(a, b, both, both | in_place[:, both].any(axis=1))
        for a, b in np.argwhere(np.triu(pairs)).tolist()
        if (both := in_place[a] & in_place[b]).any()
    ]


def count_parted(
    copies: list[Copies], species: np.ndarray, support: np.ndarray, counts: np.ndarray
) -> None:
    """Count, for two species, the second's orthologs of just one of the first's copies, and all."""
    for a, b, _, locus in copies:
        either = support[a] + support[b]
        called = locus & (either > 0.5)
        np.add.at(counts[0, species[a]], species[called], np.minimum(2 - either[called], 1))
        np.add.at(counts[1, species[a]], species[called], 1)


def shared_doublings(counts: np.ndarray, tree: SpeciesTree) -> np.ndarray:
    """Return ``Model.doubled``. The species that meet one at the same ancestor count together."""
    count = counts.shape[1]
    doubled = np.zeros((count, count), np.bool_)
    for own, meeting in enumerate(tree.ancestors()[:count, :count]):
        parted, seen = (np.bincount(meeting, row)[meeting] for row in counts[:, own])
        doubled[own] = parted > OFTEN_PARTED * (seen + PRIOR)
    return doubled


def sort_onto_copies(
    copies: list[Copies],
    shared: np.ndarray,
    species: np.ndarray,
    distance: np.ndarray,
    doubled: np.ndarray,
    evidence: np.ndarray,
) -> None:
    """Set ``evidence`` to 1 between a copy and the genes on its side, and to -1 for the others.

    A gene leans to the copy with which it shares more neighbours, and to which it is closer than
    the witnesses are. The two sides of a locus are those that best agree with all these leanings.
    """
    if not (copies := [pair for pair in copies if doubled[species[pair.a]].any()]):
        return
    lead, judged = np.zeros(distance.shape), np.zeros(distance.shape, np.bool_)
    for a, b, witnesses, locus in copies:
        peers = locus & doubled[species[a], species]
        closer = distance[b] - distance[a]
        closer = (closer - closer[witnesses].mean()) / (distance[a, b] + FLOOR)
        leaning = peers * ((shared[a] - shared[b]) / CLEAR_LEAD + closer / CLEAR_DISTANCE)
        lead[a] += leaning
        lead[b] -= leaning
        lead[a, b] -= _OPPOSITE * peers.any()
        judged[[a, b]] |= peers
    lead, judged = lead + lead.T, judged | judged.T
    label = matrix_components(judged | (lead != 0))
    for number in np.flatnonzero(np.bincount(label) > 1):
        own = np.ix_(label == number, label == number)
        side = np.sign(np.linalg.eigh(lead[own])[1][:, -1].round(9))
        evidence[own] = np.where(judged[own], np.outer(side, side), evidence[own])
