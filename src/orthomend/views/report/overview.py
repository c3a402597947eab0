"""The data behind the report's figures of the whole run, and behind its search."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from orthomend.export.genes import STATUSES, Placement
from orthomend.export.groups import Groups
from orthomend.model.species_tree import SpeciesTree
from orthomend.views.report.histories import history_data

_MOST_SPECIES_PAIRS, _MOST_UNPLACED, _MOST_SETS = 1_000_000, 50_000, 24


def overview(
    placement: Placement, groups: Groups, tree: SpeciesTree, shards: list[Path], budget: int
) -> dict[str, Any]:
    catalogue, placed = placement.catalogue, placement.family >= 0
    count = len(catalogue.species_names)
    pairs, duplications = np.zeros((count, count), np.int64), np.zeros(len(tree.parent), np.int64)
    for folder in shards:
        with np.load(folder / "totals.npz") as totals:
            pairs += totals["pairs"]
            duplications += totals["duplications"]
    sizes = np.bincount(placement.family[placed])
    single = (placement.orthogroup < 0) & (placement.specific < 0) & (catalogue.isoform_of < 0)
    unplaced = np.flatnonzero(~placed)
    listed = unplaced[:_MOST_UNPLACED]
    genes = _rows(
        budget // 10,
        catalogue.ids.take(listed).to_pylist(),
        *(column[listed].tolist() for column in (catalogue.species, placement.status)),
        placement.specific[listed].tolist(),
        placement.descriptions.take(listed).to_pylist(),
        placement.histories.homolog_group[listed].tolist(),
    )
    named = _rows(budget // 4, groups.descriptions, groups.family, groups.genes, groups.species)
    return {
        "names": tree.names(catalogue.species_names),
        "children": tree.children(),
        "duplications": duplications.tolist(),
        "genes": np.bincount(catalogue.species).tolist(),
        "placed": np.bincount(catalogue.species[placed], minlength=count).tolist(),
        "pairs": [row[i + 1 :].tolist() for i, row in enumerate(pairs)]
        if count**2 <= _MOST_SPECIES_PAIRS
        else None,
        "sizes": np.bincount(np.ceil(np.log2(sizes)).astype(int))[1:].tolist(),
        "sets": _commonest_sets(groups, count),
        "spectrum": np.bincount(np.array(groups.species, int), minlength=count + 1).tolist(),
        "single": int(single.sum()),
        "statuses": STATUSES,
        "unplaced": genes,
        "groups": named,
        "history": history_data(placement, budget // 3),
        "complete": len(genes) == len(unplaced) and len(named) == len(groups.genes),
    }


def _rows(room: int, *columns: list[Any]) -> list[tuple[Any, ...]]:
    """Return as many of the first rows as fit."""
    rows = list(zip(*columns, strict=True))
    lengths = [len(text := json.dumps(row)) + 5 * text.count("<") for row in rows]
    return rows[: np.searchsorted(np.cumsum(lengths), room)]


def _commonest_sets(groups: Groups, species: int) -> list[tuple[list[int], int]]:
    """Return sets of species with their numbers of groups. Of a few species, each alone is one."""
    ranked = sorted(groups.sets.items(), key=lambda item: (-item[1], item[0]))
    sets = ((np.frombuffer(key, np.int32), count) for key, count in ranked)
    return [
        (own.tolist(), count)
        for rank, (own, count) in enumerate(sets)
        if rank < _MOST_SETS or len(own) == species or (len(own) == 1 and species <= _MOST_SETS)
    ]
