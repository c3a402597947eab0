"""How much of each genome is missing from its proteome, and what that does to its losses.

The markers of a species are the orthogroups that its closest relatives have, and most of the others
too. Some are truly lost, the more so on a long branch, at a rate that the best proteomes show.
Others have changed too much to be found, if even the closest relative is far. The rest of those
that a species lacks are taken to be missing from its assembly or annotation, like the same share of
all its genes. But chance spares no gene, while a reduced genome keeps the most widespread ones, so
a species misses no more than it does of those.
"""

from itertools import pairwise

import numpy as np

from orthomend.base.arrays import distinct
from orthomend.history.constants import CORE, LEEWAY, MARKERS, NOTABLE, REMOTE, WHOLE
from orthomend.model.forest import LOSS
from orthomend.model.species_tree import SpeciesTree

_NAMED = 5


def missing_shares(
    orthogroup: np.ndarray, species: np.ndarray, tree: SpeciesTree, apart: np.ndarray | None
) -> np.ndarray:
    """Return the share of its genes that each species' proteome seems to lack.

    ``apart`` has the species' distances, if they are known.
    """
    count = int(species.max()) + 1
    keys = (species.astype(np.int64) << 32 | orthogroup)[orthogroup >= 0]
    own, group = np.divmod(distinct(keys), 2**32)
    if not len(group):
        return np.zeros(count)
    spread = np.bincount(group)
    wanted = min(int(MARKERS * len(own) / count) + 1, len(spread))
    absent, markers = np.zeros((2, count))
    clades = tree.clades()
    for number, run in enumerate(pairwise(np.searchsorted(own, np.arange(count + 1)))):
        has = np.zeros(len(spread), np.bool_)
        has[group[slice(*run)]] = True
        near = np.bincount(group[clades[tree.parent[number]][own]], minlength=len(spread)) > has
        others = (spread - has) * near
        ranked = np.sort(others)
        wide, core = (others >= max(ranked[-min(size, len(spread))], 1) for size in (wanted, CORE))
        if wide.any():
            of_core = 1 - has[core].mean()
            absent[number] = min(1 - has[wide].mean(), of_core + np.sqrt(of_core / core.sum()))
        markers[number] = max(wide.sum(), 1)
    length = tree.length[:count]
    length = length + length.mean() / 10 if length.sum() > 0 else np.ones(count)
    lost = LEEWAY * np.quantile(absent / length, WHOLE) * length
    if apart is not None and count > 1:
        lost += REMOTE * np.partition(apart, 1, axis=1)[:, 1].astype(np.float64) ** 2
    lost = np.minimum(lost + 2 * np.sqrt((lost + 1 / markers) / markers), 0.5)
    return np.where(absent > lost, 1 - (1 - absent) / (1 - lost / LEEWAY), 0)


def doubt_losses(
    events: np.ndarray, genes: np.ndarray, missing: np.ndarray, tree: SpeciesTree
) -> None:
    """Multiply each loss's support by the chance that the gene is gone, and not just unseen."""
    unseen = np.append(missing, np.ones(len(genes) - len(missing)))
    for node, parent in enumerate(tree.parent[:-1].tolist()):
        unseen[parent] *= unseen[node]
    losses = events["event"] == LOSS
    branch = events["branch"][losses]
    absent, unseen = np.bincount(branch)[branch] / genes[tree.parent[branch]], unseen[branch]
    gone = (absent - unseen) / np.maximum(1 - unseen, 1e-9)
    events["support"][losses] *= np.clip(gone / absent, 0, 1)


def partial_warnings(missing: np.ndarray, names: list[str]) -> list[str]:
    partial = [s for s in np.argsort(-missing, kind="stable").tolist() if missing[s] >= NOTABLE]
    if not partial:
        return []
    listed = ", ".join(f"{names[s]} ({1 - missing[s]:.0%} complete)" for s in partial[:_NAMED])
    more = f" and {len(partial) - _NAMED:,} more" if partial[_NAMED:] else ""
    return [
        f"Many genes that the other species share are missing from {listed}{more}. A partial "
        "proteome looks like this, so these losses have a low support in events.tsv."
    ]
