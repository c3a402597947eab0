"""The orthogroup and genes of each event."""

from collections import Counter

import numpy as np
import pytest
from helpers import table

import orthomend
from orthomend.model.forest import LOSS
from orthomend.store.migration import open_study
from orthomend.views.tables.events import event_orthogroups, gene_counts


def test_an_event_names_the_genes_that_part_there_in_the_history(example):
    results = orthomend.read_results(example)
    genes = {row["leaf"]: row for row in table(example / "genes.tsv")}
    begun = Counter()
    for row in table(example / "events.tsv"):
        listed = row["genes"].split(", ") if row["genes"] else []
        assert bool(listed) == (row["event"] != "loss")
        if not listed:
            continue
        last = genes[listed[-1]]
        assert row["orthogroup"] == (last["orthogroup"] or last["species_specific_group"])
        (branch,) = [
            n for n in results.species_tree.traverse() if getattr(n, "N", n.name) == row["branch"]
        ]
        assert {genes[leaf]["species"] for leaf in listed} <= set(branch.get_leaf_names())
        if row["event"] == "duplication" and len(listed) > 1:
            node = results.histories[row["homolog_group"]].get_common_ancestor(listed)
            begun[node.D, node.N == row["branch"]] += 1
        begun.update(listed)
    assert begun.keys() >= genes.keys() and begun["Y", True] > 0.9 * (
        begun["Y", True] + begun["Y", False] + begun["N", True] + begun["N", False]
    )


@pytest.mark.parametrize("version", [2, 3])
def test_the_events_of_an_orthogroup_add_up_to_its_genes(example, old, version):
    study = open_study(old.get(version, example))
    group, orthogroup = study.placement.any_group(), event_orthogroups(study)
    counts = gene_counts(study, study.events, orthogroup, group.max() + 2)
    expected = np.zeros((len(study.genes.species_names), group.max() + 2), int)
    np.add.at(expected, (study.genes.species, group), study.counted)
    assert (counts[: len(expected)] == expected).all() and (counts >= 0).all()
    assert (orthogroup[study.events["event"] == LOSS] >= 0).any()
