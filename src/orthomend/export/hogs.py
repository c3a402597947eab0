"""hogs.tsv. It has a row for each gene and level, so the shards hand on only the groups."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.base.arrays import offsets
from orthomend.export.genes import Placement
from orthomend.formats.tsv import formatted, strings
from orthomend.store.layout import family_name, orthogroup_name

_GENES = 10_000  # in a batch, unless one orthogroup has more
_ROWS = 100_000


def hog_lines(placement: Placement, levels: list[str]) -> Iterator[pa.Array]:
    """Yield the rows by orthogroup, level from the root down, group and gene."""
    catalogue, (level, number, parent, orthogroup) = placement.catalogue, placement.hogs.T
    order = np.lexsort((number, -level, orthogroup))
    rank = np.empty(len(order) + 1, np.int64)
    rank[order], rank[-1] = np.arange(len(order)), -1
    level, number, orthogroup, parent = (c[order] for c in (level, number, orthogroup, parent))
    parent = rank[parent]
    genes = np.argsort(placement.orthogroup, kind="stable")
    genes = genes[np.count_nonzero(placement.orthogroup < 0) :]
    start = offsets(np.bincount(placement.orthogroup[genes]))
    family = placement.family[genes[start[:-1]]]
    cuts = np.unique(np.searchsorted(start, [*range(0, len(genes), _GENES), len(genes)]))
    level_names, species = strings(levels), strings(catalogue.species_names)
    for low, high in pairwise(cuts.tolist()):
        own = genes[start[low] : start[high]]
        first, last = np.searchsorted(orthogroup, np.array([low, high], np.int32)).tolist()
        span = slice(first, last)
        groups = pa.Array.take(*formatted(orthogroup[span], orthogroup_name))
        at = level_names.take(level[span])
        names = pc.binary_join_element_wise(groups, at, pc.cast(number[span], "string"), ".")
        above = np.where(parent[span] < 0, -1, parent[span] - first)
        parents = pa.concat_arrays([strings([""]), names]).take(above + 1)
        families = pa.Array.take(*formatted(family[orthogroup[span]], family_name))
        heads = pc.binary_join_element_wise(names, at, parents, groups, families, "\t")
        ends = pc.binary_join_element_wise(
            catalogue.ids.take(own), "\t", species.take(catalogue.species[own]), "\n", ""
        )
        cells = _memberships(rank[placement.lowest_hog[own]] - first, above)
        for row in range(0, len(cells), _ROWS):
            hog, gene = np.divmod(cells[row : row + _ROWS], len(own))
            yield pc.binary_join_element_wise(heads.take(hog), ends.take(gene), "\t")


def _memberships(lowest: np.ndarray, above: np.ndarray) -> np.ndarray:
    """Return group · genes + gene for every gene and every group that it is in, ascending."""
    found, genes, groups = [], np.arange(len(lowest)), lowest
    while len(genes):
        found.append(groups * len(lowest) + genes)
        groups = above[groups]
        genes, groups = genes[groups >= 0], groups[groups >= 0]
    return np.sort(np.concatenate(found))
