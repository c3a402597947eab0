"""Choosing stand-ins for near-identical genes; ``model.twins`` says what they must obey.

Related classes are joined into sets. Species that have the same classes of a set are alike there,
so one of them keeps a gene of each class, and all other genes of those species are twins.
"""

from dataclasses import dataclass

import numpy as np

from orthomend.base.arrays import distinct
from orthomend.search import scoring
from orthomend.search.pairwise import Aligner
from orthomend.search.records import Clusters, Proteins
from orthomend.search.sets import Sets

# Two classes may be orthologs up to this distance, plus this many times that of their species.
_ALLELES, _FASTEST = 0.7, 4.0
_MOST_REPEATS = 150  # stand-ins in a set, beyond one for each class


@dataclass(frozen=True)
class _Kinds:
    """The species of a set, sorted by which of its classes they have."""

    kind: np.ndarray  # for each species
    size: np.ndarray  # for each kind: its number of classes
    classes: int

    def joined(self, other: "_Kinds") -> "_Kinds":
        width = len(other.size)
        both, kind = np.unique(self.kind.astype(np.int64) * width + other.kind, return_inverse=True)
        size = self.size[both // width] + other.size[both % width]
        return _Kinds(kind.astype(np.int32), size, self.classes + other.classes)


def quotient(
    proteins: Proteins,
    clusters: Clusters,
    species: np.ndarray,
    neighbours: np.ndarray,
    apart: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, int]:
    """Return each gene's stand-in or -1, each sequence's set, and how many links were too many."""
    genes = np.flatnonzero(proteins.of_gene >= 0)
    sequence, own = proteins.of_gene[genes], species[genes]
    present = Sets(clusters.head[sequence], own, len(proteins))
    sets = _Joined(present, len(apart))
    for a, b, distance in zip(*_links(proteins, clusters, neighbours), strict=True):
        if distance > _ALLELES:
            here, there = present[a], present[b]
            farthest = max(apart[here[0], there].max(), apart[there[0], here].max())
            if distance > _ALLELES + _FASTEST * farthest:
                continue
        sets.join(a, b)
    set_of = np.array([sets.root(head) for head in clusters.head.tolist()], np.int64)
    stand_in = np.full(len(species), -1, np.int32)
    chosen = _stand_ins(sequence, clusters.head[sequence], own, set_of[sequence], sets)
    stand_in[genes] = np.where(genes[chosen] == genes, -1, genes[chosen])
    return stand_in, set_of, sets.refused


def _links(proteins: Proteins, clusters: Clusters, neighbours: np.ndarray) -> list[list]:
    """Return the two heads and the distance of each known relation, the closest first."""
    heads, leader = distinct(clusters.head), clusters.representative
    near = heads[clusters.nearest[heads] >= 0]
    a = np.concatenate([near, heads, leader[neighbours["a"]]])
    b = np.concatenate(
        [clusters.nearest[near], leader[clusters.cluster[heads]], leader[neighbours["b"]]]
    )
    raw = Aligner(proteins).scores(near, clusters.nearest[near])
    scores = np.concatenate([raw, clusters.to_representative[heads]])
    bits = np.concatenate([scoring.bits(scores), neighbours["bits"]])
    own = scoring.bits(proteins.own)
    # A fragment may join its gene, but whole genes join first.
    order = np.lexsort((b, a, -bits / np.sqrt(own[a] * own[b])))
    distance = -np.log(bits / np.minimum(own[a], own[b]))
    return [column[order].tolist() for column in (a, b, distance)]


class _Joined:
    """Disjoint sets of classes, which stay apart where joining would need too many stand-ins."""

    def __init__(self, present: Sets, species: int) -> None:
        self._present, self._species = present, species
        self._parent = list(range(len(present.start) - 1))
        self.kinds: dict[int, _Kinds] = {}  # for the roots of sets of several classes
        self.refused = 0

    def root(self, head: int) -> int:
        parent = self._parent
        while parent[head] != head:
            parent[head] = parent[parent[head]]
            head = parent[head]
        return head

    def _kinds_of(self, root: int) -> _Kinds:
        if root in self.kinds:
            return self.kinds[root]
        kind = np.zeros(self._species, np.int32)
        kind[self._present[root]] = 1
        return _Kinds(kind, np.arange(2), 1)

    def join(self, a: int, b: int) -> None:
        a, b = sorted((self.root(a), self.root(b)))
        if a != b:
            both = self._kinds_of(a).joined(self._kinds_of(b))
            if both.size.sum() - both.classes > _MOST_REPEATS:
                self.refused += 1
            else:
                self._parent[b], self.kinds[a] = a, both
                self.kinds.pop(b, None)


def _stand_ins(
    sequence: np.ndarray, head: np.ndarray, species: np.ndarray, set_of: np.ndarray, sets: _Joined
) -> np.ndarray:
    """Return the row that stands for each row. The commonest sequences are preferred."""
    # A place is one species in one set.
    places, place = np.unique(set_of << 32 | species, return_inverse=True)
    kind, owner = np.zeros(len(places), np.int64), places >> 32
    for root, kinds in sets.kinds.items():
        rows = slice(*np.searchsorted(owner, [root, root + 1]))
        kind[rows] = kinds.kind[places[rows] & 0xFFFFFFFF]
    alike = np.unique(owner << 32 | kind, return_inverse=True)[1][place]
    order = np.lexsort((sequence, head, place))
    best = order[np.diff(place[order] << 32 | head[order], prepend=-1) != 0]
    oddness = np.bincount(place[best], sequence[best])[place]
    key = alike << 32 | head
    order = np.lexsort((sequence, place, oddness, key))
    first = np.diff(key[order], prepend=-1) != 0
    chosen = np.empty(len(order), np.int64)
    chosen[order] = order[first][np.cumsum(first) - 1]
    return chosen
