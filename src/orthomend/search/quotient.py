"""Choosing stand-ins for near-identical genes; ``model.twins`` says what they must obey.

Related lineages are joined into sets. Strains that have the same variants of a set are alike there,
so one of them keeps a gene of each variant, and all other genes of those strains are twins.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orthomend.search.sets import Sets
from orthomend.search.variants import MOST_KINDS

_MOST_REPEATS = 150  # stand-ins in a set of many kinds, beyond one for each variant


class Quotient(NamedTuple):
    stand_in: np.ndarray  # for each gene, or -1
    set_of: np.ndarray  # for each gene, or -1 where no gene of its set has a variant
    refused: int  # the links that would have needed too many stand-ins


@dataclass(frozen=True)
class _Kinds:
    """The species of a set, sorted by which of its variants they have."""

    kind: np.ndarray  # for each species
    size: np.ndarray  # for each kind: its number of variants
    variants: int

    def joined(self, other: "_Kinds") -> "_Kinds":
        width = len(other.size)
        both, kind = np.unique(self.kind.astype(np.int64) * width + other.kind, return_inverse=True)
        size = self.size[both // width] + other.size[both % width]
        return _Kinds(kind.astype(np.int32), size, self.variants + other.variants)

    def too_many(self) -> bool:
        repeats = self.size.sum() - self.variants
        return bool(repeats > _MOST_REPEATS and np.count_nonzero(self.size) > MOST_KINDS)


def quotient(
    sequence: np.ndarray,
    head: np.ndarray,
    variant: np.ndarray,
    species: np.ndarray,
    links: np.ndarray,
) -> Quotient:
    """``sequence`` and ``variant`` are each gene's or -1, and ``head`` each sequence's lineage.

    ``links`` join sequences, and are tried in their order. A gene with no variant is no twin.
    """
    genes = np.flatnonzero(sequence >= 0)
    own = head[sequence[genes]]
    sets = _Joined(Sets(own, genes, len(head)), variant, species)
    for a, b in zip(head[links["a"]].tolist(), head[links["b"]].tolist(), strict=True):
        sets.join(a, b)
    root = np.array([sets.root(first) for first in range(len(head))], np.int32)
    has_variant = np.zeros(len(head), np.bool_)
    has_variant[root[own[variant[genes] >= 0]]] = True
    set_of = np.full(len(species), -1, np.int32)
    set_of[genes] = np.where(has_variant, np.arange(len(head)), -1)[root[own]]
    genes = np.flatnonzero(variant >= 0)
    chosen = genes[_stand_ins(sequence[genes], variant[genes], species[genes], set_of[genes], sets)]
    stand_in = np.full(len(species), -1, np.int32)
    stand_in[genes] = np.where(chosen == genes, -1, chosen)
    return Quotient(stand_in, set_of, sets.refused)


class _Joined:
    """Disjoint sets of lineages, which stay apart where joining would need too many stand-ins."""

    def __init__(self, genes: Sets, variant: np.ndarray, species: np.ndarray) -> None:
        self._genes = genes
        self._variant = variant
        self._species = species
        self._count = species.max() + 1
        self._parent = list(range(len(genes)))
        self._kinds: dict[int, _Kinds] = {}  # for the roots of sets of several lineages
        self.refused = 0

    def root(self, head: int) -> int:
        parent = self._parent
        while parent[head] != head:
            parent[head] = parent[parent[head]]
            head = parent[head]
        return head

    def kinds(self, root: int) -> _Kinds:
        if root in self._kinds:
            return self._kinds[root]
        genes = self._genes[root]
        variant = self._variant[genes]
        # A species with a gene that has no variant is a kind of its own.
        kind = np.zeros(self._count, np.int32)
        alone = self._species[genes[variant < 0]]
        kind[alone] = 1 + alone
        kinds = _Kinds(kind, np.zeros(self._count + 1, np.int64), 0)
        for one in set(variant.tolist()) - {-1}:
            kind = np.zeros(self._count, np.int32)
            kind[self._species[genes[variant == one]]] = 1
            kinds = kinds.joined(_Kinds(kind, np.arange(2), 1))
        return kinds

    def join(self, a: int, b: int) -> None:
        a, b = sorted((self.root(a), self.root(b)))
        if a != b:
            both = self.kinds(a).joined(self.kinds(b))
            if both.too_many():
                self.refused += 1
            else:
                self._parent[b] = a
                self._kinds[a] = both
                self._kinds.pop(b, None)


def _stand_ins(
    sequence: np.ndarray,
    variant: np.ndarray,
    species: np.ndarray,
    set_of: np.ndarray,
    sets: _Joined,
) -> np.ndarray:
    """Return the row that stands for each row. The commonest sequences are preferred."""
    # A place is one species in one set.
    places, place = np.unique(set_of.astype(np.int64) << 32 | species, return_inverse=True)
    kind = np.zeros(len(places), np.int64)
    owner = places >> 32
    for root in np.unique(owner).tolist():
        rows = slice(*np.searchsorted(owner, [root, root + 1]))
        kind[rows] = sets.kinds(root).kind[places[rows] & 0xFFFFFFFF]
    alike = np.unique(owner << 32 | kind, return_inverse=True)[1][place]
    order = np.lexsort((sequence, variant, place))
    best = order[np.diff(place[order] << 32 | variant[order], prepend=-1) != 0]
    oddness = np.bincount(place[best], sequence[best])[place]
    key = alike << 32 | variant
    order = np.lexsort((sequence, place, oddness, key))
    first = np.diff(key[order], prepend=-1) != 0
    chosen = np.empty(len(order), np.int64)
    chosen[order] = order[first][np.cumsum(first) - 1]
    return chosen
