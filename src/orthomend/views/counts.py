"""The counts of run.json that follow from the finished study."""

import numpy as np

from orthomend.model.forest import DISJOINT, DUPLICATION, FRAGMENT
from orthomend.store.study import Study
from orthomend.views.tables.events import branch_totals
from orthomend.views.tables.groups import single_copy


def study_counts(study: Study) -> dict[str, int]:
    families, placement, trees = study.families, study.placement, study.trees
    edits = families.added + families.removed
    notes = trees.note[trees.event == DUPLICATION]
    events = {name: total.sum() for name, total in branch_totals(study).items()}
    of_one_species = study.tips.species[:, None] == study.tips.species
    homeologs = study.totals.orthologs[of_one_species].sum()
    counts = {
        "families": len(edits),
        "genes_in_families": np.sum(placement.family >= 0),
        "orthogroups": placement.orthogroup.max() + 1,
        "genes_in_orthogroups": np.sum(placement.orthogroup >= 0),
        "single_copy_orthogroups": len(single_copy(study)),
        "species_specific_groups": placement.any_group().max() - placement.orthogroup.max(),
        "homolog_groups": placement.homolog_group.max() + 1,
        "ortholog_pairs": families.orthologs.sum() - homeologs,
        "homeolog_pairs": homeologs,
        "duplications": events["duplications"],
        "disjoint_nodes": np.sum(notes == DISJOINT),
        "fragment_nodes": np.sum(notes == FRAGMENT),
        "history_origins": events["origins"],
        "history_duplications": events["duplications"],
        "history_transfers": events["transfers_in"],
        "history_losses": events["losses"],
        "edits": edits.sum(),
        "pairs_added": families.added.sum(),
        "pairs_removed": families.removed.sum(),
        "families_edited": np.sum(edits > 0),
        "families_edited_optimally": np.sum((edits > 0) & families.optimal),
        "families_contradicting_species_tree": families.contradicts.sum(),
    }
    return {name: int(count) for name, count in counts.items()}
