"""What the page knows at once: the species, their tree, and the totals of the whole run."""

from collections import Counter
from typing import Any

import numpy as np

from orthomend.model.gene_models import FUSION, PIECE, PSEUDOGENE
from orthomend.model.results import STATUSES
from orthomend.store.study import Study
from orthomend.views.tables.events import branch_totals

_MOST_SETS = 24


def overview(study: Study) -> dict[str, Any]:
    genes = study.genes_by_tip
    placement = study.placement
    tree = study.species_tree
    count = len(genes.species_names)
    kept = genes.isoform_of < 0
    group = placement.any_group()
    supports = np.full(len(tree.parent), np.nan) if tree.support is None else tree.support
    present = np.zeros((group.max() + 2, count), np.bool_)  # The last row is for genes in no group.
    present[group, genes.species] = True
    sizes = np.bincount(placement.family[placement.family >= 0])

    models = study.gene_models
    dead = models.only(PSEUDOGENE)
    pseudogenes = np.bincount(study.tips.of_rows(dead.species, dead.gene), minlength=count)

    def by_tip(chosen: np.ndarray) -> list[int]:
        return list(np.bincount(genes.species[chosen], minlength=count).tolist())

    return {
        "species": {"name": study.genes.species_names, "label": study.genes.species_labels},
        "tips": {
            "label": genes.species_labels,
            "species": study.tips.species.tolist(),
            "genes": by_tip(kept),
            "placed": by_tip(placement.family >= 0),
            "grouped": by_tip(placement.orthogroup >= 0),
            "fragments": by_tip(placement.fragment),
            "pieces": by_tip(models.only(PIECE).gene),
            "fusions": by_tip(np.unique(models.only(FUSION).gene)),
            "pseudogenes": pseudogenes.tolist(),
            "complete": [f"{1 - share:.2f}" for share in study.totals.missing],
        },
        "branches": {
            "name": study.branch_names,
            "children": tree.children(),
            "length": _known(tree.length, 6),
            "support": _known(supports, 2),
        },
        "treeIsGiven": bool(study.settings["species_tree"]),
        "totals": {name: total.tolist() for name, total in branch_totals(study).items()},
        "firstSlot": study.order.first.tolist() if study.order else None,
        "byContiguity": study.order.by_contiguity() if study.order else [],
        **_ids(study),
        "statuses": STATUSES,
        "orthogroups": int(placement.orthogroup.max()) + 1,
        "familySizes": np.bincount(np.ceil(np.log2(sizes)).astype(int))[1:].tolist(),
        "sets": _commonest_sets(present[:-1]),
        "spectrum": np.bincount(present[:-1].sum(axis=1), minlength=count + 1).tolist(),
        "singleGenes": int(np.sum(kept & (group < 0))),
    }


def _ids(study: Study) -> dict[str, Any]:
    """Return the number in each group's id, unless that is its row."""
    if not study.ids:
        return {}
    kinds = enumerate(("families", "groups", "histories"))
    return {"ids": {name: study.ids.of_kind(kind).tolist() for kind, name in kinds}}


def _known(values: np.ndarray, decimals: int) -> list[float | None]:
    return [None if np.isnan(value) else round(value, decimals) for value in values.tolist()]


def _commonest_sets(present: np.ndarray) -> list[tuple[list[int], int]]:
    """Return sets of species with their numbers of groups. Of a few species, each alone is one."""
    species = present.shape[1]
    counts = Counter(map(bytes, present))
    chosen = []
    for rank, key in enumerate(sorted(counts, key=lambda key: (-counts[key], key))):
        size = key.count(1)
        if rank < _MOST_SETS or size == species or (size == 1 and species <= _MOST_SETS):
            chosen.append((np.flatnonzero(np.frombuffer(key, np.bool_)).tolist(), counts[key]))
    return chosen
