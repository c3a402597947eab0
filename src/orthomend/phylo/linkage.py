"""Average linkage on a sparse graph."""

import heapq
import math

import numpy as np

# Two clusters, each named by its first item. Their distance is the mean over their links, less the
# logarithm of the share of their pairs that are linked, since only the closest pairs have links.
JOIN = np.dtype([("a", "i4"), ("b", "i4"), ("distance", "f4")])


def join_linked(
    a: np.ndarray,
    b: np.ndarray,
    distance: np.ndarray,
    share: float,
    members: np.ndarray | None = None,
    extent: np.ndarray | float = 1.0,
) -> np.ndarray:
    """Return JOIN records, in order. Two items have one link at most.

    The next to join are the two clusters whose pairs are most alike on average, where a pair with
    no link counts as not alike at all. Two clusters stay apart unless ``share`` of their pairs are
    linked, so a few stray links make no chain. Ties go to the first items.

    An item may have several ``members``. The ``extent`` of a link is then the share of their pairs
    for which it counts.
    """
    items = np.union1d(a, b)
    counts = np.ones_like(items) if members is None else members[items]
    size: dict[int, int] = dict(zip(items.tolist(), counts.tolist(), strict=True))
    near: dict[int, dict[int, tuple[float, float]]] = {item: {} for item in size}
    heap: list[tuple[float, int, int, int, int]] = []
    joins = []

    def offer(x: int, y: int) -> None:
        links, total = near[x][y]
        if (linked := links / (size[x] * size[y])) >= share:
            x, y = min(x, y), max(x, y)
            heapq.heappush(heap, (total / links - math.log(linked), x, y, size[x], size[y]))

    columns = a, b, distance, np.broadcast_to(extent, len(a))
    for x, y, far, linked in zip(*(column.tolist() for column in columns), strict=True):
        links = linked * size[x] * size[y]
        near[x][y] = near[y][x] = links, links * far
        offer(x, y)
    while heap:
        far, x, y, size_x, size_y = heapq.heappop(heap)
        if size[x] != size_x or size[y] != size_y:
            continue
        del near[x][y]
        joins.append((x, y, far))
        size[x], size[y] = size_x + size_y, 0
        for other, (links, total) in near.pop(y).items():
            if other != x:
                before = near[x].get(other, (0, 0.0))
                near[x][other] = near[other][x] = before[0] + links, before[1] + total
                del near[other][y]
        for other in near[x]:
            offer(x, other)
    return np.array(joins, JOIN)
