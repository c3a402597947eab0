"""Groups of genes as rows with a column per species, which is OrthoFinder's layout."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from orthomend.base.arrays import offsets


def members(group: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Yield each group's number and its genes. ``group`` has each gene's, or -1."""
    genes = np.argsort(group, kind="stable")[np.count_nonzero(group < 0) :]
    for number, (start, stop) in enumerate(pairwise(offsets(np.bincount(group[genes])).tolist())):
        if stop > start:
            yield number, genes[start:stop]


def by_species(species: Iterable[int], ids: Iterable[str]) -> dict[int, list[str]]:
    found: dict[int, list[str]] = {}
    for own, name in zip(species, ids, strict=True):
        found.setdefault(own, []).append(name)
    return found


def id_cells(genes: dict[int, list[str]], width: int) -> str:
    cells = [""] * width
    for own, ids in genes.items():
        cells[own] = ", ".join(ids)
    return "\t".join(cells)


def count_cells(genes: dict[int, list[str]], width: int) -> str:
    cells = ["0"] * width
    for own, ids in genes.items():
        cells[own] = str(len(ids))
    return "\t".join(cells)
