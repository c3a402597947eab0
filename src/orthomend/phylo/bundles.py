"""The named bundles of arrays that kernels take."""

from typing import NamedTuple

import numpy as np


class Group(NamedTuple):
    """Related genes."""

    species: np.ndarray  # int64
    distance: np.ndarray  # float32, complete
    residues: float  # the median length
    pace: np.ndarray  # each gene's distance to its likely orthologs, as a multiple of the typical
    order: np.ndarray  # float32: the log odds of orthology from gene order; empty if it is silent


class Tree(NamedTuple):
    """A gene tree that is being drawn. It has 2n - 1 nodes: the genes first, the root last."""

    children: np.ndarray  # int64: two for each node, and -1 for a gene
    inside: np.ndarray  # see ``likelihood``; the rows from 2n - 1 on are spare
    scale: np.ndarray  # what was taken out of each node's row of ``inside``
    average: np.ndarray  # float32: the balanced mean distance between any two disjoint subtrees
    # complex64: likewise, the sums of ``Group.order`` for orthology (the real part) and against it
    # (the imaginary part); empty if gene order is silent
    order: np.ndarray
    clock: np.ndarray  # for each row of ``inside``, the columns that ``dating`` names
    mix: np.ndarray  # likewise, each species' share of its genes, and its mean distance to each


class Counts(NamedTuple):
    """What drawn trees add to."""

    votes: np.ndarray  # float32: each pair's chance of orthology, summed over the trees
    transfers: np.ndarray  # likewise, its chance of meeting at a transfer
    tally: np.ndarray  # the events, laid out like ``Parameters.rates``


class Merges(NamedTuple):
    """A cotree as a binary tree. Merge m makes node n + m of two earlier nodes."""

    left: np.ndarray
    right: np.ndarray
    joined: np.ndarray  # bool: the two sides are orthologs
