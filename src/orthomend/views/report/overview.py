"""The data behind the report's figures of the whole run, and behind its search."""

import json
from collections import Counter
from typing import Any

import numpy as np

from orthomend.base.arrays import members
from orthomend.model.results import STATUSES
from orthomend.store.study import Study
from orthomend.views.descriptions import commonest
from orthomend.views.report.histories import history_data
from orthomend.views.tables.events import branch_totals
from orthomend.views.tables.groups import group_sizes, largest_families

_MOST_SPECIES_PAIRS, _MOST_UNPLACED, _MOST_SETS = 1_000_000, 50_000, 24


def overview(study: Study, budget: int) -> dict[str, Any]:
    catalogue, placement, tree = study.genes, study.placement, study.species_tree
    count, placed = len(catalogue.species_names), placement.family >= 0
    pairs, group = study.totals.orthologs, placement.any_group()
    texts, _ = commonest(catalogue.descriptions, group)
    group_genes, group_species = group_sizes(study, group)
    sizes = np.bincount(placement.family[placed])
    single = (placement.orthogroup < 0) & (placement.specific < 0) & (catalogue.isoform_of < 0)
    unplaced = np.flatnonzero(~placed)
    listed = unplaced[:_MOST_UNPLACED]
    genes = _rows(
        budget // 10,
        catalogue.ids.take(listed).to_pylist(),
        *(column[listed].tolist() for column in (catalogue.species, placement.status)),
        placement.specific[listed].tolist(),
        catalogue.descriptions.take(listed).to_pylist(),
        placement.homolog_group[listed].tolist(),
    )
    named = _rows(
        budget // 4,
        texts,
        largest_families(study).tolist(),
        group_genes.tolist(),
        group_species.tolist(),
    )
    return {
        "names": tree.names(catalogue.species_names),
        "children": tree.children(),
        "duplications": branch_totals(study)["duplications"].tolist(),
        "genes": np.bincount(catalogue.species).tolist(),
        "placed": np.bincount(catalogue.species[placed], minlength=count).tolist(),
        "pairs": [row[i + 1 :].tolist() for i, row in enumerate(pairs)]
        if count**2 <= _MOST_SPECIES_PAIRS
        else None,
        "sizes": np.bincount(np.ceil(np.log2(sizes)).astype(int))[1:].tolist(),
        "sets": _commonest_sets(group, catalogue.species, count),
        "spectrum": np.bincount(group_species, minlength=count + 1).tolist(),
        "single": int(single.sum()),
        "statuses": STATUSES,
        "unplaced": genes,
        "groups": named,
        "history": history_data(study, budget // 3),
        "complete": len(genes) == len(unplaced) and len(named) == len(texts),
    }


def _rows(room: int, *columns: list[Any]) -> list[tuple[Any, ...]]:
    """Return as many of the first rows as fit."""
    rows = list(zip(*columns, strict=True))
    lengths = [len(text := json.dumps(row)) + 5 * text.count("<") for row in rows]
    return rows[: np.searchsorted(np.cumsum(lengths), room)]


def _commonest_sets(
    group: np.ndarray, of_gene: np.ndarray, species: int
) -> list[tuple[list[int], int]]:
    """Return sets of species with their numbers of groups. Of a few species, each alone is one."""
    counts = Counter(np.unique(of_gene[genes]).tobytes() for _, genes in members(group))
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    sets = ((np.frombuffer(key, np.int32), count) for key, count in ranked)
    return [
        (own.tolist(), count)
        for rank, (own, count) in enumerate(sets)
        if rank < _MOST_SETS or len(own) == species or (len(own) == 1 and species <= _MOST_SETS)
    ]
