"""All that is learnt from the whole study."""

from typing import NamedTuple

import numpy as np


class Rates(NamedTuple):
    """The chances of events, for one gene on each branch of the species tree."""

    loss: np.ndarray
    duplication: np.ndarray
    transfer: np.ndarray  # that it sends a copy to one particular other branch
    origin: np.ndarray  # the share of the groups that begin on this branch


class Parameters(NamedTuple):
    """The species tree as the kernels take it, and the model on it.

    The species are the first branches, and the root is the last. Polytomies are resolved.
    """

    forks: np.ndarray  # int64: the two children of each inner node
    rates: np.ndarray  # ``Rates``, in the rows that ``phylo.likelihood`` names
    apart: np.ndarray  # float32: the typical distance between orthologs of two species
    times: np.ndarray  # how far each branch's start and its end are from the root, in those units
    sharing: np.ndarray  # see ``phylo.order.learn_sharing``
    doubled: np.ndarray  # bool, for two species: the second shares the first's genome duplication
    timed: bool  # whether ``times`` count
