"""The order of the genes on their genomes, and the blocks in which it is conserved."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orthomend.base.arrays import Arrays

WINDOW = 20  # genes: the reach of a neighbourhood, to either side
NEIGHBOURS = 10  # groups to either side, among which two genes' shared neighbours are counted

# A collinear block: the first and last base of each side, and whether the sides run the same way.
BLOCK = np.dtype(
    [(f"{name}_{side}", "i8") for side in "ab" for name in ("species", "contig", "start", "end")]
    + [("forward", "?"), ("pairs", "i4")]
)
# Two genes of one species that were duplicated with their neighbours, and on which branch.
COPIES = np.dtype([("a", "i4"), ("b", "i4"), ("branch", "i4")])


class Order(NamedTuple):
    """All contigs in one line, with a window's width of -1 around each."""

    line: np.ndarray  # int32: the group of each gene that has one; a tandem array counts once
    place: np.ndarray  # int32: each gene's index in the line, or -1 where its position is unknown
    groups: int

    def shared(self, a: int, b: int) -> list[tuple[int, int]]:
        """Return two places for each group that lies near both genes, the nearest first.

        These are the neighbours that ``phylo.order.shared_neighbours`` counts.
        """
        steps = sorted(range(-NEIGHBOURS, NEIGHBOURS + 1), key=abs)
        here, there = int(self.place[a]), int(self.place[b])
        near_a = {self.line[here + step]: step for step in reversed(steps)}
        near_b = {self.line[there + step]: step for step in reversed(steps)}
        groups = (near_a.keys() & near_b.keys()) - {-1, self.line[here], self.line[there]}
        found = sorted((abs(near_a[g]) + abs(near_b[g]), near_a[g], near_b[g]) for g in groups)
        return [(here + step_a, there + step_b) for _, step_a, step_b in found]


def lined_up(contig: np.ndarray, start: np.ndarray, group: np.ndarray) -> Order:
    """A gene with no group takes the place of the one before it. The contig -1 is no contig."""
    genes = np.lexsort((start, contig))[np.count_nonzero(contig < 0) :]
    own, fresh = group[genes], np.diff(contig[genes], prepend=-1) != 0
    counted = np.flatnonzero(own >= 0)
    key = contig[genes[counted]].astype(np.int64) << 32 | own[counted]
    counted = counted[np.diff(key, prepend=-1) != 0]
    steps = fresh * (NEIGHBOURS + 1)
    steps[counted] += 1
    index, place = np.cumsum(steps), np.full(len(group), -1, np.int32)
    line = np.full(steps.sum() + NEIGHBOURS + 1, -1, np.int32)
    line[index[counted]], place[genes] = own[counted], index
    return Order(line, place, int(group.max(initial=0)) + 1)


@dataclass(frozen=True)
class GeneOrder(Arrays):
    """The slots are the genes that have a position, by species, contig and start.

    This has all that is needed to tell which genes are orthologs in place. Its size follows the
    genes, so any pair can be asked about after a run that listed none.

    The cotrees are one forest. Its leaves are the stand-ins, each numbered like its gene, and a
    parent has a higher number than its children.
    """

    # For each gene
    species: np.ndarray  # int32
    slot: np.ndarray  # int32, or -1
    leaf: np.ndarray  # int32
    orthogroup: np.ndarray  # int32: a label for the genes that orthologs connect, or -1
    group: np.ndarray  # int32: shared by homologs, or -1
    # For each node of the forest
    parent: np.ndarray  # int32: a root is its own
    joins: np.ndarray  # bool: genes of two species that meet here are orthologs
    # For each slot
    gene: np.ndarray  # int32
    contig: np.ndarray  # int32: no two species share one
    start: np.ndarray  # int64
    end: np.ndarray  # int64
    strand: np.ndarray  # int8
    kin: np.ndarray  # int32: the gene's orthogroup again, to be read in runs
    drift: np.ndarray  # float32: the mean distance to the gene's orthologs
    has_tandem: np.ndarray  # bool: a gene of its orthogroup is within the window
    # For each species, and one more
    first: np.ndarray  # int64: where its slots begin

    def slots(self, species: int) -> slice:
        return slice(*self.first[species : species + 2].tolist())

    def by_contiguity(self) -> list[int]:
        """Return the species that have positions, from the most genes on the longest contigs."""
        length = np.bincount(self.contig)[self.contig]
        total = np.bincount(self.species[self.gene], length)
        return [own for own in np.argsort(-total, kind="stable").tolist() if total[own]]
