"""The ``group`` step: a run's, in which the old groups hold together.

Forming groups afresh would move many genes whose ties are near a draw, and part their pairs. So the
fresh groups only say where the other genes go, and which old groups the new genes have bridged.
"""

from collections.abc import Iterable

import numpy as np

from orthomend.base.arrays import distinct, members
from orthomend.base.components import Components
from orthomend.base.job import Job, Notes
from orthomend.group import step
from orthomend.group.relatives import Relatives
from orthomend.grow.earlier import Earlier
from orthomend.model.groups import LINK
from orthomend.search.sets import Sets


def run(job: Job) -> Notes:
    if job.settings.estimator != "ensemble":  # Best hits make their groups outright.
        return step.run(job)
    earlier = Earlier(job)
    old = np.where(earlier.searched, earlier.spread(earlier.study.placement.group, -1), -1)

    def held(fresh: np.ndarray, relatives: Relatives) -> np.ndarray:
        return _around(_bridged(old, fresh, earlier), fresh, relatives.links(fresh))

    return step.run(job, held)


def _bridged(old: np.ndarray, fresh: np.ndarray, earlier: Earlier) -> np.ndarray:
    """Return the old groups, uniting those that share no species and now lie with a new gene."""
    grouped = np.flatnonzero(old >= 0)
    size = np.bincount(old[grouped])
    keys, shared = np.unique(fresh[grouped] << 32 | old[grouped], return_counts=True)
    home, group = np.divmod(keys, 1 << 32)
    moved = (2 * shared > size[group]) & np.isin(home, fresh[earlier.is_new])
    home, group = home[moved], group[moved]
    species = Sets(old[grouped], earlier.genes.species[grouped], len(size))
    leader = np.append(np.arange(len(size)), -1)
    for _, rows in members(np.where(np.bincount(home)[home] > 1, home, -1)):
        united: dict[int, set[int]] = {}
        for own in sorted(group[rows].tolist(), key=lambda own: -size[own]):
            has = set(species[own].tolist())
            leader[own] = next((other for other in united if united[other].isdisjoint(has)), own)
            united.setdefault(leader[own], set()).update(has)
    return leader[old]


def _around(old: np.ndarray, fresh: np.ndarray, batches: Iterable[np.ndarray]) -> np.ndarray:
    """Return the first gene of each gene's group. ``batches`` are the links within fresh groups.

    A gene in no old group goes to the one in its fresh group. If that has several, the links are
    applied from the strongest down, but for those that would join two of them.
    """
    count = len(old)
    grouped = np.flatnonzero(old >= 0)
    groups = Components(count)
    first = np.full(old.max() + 1, count)
    np.minimum.at(first, old[grouped], grouped)
    groups.join(grouped, first[old[grouped]])
    home, group = np.divmod(distinct(fresh[grouped] << 32 | old[grouped]), 1 << 32)
    target = np.arange(count)
    target[home] = first[group]
    contested = (np.bincount(home, minlength=count) > 1)[fresh]
    settled = np.flatnonzero((old < 0) & ~contested)
    groups.join(settled, target[fresh[settled]])
    free = (old < 0) & contested
    links = np.concatenate(
        [np.empty(0, LINK), *(own[free[own["a"]] | free[own["b"]]] for own in batches)]
    )
    links = links[np.lexsort((links["b"], links["a"], -links["strength"]))]
    for a, b in links[["a", "b"]].tolist():
        x, y = groups.label(a), groups.label(b)
        if x != y and (free[x] or free[y]):
            groups.join(np.array([x]), np.array([y]))
            free[x] = free[y] = free[x] and free[y]
    return groups.labels()
