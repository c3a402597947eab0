"""Groups of related genes, and the known pairs within each."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from orthomend.base.arrays import Arrays, offsets

# ``value`` is a distance, or the weight of another tool's call. ``edge`` says that the pair is a
# best hit or such a call. For each gene of a hit, ``share`` is the score over the gene's best in
# the other's species, times WHOLE_SHARE, and ``from`` and ``to`` are the percentages of its
# length between which the alignment lies.
PAIR = np.dtype(
    [("a", "i4"), ("b", "i4"), ("value", "f4"), ("edge", "u2")]
    + [(f"{name}_{end}", "u1") for name in ("share", "from", "to") for end in "ab"]
)
WHOLE_SHARE = 255

# A gene's best hit in a species among the genes outside its group, with a ``share`` as above.
RIVAL = np.dtype([("gene", "i4"), ("species", "i4"), ("share", "u1")])

# A gene of a group. ``first`` names its part: the genes for which trees were drawn together. Its
# ``pace`` is as in ``phylo.bundles.Group``, or NaN where it has no ortholog to show one.
MEMBER = np.dtype([("gene", "i4"), ("first", "i4"), ("pace", "f4")])

# A link between two genes that was cut, because their group was too large.
LINK = np.dtype([("a", "i4"), ("b", "i4"), ("strength", "f4")])

# Why a gene has no family, should it end up with none.
REASONS = ("no_ortholog", "no_hits", "no_hits_in_other_species", "not_in_graph")


@dataclass(frozen=True)
class Grouping(Arrays):
    """Groups of related genes, within which orthology is estimated. One entry for each gene."""

    group: np.ndarray  # int32, or -1
    reason: np.ndarray  # uint8: an index into REASONS
    fragment: np.ndarray  # bool: far shorter than its relatives
    residues: np.ndarray  # float32: the length, or a guess at it
    stand_in: np.ndarray  # int32, or -1; see ``model.twins``
    homologs: np.ndarray  # int32, or -1: shared by the groups and lone genes from one older gene
    # Not for each gene: the ``phylo.linkage.JOIN`` records that made the homolog groups. A group is
    # named by its first gene.
    joins: np.ndarray


def make_pairs(
    a: np.ndarray, b: np.ndarray, value: np.ndarray, edge: np.ndarray | np.bool_
) -> np.ndarray:
    pairs = np.zeros(len(a), PAIR)
    pairs["a"], pairs["b"], pairs["value"], pairs["edge"] = a, b, value, edge
    return pairs


@dataclass(frozen=True)
class Known:
    """One group. ``a`` and ``b`` are positions in ``genes``."""

    genes: np.ndarray
    a: np.ndarray
    b: np.ndarray
    value: np.ndarray
    edge: np.ndarray
    records: np.ndarray  # all fields of the PAIR records
    rivals: np.ndarray  # RIVAL records, whose genes are positions too

    def directed(self, name: str) -> np.ndarray:
        """Return a field that has a value for each end of a pair, in the row of that end's gene."""
        matrix = np.zeros((len(self.genes),) * 2, np.uint8)
        matrix[self.a, self.b] = self.records[f"{name}_a"]
        matrix[self.b, self.a] = self.records[f"{name}_b"]
        return matrix

    def outside(self, species: np.ndarray) -> np.ndarray:
        """Return the share of the row's rival in the column's ``species``, or 0."""
        share = np.zeros((len(self.genes), species.max() + 1), np.uint8)
        rivals = self.rivals[self.rivals["species"] <= species.max()]
        share[rivals["gene"], rivals["species"]] = rivals["share"]
        return share[:, species]

    def matrix(self, values: np.ndarray, otherwise: float) -> np.ndarray:
        matrix = np.full((len(self.genes),) * 2, otherwise, values.dtype)
        matrix[self.a, self.b] = matrix[self.b, self.a] = values
        matrix.flat[:: len(matrix) + 1] = 0
        return matrix


def groups_in(
    pairs: np.ndarray, group: np.ndarray, rivals: np.ndarray | None = None
) -> Iterator[Known]:
    """Yield the groups that some PAIR records lie in, in the order of their numbers."""
    genes = np.argsort(group, kind="stable")[np.count_nonzero(group < 0) :]
    start = offsets(np.bincount(group[genes]))
    position = np.zeros(len(group), np.int32)
    position[genes] = np.arange(len(genes)) - start[group[genes]]
    owner = group[pairs["a"]]
    pairs = pairs.take(np.argsort(owner))
    sizes = np.bincount(owner)
    bounds = offsets(sizes).tolist()
    a, b, value, edge = (
        position[pairs["a"]],
        position[pairs["b"]],
        pairs["value"],
        pairs["edge"] > 0,
    )
    rivals = np.empty(0, RIVAL) if rivals is None else rivals[np.argsort(group[rivals["gene"]])]
    first = np.searchsorted(group[rivals["gene"]], np.arange(len(sizes) + 1)).tolist()
    rivals["gene"] = position[rivals["gene"]]
    for number in np.flatnonzero(sizes).tolist():
        rows = slice(bounds[number], bounds[number + 1])
        yield Known(
            genes[start[number] : start[number + 1]],
            a[rows],
            b[rows],
            value[rows],
            edge[rows],
            pairs[rows],
            rivals[first[number] : first[number + 1]],
        )
