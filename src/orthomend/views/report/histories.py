"""The histories for the report. A history is sent as its events, from which the page draws it.

So its size does not grow with the number of genomes. The genes' ids are sent if all of them fit.
"""

import json
from typing import Any

import numpy as np
import pyarrow.compute as pc

from orthomend.base.arrays import offsets
from orthomend.model.forest import LOSS
from orthomend.store.study import Study
from orthomend.views.descriptions import commonest
from orthomend.views.report.room import fitting
from orthomend.views.tables.events import branch_totals

_LONGEST_TEXT = 90


def history_data(study: Study, room: int) -> dict[str, Any]:
    """See history.js for the records."""
    placement, ids = study.placement, study.genes.ids
    events, group = study.events, placement.homolog_group
    texts, _ = commonest(study.genes.descriptions, group)
    sizes, event_start = np.bincount(group[group >= 0]), offsets(np.bincount(events["group"]))
    lineage_start = offsets(np.bincount(events["group"][events["event"] != LOSS]))
    genes = np.flatnonzero(group >= 0)
    lineage = lineage_start[group[genes]] + placement.lineage[genes]
    genes, gene_start = genes[np.argsort(lineage, kind="stable")], offsets(np.bincount(lineage))
    first = genes[gene_start[:-1]]
    # The genes of a lineage are orthologs, so they have one orthogroup and one family.
    homes = np.column_stack([placement.any_group(), placement.family])
    fields = [events[name] for name in ("event", "branch", "donor", "host")]
    rows = np.column_stack([*fields, np.rint(100 * events["support"]).astype(np.int32)])
    all_ids = 2 * (pc.sum(pc.binary_length(ids)).as_py() + 3 * len(ids)) < room
    homes, records, lengths = homes[first], [], []
    for number, text in enumerate(texts):
        own = slice(*lineage_start[number : number + 2])
        named = genes[gene_start[own.start] : gene_start[own.stop]]
        record = [number, text[:_LONGEST_TEXT], int(sizes[number])]
        record.append(rows[slice(*event_start[number : number + 2])].ravel().tolist())
        record.append(homes[own].ravel().tolist())
        record.append(ids.take(named).to_pylist() if all_ids or len(named) == 1 else [])
        records.append(record)
        lengths.append(len(dump := json.dumps(record, separators=(",", ":"))) + 5 * dump.count("<"))
    totals = branch_totals(study)
    shown = "origins", "duplications", "transfers_in", "losses"
    return {
        "count": len(records),
        "genes": totals["genes"].tolist(),
        "events": [totals[name].tolist() for name in shown],
        "missing": np.round(study.totals.missing, 2).tolist(),
        "groups": [records[i] for i in np.flatnonzero(fitting(np.array(lengths), room))],
    }
