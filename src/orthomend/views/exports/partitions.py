"""Core, shell and cloud, where some genomes are partial.

A group's true number of genomes is unknown, since a partial genome may have it unseen. Each genome
is taken to miss any gene with one chance, its missing share. How common each true number is, is
learnt from all groups together. With whole genomes, the true number is simply the one seen.
"""

import numpy as np

CORE = 0.95  # the share of genomes from which a group is core
CLOUD = 0.15  # and under which it is cloud
_MEASURES = 20  # times at most that the missing shares are measured
_ROUNDS = 200  # in which it is learnt how common each true number is
_CELLS = 4_000_000  # of the chances that are worked on at once


def true_numbers(present: np.ndarray, missing: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each group's true number, and each genome's missing share.

    ``present`` has a row for each group. A run's ``missing`` shares err on the low side, since they
    leave room for real losses. So they are only a start, and are measured again on the core until
    that stays the same.
    """
    seen = present.sum(axis=1)
    # From too low a start no core would be found, so a partial genome gets at least the share that
    # it lacks of the most widespread groups.
    widespread = np.argsort(-seen, kind="stable")[: present.sum(axis=0).max() // 2 + 1]
    missing = np.maximum(missing, (missing > 0) * (1 - present[widespread].mean(axis=0)))
    missing = np.minimum(missing, 0.99)
    core = np.zeros(len(present), np.bool_)
    for _ in range(_MEASURES):
        number = _medians(present, missing)
        found = number >= CORE * len(missing)
        if not missing.any() or np.array_equal(found, core) or not found.any():
            break
        core = found
        missing = 1 - present[core].mean(axis=0)
    return number, missing


def _medians(present: np.ndarray, missing: np.ndarray) -> np.ndarray:
    if not missing.any():
        return np.asarray(present.sum(axis=1))
    patterns, pattern, weight = np.unique(present, axis=0, return_inverse=True, return_counts=True)
    parts = np.array_split(patterns, patterns.size // _CELLS + 1)
    fit = np.vstack([_fit(part, missing) for part in parts])
    # A group that no genome shows is in no table, which happens most to the rare ones.
    nothing = np.zeros((1, len(missing)), np.bool_)
    unseen = np.exp(_log_fit(nothing, missing)[0])
    fit[:, 1:] /= np.maximum(1 - unseen[1:], 1e-6)
    prior = np.full(len(unseen), 1 / len(unseen))
    for _ in range(_ROUNDS):
        prior *= (weight / (fit @ prior)) @ fit / weight.sum()
    below = np.cumsum(fit * prior, axis=1)
    return np.asarray((below < below[:, -1:] / 2).sum(axis=1)[pattern.ravel()])


def _fit(present: np.ndarray, missing: np.ndarray) -> np.ndarray:
    logs = _log_fit(present, missing)
    return np.asarray(np.exp(logs - logs.max(axis=1, keepdims=True)))


def _log_fit(present: np.ndarray, missing: np.ndarray) -> np.ndarray:
    """Return each pattern's log chance given each true number, but for a term of its own.

    It is the sum, over the ways to choose the unseen genomes, of the chance that all miss the gene,
    divided by the ways to choose so many genomes at all.
    """
    genomes = len(missing)
    ways = np.zeros((len(present), genomes + 1))
    ways[np.arange(len(present)), present.sum(axis=1)] = 1
    for genome in np.flatnonzero(missing):
        ways[:, 1:] += ways[:, :-1] * (missing[genome] * ~present[:, genome, None])
    number = np.arange(genomes)
    log_choices = np.append(0, np.cumsum(np.log((genomes - number) / (number + 1))))
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(ways) - log_choices)


def partition_names(number: np.ndarray, genomes: int) -> np.ndarray:
    """A group of one genome is cloud, however few genomes there are."""
    rare = (number < CLOUD * genomes) | (number == 1)
    return np.where(number >= CORE * genomes, "core", np.where(rare, "cloud", "shell"))
