"""What the steps of the fast search hand to each other."""

from dataclasses import dataclass

import numpy as np

from orthomend.base.arrays import Arrays
from orthomend.search.scoring import decoded

CONSENSUS = "consensus"  # a folder of the cluster step, with Proteins that are numbered by cluster
FURTHER_HITS = "further_hits.npy"  # of the choose step: HIT records of sequences, beside Blocks
# Two clusters whose consensus sequences hit, with a < b.
NEIGHBOURS = np.dtype([("a", "i4"), ("b", "i4"), ("bits", "f4")])
# How many of the partner's sequences, of each species, a member is aligned with; and the reverse.
PARTNER = np.dtype([("block", "i4"), ("kept", "i2"), ("kept_by_partner", "i2")])


def make_neighbours(a: np.ndarray, b: np.ndarray, bits: np.ndarray) -> np.ndarray:
    found = np.empty(len(bits), NEIGHBOURS)
    found["a"] = np.minimum(a, b)
    found["b"] = np.maximum(a, b)
    found["bits"] = bits
    return found


@dataclass(frozen=True)
class Proteins(Arrays):
    """The distinct sequences, the commonest first, then the longest, then by their letters."""

    of_gene: np.ndarray  # int32, for each gene: its sequence, or -1 if it is not searched
    residues: np.ndarray  # uint8: their codes
    paid: np.ndarray  # int8: what each residue pays for the bias of its stretch
    start: np.ndarray  # int64: where each sequence starts in residues, and the last one ends
    own: np.ndarray  # int32: each sequence's raw score against itself

    def __len__(self) -> int:
        return len(self.own)

    def __getitem__(self, number: int) -> np.ndarray:
        return self.residues[self.start[number] : self.start[number + 1]]

    def fasta(self, number: int) -> bytes:
        return b">%d\n%s\n" % (number, decoded(self[number]))

    def lengths(self) -> np.ndarray:
        return np.diff(self.start)


@dataclass(frozen=True)
class Clusters(Arrays):
    """Classes of near-identical sequences, and clusters of similar classes.

    A class is named by its first sequence, its head. Clusters are numbered.
    """

    head: np.ndarray  # int32, for each sequence
    cluster: np.ndarray  # int32, for each sequence
    nearest: np.ndarray  # int32, for each head: the earlier head with most words in common, or -1
    likeness: np.ndarray  # float32, for each head: the share of its words that its nearest has
    to_representative: np.ndarray  # int32, for each head: the raw score with its cluster's
    representative: np.ndarray  # int32, for each cluster: a head

    def heads(self) -> np.ndarray:
        return np.flatnonzero(self.head == np.arange(len(self.head)))


@dataclass(frozen=True)
class Blocks(Arrays):
    """The pairs to score: those within a block of sequences, and between two partners."""

    kept: np.ndarray  # bool, for each gene: it is searched, and no other stands in for it
    members: np.ndarray  # int32: the sequences of kept genes, block after block
    first: np.ndarray  # int64: where each block starts in members, and the last one ends
    centre: np.ndarray  # for each block: a sequence that all its members are like
    crowded: np.ndarray  # bool, for each block: a member is aligned with its nearest ones only
    partners: np.ndarray  # PARTNER, for block after block
    first_partner: np.ndarray  # int64: where each block's start, and the last one's end

    def __getitem__(self, block: int) -> np.ndarray:
        return self.members[self.first[block] : self.first[block + 1]]
