"""The distances between species."""

from collections.abc import Iterator
from itertools import chain, repeat

import numpy as np

from orthomend.model.groups import WHOLE_SHARE, Known
from orthomend.model.strains import Strains
from orthomend.phylo.distances import complete
from orthomend.phylo.placing import placed

Core = tuple[np.ndarray, np.ndarray]  # each species' rank, and the pairs that were compared
_OFFSET = np.float32(0.01)  # keeps ratios finite for identical genes


class Closest:
    """Each sampled group's closest reciprocal best hits, for each two species.

    A group's distances are fitted as its own rate times the distance between the species. Medians
    make the fit robust.
    """

    def __init__(
        self, sample: list[Known], species: np.ndarray, count: int, core: Core | None = None
    ) -> None:
        self._core = core
        none = np.empty(0, np.int64)
        found = [_closest(known, species, count) for known in sample]
        found = [pairs for pairs in found if len(pairs[0])]
        keys, self.a, self.b, values = (
            np.concatenate(column)
            for column in zip((none,) * 3 + (none.astype("f4"),), *found, strict=True)
        )
        values += _OFFSET
        groups = np.repeat(np.arange(len(found)), [len(pairs[0]) for pairs in found])
        rate = np.ones(len(found), np.float32)
        for _ in range(2 * bool(found)):
            apart = _medians(keys, values / rate[groups], count * count)
            rate = _medians(groups, values / apart[keys], len(found))
            rate /= np.float32(np.exp(np.log(rate, dtype=np.float64).mean()))
        values /= rate[groups]
        ranked = np.lexsort((values, keys))
        self._values, self._groups = np.append(values[ranked], np.float32(np.nan)), groups[ranked]
        self._bounds = np.searchsorted(keys[ranked], np.arange(count * count + 1))
        self._count, self._size = count, len(found)

    def apart(self, weights: np.ndarray | None = None) -> np.ndarray:
        """Return the species' distances, where each group counts as often as ``weights`` says."""
        count = self._count
        if not self._size:
            return 1 - np.eye(count, dtype=np.float32)
        each = np.ones(len(self._groups), np.int64) if weights is None else weights[self._groups]
        passed = np.append(0, np.cumsum(each))
        before, total = passed[self._bounds[:-1]], np.diff(passed[self._bounds])
        middle = (np.searchsorted(passed, before + k // 2, "right") - 1 for k in (total - 1, total))
        apart = np.where(total > 0, sum(self._values[at] for at in middle) / 2, np.float32(np.nan))
        apart = np.maximum(apart.reshape(count, count) - _OFFSET, np.float32(1e-4))
        apart = np.fmin(apart, apart.T)
        np.fill_diagonal(apart, 0)
        if self._core is None:
            return complete(apart, np.arange(count), np.ones((count, count), np.bool_))
        rank, compared = self._core
        apart[~compared & ~np.eye(count, dtype=np.bool_)] = np.nan  # Only rare families have these.
        return placed(apart, np.arange(count), rank, compared)

    def resampled(self, times: int) -> Iterator[np.ndarray]:
        """Yield the distances from bootstrap samples of the groups."""
        return map(self.apart, bootstrap(self._size, times))


class AmongStrains:
    """Stand-ins hide the differences within a population, so the search has measured those.

    It measured conserved genes only. So two populations are as far apart as their hits say, and
    the search tells how far each pair of their strains lies from that mean.
    """

    def __init__(
        self, strains: Strains, sample: list[Known], species: np.ndarray, core: Core | None
    ) -> None:
        self._strains = strains
        self._count = int(strains.population.max()) + 1
        if core:
            population = strains.population
            compared = np.zeros((self._count,) * 2, np.bool_)
            np.logical_or.at(compared, (population[:, None], population), core[1])
            core = core[0][np.unique(population, return_index=True)[1]], compared
        self._closest = Closest(sample, strains.population[species], self._count, core)

    def apart(self) -> np.ndarray:
        return self._combined(self._strains.apart(), self._closest.apart())

    def resampled(self, times: int) -> Iterator[np.ndarray]:
        """Yield nothing if the measured genes are all in one lot."""
        lots = len(self._strains.total)
        within = self._strains.resampled(bootstrap(lots * (lots > 1), times))
        between = chain(self._closest.resampled(times), repeat(self._closest.apart()))
        return map(self._combined, within, between)

    def _combined(self, measured: np.ndarray, between: np.ndarray) -> np.ndarray:
        population = self._strains.population
        cell = population[:, None] * self._count + population
        mean = np.bincount(cell.ravel(), measured.ravel()) / np.bincount(cell.ravel())
        shift = (between.ravel() - mean)[cell] * (population[:, None] != population)
        return np.maximum(measured + shift, 0).astype(np.float32)


def bootstrap(items: int, times: int) -> Iterator[np.ndarray]:
    """Yield how often each item is in a sample with replacement. The samples never vary."""
    chance = np.random.RandomState(0)  # Its stream is frozen across versions of numpy.
    for _ in range(times if items else 0):
        yield np.bincount(chance.randint(items, size=items), minlength=items)


def _closest(known: Known, species: np.ndarray, count: int) -> tuple[np.ndarray, ...]:
    own = species[known.genes].astype(np.int64)
    useful = np.flatnonzero((own[known.a] != own[known.b]) & ~np.isnan(known.value))
    share = np.minimum(known.records["share_a"], known.records["share_b"])
    useful = useful[share[useful] == WHOLE_SHARE]
    a, b, value = known.a[useful], known.b[useful], np.abs(known.value[useful])
    # The genes of two subgenomes come in any order.
    a, b = np.where(own[a] < own[b], [a, b], [b, a])
    keys = own[a] * count + own[b]
    ranked = np.lexsort((b, a, value, keys))
    first = ranked[np.diff(keys[ranked], prepend=-1) != 0]
    return keys[first], known.genes[a[first]], known.genes[b[first]], value[first]


def _medians(keys: np.ndarray, values: np.ndarray, size: int) -> np.ndarray:
    """Positive float32 values sort like their bits, so one integer sort serves for both."""
    packed = np.sort(keys.astype(np.int64) << 32 | values.view(np.int32))
    ordered = np.append((packed & 0xFFFFFFFF).astype(np.int32).view(np.float32), np.float32(np.nan))
    counts = np.bincount(keys, minlength=size)
    first = np.where(counts > 0, np.cumsum(counts) - counts, -1)
    return (ordered[first + np.maximum(counts - 1, 0) // 2] + ordered[first + counts // 2]) / 2
