"""evidence/: what ``explain`` and ``export`` read. Most files are links to those in work/."""

from pathlib import Path

import pyarrow as pa

from orthomend.base.files import link_or_copy
from orthomend.base.job import Job
from orthomend.export.genes import Placement
from orthomend.synteny.records import synteny_folder
from orthomend.views.gene_order import GeneOrder

_KEPT = {
    "estimate": (
        "start",
        "genes",
        "trees",
        "pair_start",
        "edge",
        "support",
        "cost",
        "parts",
        "transfers",
    ),
    "edit": ("left", "right", "ortholog", "edit_merge"),
}


def write_evidence(job: Job, placement: Placement, folder: Path) -> None:
    folder.mkdir()
    catalogue = placement.catalogue
    batch = pa.record_batch(
        {
            "leaf": placement.leaves,
            "species": catalogue.species,
            "group": placement.group,
            "shard": placement.shard,
            "index": placement.index,
            "stand_in": placement.stand_in,
        }
    )
    with (folder / "genes.arrow").open("wb") as file, pa.ipc.new_file(file, batch.schema) as out:
        out.write_batch(batch)
    for name in ("residues.bin", "spans.npy"):
        link_or_copy(job.output("genes") / name, folder / name)
    if synteny := synteny_folder(job):
        for name in GeneOrder.files():
            link_or_copy(synteny / name, folder / name)
    for shard in range(job.settings.shards):
        for step, names in _KEPT.items():
            for name in names:
                link_or_copy(
                    job.output(step, shard) / f"{name}.npy", folder / f"{shard}.{name}.npy"
                )
        if not job.settings.graph:
            scores = job.output("score", shard) / "scores.arrow"
            link_or_copy(scores, folder / f"{shard}.scores.arrow")
