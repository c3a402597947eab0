"""What the estimate stage hands on."""

from dataclasses import dataclass

import numpy as np

from orthomend._arrays import Arrays

# Why a gene has no family, should it end up with none.
REASONS = ("no_ortholog", "no_hits", "no_hits_in_other_species", "not_in_graph")


@dataclass(frozen=True)
class Grouping(Arrays):
    """Groups of related genes, within which orthology is estimated. One entry for each gene."""

    group: np.ndarray  # int32, or -1
    reason: np.ndarray  # uint8: an index into REASONS
    fragment: np.ndarray  # bool: far shorter than its relatives
    residues: np.ndarray  # float32: the length, or a guess at it


@dataclass(frozen=True)
class Families(Arrays):
    """The families of one shard.

    Family ``f`` has the genes ``genes[start[f]:start[f + 1]]``, ascending. Its pairs are
    ``pair_start[f]:pair_start[f + 1]`` of the last four arrays, ordered as by ``np.triu_indices``.
    """

    start: np.ndarray  # int64
    genes: np.ndarray  # int32
    trees: np.ndarray  # int32: how many were drawn for each family's group
    pair_start: np.ndarray  # int64
    edge: np.ndarray  # bool: in the estimated graph
    support: np.ndarray  # float32: the probability of orthology; 1 or 0 without an ensemble
    cost: np.ndarray  # float32: the price of flipping the pair
    distance: np.ndarray  # float32: NaN throughout where there are no scores

    def __len__(self) -> int:
        return len(self.start) - 1

    def members(self, family: int) -> np.ndarray:
        return self.genes[self.start[family] : self.start[family + 1]]

    def pairs(self, family: int) -> slice:
        return slice(self.pair_start[family], self.pair_start[family + 1])
