"""What a finished study knows of each gene and each family, beside their trees."""

from dataclasses import dataclass

import numpy as np

from orthomend.base.arrays import Arrays
from orthomend.model.groups import REASONS

STATUSES = (*REASONS, "isoform", "placed")


@dataclass(frozen=True)
class Placement(Arrays):
    """A row for each gene. Groups of every kind count from 0, and -1 is none."""

    family: np.ndarray  # int32
    orthogroup: np.ndarray  # int32
    specific: np.ndarray  # int32: its species-specific group; these follow on the orthogroups
    homolog_group: np.ndarray  # int32
    lineage: np.ndarray  # int32: counted within its homolog group; see ``forest.EVENT``
    group: np.ndarray  # int32: the related genes among which its orthologs were sought
    stand_in: np.ndarray  # int32
    status: np.ndarray  # uint8: an index into STATUSES
    fragment: np.ndarray  # bool

    def any_group(self) -> np.ndarray:
        """Return each gene's orthogroup or species-specific group."""
        return np.maximum(self.orthogroup, self.specific)


@dataclass(frozen=True)
class Families(Arrays):
    """A row for each family. Pairs are those of genes, twins included."""

    shard: np.ndarray  # int32: which ``Calls`` have it, or -1 if it is just one gene's twins
    index: np.ndarray  # int32: its place in those, or that gene
    orthologs: np.ndarray  # int64
    added: np.ndarray  # int64
    removed: np.ndarray  # int64
    prime_modules: np.ndarray  # int32
    cost: np.ndarray  # float64
    lower_bound: np.ndarray  # float64
    optimal: np.ndarray  # bool
    contradicts: np.ndarray  # bool: one of its speciations contradicts the species tree


@dataclass(frozen=True)
class Hogs(Arrays):
    """Hierarchical orthologous groups, by orthogroup, level from the root down, and number."""

    orthogroup: np.ndarray  # int32
    level: np.ndarray  # int32: an inner node of the species tree
    number: np.ndarray  # int32: counted from 1 within its orthogroup and level
    parent: np.ndarray  # int32: the group one level up, or -1
    lowest: np.ndarray  # int32, for each gene: its group at the lowest level, or -1


@dataclass(frozen=True)
class Totals(Arrays):
    """What is known of each species."""

    orthologs: np.ndarray  # int64: the pairs with each later species
    missing: np.ndarray  # float64: the share of its genes that its proteome seems to lack
