"""The one set of rates: the chances of events on each branch, from their counts."""

from typing import NamedTuple

import numpy as np

from orthomend.model.parameters import Rates
from orthomend.phylo.constants import FALSE_TRANSFERS, MORE_TRANSFERS
from orthomend.phylo.likelihood import (
    DUPLICATION,
    KEEP_BOTH,
    KEEP_FIRST,
    KEEP_SECOND,
    LOSS,
    ORIGIN,
    ROWS,
    TRANSFER,
)

_RARE = 1e-4  # the chance of a transfer from a branch, where the sample shows none


class Tally(NamedTuple):
    """Counts for each branch of the species tree. A transfer counts for its donor."""

    genes: np.ndarray  # at the branch's lower end
    loss: np.ndarray
    duplication: np.ndarray
    transfer: np.ndarray
    origin: np.ndarray


def rates_from(
    tally: Tally, parent: np.ndarray, prior: float, trusted: np.ndarray | bool = False
) -> Rates:
    """Turn counts of events into chances. A branch with few genes takes the mean of all.

    The transfers of a ``trusted`` branch are not taken for errors, however few they are.
    """
    width = len(parent)
    visits = tally.genes + tally.duplication + tally.transfer

    def shrunk(events: np.ndarray, trials: np.ndarray, start: float) -> np.ndarray:
        mean = (events.sum() + 20 * start) / (trials.sum() + 20)
        return (events + prior * mean) / (trials + prior)

    seen = tally.transfer.sum() / max(visits.sum(), 1)
    belief = seen**2 / (seen**2 + FALSE_TRANSFERS**2) if visits.any() else 1.0
    # The belief feeds on itself over the rounds, and is known no better than to a power of two.
    belief = 2.0 ** np.round(np.log2(belief + 1e-9))
    transfer = np.maximum(
        np.where(trusted, 1, belief) * shrunk(tally.transfer, visits, 0.01), _RARE
    )
    origin = tally.origin + (prior / 2) / width
    origin[-1] += prior / 2
    return Rates(
        loss=shrunk(tally.loss, np.append(tally.genes[parent[:-1]], 0), 0.1),
        duplication=shrunk(tally.duplication, visits, 0.05),
        transfer=transfer / _reachable(width),
        origin=origin / origin.sum(),
    )


def _reachable(width: int) -> float:
    """Return about the number of branches to which one can send a copy."""
    return max(width - 3, 1) * 0.7


def table_from(counted: np.ndarray, forks: np.ndarray, prior: float) -> np.ndarray:
    """Return ``Parameters.rates``, from the events that drawn trees counted in the same layout."""
    species, width = len(forks) + 1, counted.shape[1]
    parent, losses = np.full(width, -1), np.zeros(width)
    parent[forks] = np.arange(species, width)[:, None]
    losses[forks.T] = counted[[KEEP_SECOND, KEEP_FIRST], species:]
    genes = counted[:DUPLICATION].sum(axis=0)
    tally = Tally(genes, losses, counted[DUPLICATION], counted[TRANSFER], counted[ORIGIN])
    rates = rates_from(tally, parent, prior)
    onward = (1 - rates.duplication - rates.transfer * _reachable(width))[species:]
    lost = rates.loss[forks.T]
    table = np.zeros((ROWS, width))
    table[[KEEP_SECOND, KEEP_FIRST], species:] = lost * onward
    table[KEEP_BOTH, species:] = (1 - lost.sum(axis=0)) * onward
    table[DUPLICATION] = 2 * rates.duplication  # Either copy may be the first.
    table[TRANSFER] = rates.transfer
    table[ORIGIN] = rates.origin
    table[LOSS] = rates.loss
    return table


def rates_in(table: np.ndarray) -> Rates:
    return Rates(table[LOSS], table[DUPLICATION] / 2, table[TRANSFER], table[ORIGIN])


def has_transfers(rates: np.ndarray) -> bool:
    """Tell whether a study shows more transfers than errors in its trees would."""
    return bool(rates[TRANSFER].mean() * _reachable(rates.shape[1]) > 2 * _RARE)


def with_more_transfers(rates: np.ndarray) -> np.ndarray:
    """Most transfers leave no trace. While learning, so high a rate would confirm itself."""
    rates = rates.copy()
    rates[TRANSFER] *= MORE_TRANSFERS if has_transfers(rates) else 1
    return rates
