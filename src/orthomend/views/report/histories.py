"""The page's tables of histories. Their nodes relate two genes, and their events are drawn."""

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.store.study import Study
from orthomend.views.report.families import node_columns
from orthomend.views.report.genes import Rows
from orthomend.views.report.packing import Column, Steps, Table, rounded
from orthomend.views.tables.events import event_genes, event_orthogroups


def history_tables(study: Study, rows: Rows) -> dict[str, Table]:
    forest = study.histories
    events = study.events
    group = study.placement.homolog_group
    genes = np.bincount(group[group >= 0])
    counts = np.bincount(events["group"])
    histories: dict[str, Column] = {
        "firstGene": Steps(offsets(genes)[:-1]),
        "genes": genes,
        "firstNode": Steps(forest.start[:-1]),
        "nodes": np.diff(forest.start),
        "firstEvent": Steps(offsets(counts)[:-1]),
        "events": counts,
    }
    start, listed = event_genes(study)
    some_gene = study.lineages.labels(rows.of[:-1])[study.lineages.of_event]
    columns: dict[str, Column] = {
        **{name: events[name] for name in ("event", "branch", "donor", "host")},
        "history": Steps(events["group"]),
        "support": rounded(np.round(events["support"], 3), 3),
        "group": Steps(event_orthogroups(study)),
        "someGene": Steps(some_gene),  # names an event that has no group
        "firstGene": Steps(start[:-1]),
        "genes": np.diff(start),
    }
    return {
        "histories": Table(histories),
        "events": Table(columns),
        "eventGenes": Table({"gene": Steps(rows.of[listed])}),
        "historyNodes": Table(node_columns(forest)),
    }
