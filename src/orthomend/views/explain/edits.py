"""What editing did to a pair, and which conflict that resolved."""

from collections.abc import Iterator

import numpy as np

from orthomend.base.arrays import square
from orthomend.model.calls import FamilyCalls
from orthomend.store.study import Study
from orthomend.views.finding import short_name


def edit_lines(study: Study, calls: FamilyCalls, a: int, b: int) -> Iterator[str]:
    pair = calls.pair(a, b)
    if calls.edge[pair] == calls.ortholog[pair]:
        yield "Edit:     none; the pair is as it was estimated."
        return
    merge = int(calls.edit_merge[np.count_nonzero(calls.edge[:pair] != calls.ortholog[:pair])])
    left, right = (_module(study, calls, side[merge]) for side in (calls.left, calls.right))
    action = "removed" if calls.edge[pair] else "added"
    yield f"Edit:     {action} by merge {merge + 1}, which makes one module of {left} and {right}."
    edge = square(calls.edge, len(calls.genes))
    if path := _path_through(edge, *np.searchsorted(calls.genes, [a, b]).tolist()):
        names = " - ".join(short_name(study, gene) for gene in calls.genes[path])
        yield f"P4:       it resolves the path {names}, which no gene tree can give."
    else:
        yield "P4:       none of the estimate has this pair; other edits would have made one."


def _module(study: Study, calls: FamilyCalls, top: int) -> str:
    n, nodes = len(calls.genes), [int(top)]
    for node in nodes:
        nodes += [int(side[node - n]) for side in (calls.left, calls.right) if node >= n]
    genes = sorted(calls.genes[node] for node in nodes if node < n)
    more = f" and {len(genes) - 3:,} more" if len(genes) > 3 else ""
    return f"{{{', '.join(short_name(study, gene) for gene in genes[:3])}{more}}}"


def _path_through(adjacent: np.ndarray, a: int, b: int) -> list[int]:
    """Return an induced P4 that has both vertices, if there is one."""
    edge = adjacent.view(np.int8)
    for c in set(range(len(edge))) - {a, b}:
        trio = [a, b, c]
        within = edge[np.ix_(trio, trio)].sum(axis=1)
        degrees = np.vstack([within[:, None] + edge[trio], edge[trio].sum(axis=0)])
        fits = (degrees.sum(axis=0) == 6) & (degrees.min(axis=0) == 1) & (degrees.max(axis=0) == 2)
        fits[trio] = False
        if fits.any():
            left = [*trio, int(fits.argmax())]
            path = [left.pop(int(degrees[:, left[3]].argmin()))]
            while left:
                path.append(left.pop(int(edge[path[-1], left].argmax())))
            return path
    return []
