"""The ``export`` step: store the study, write its views, and publish them."""

import json
import platform
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path
from typing import Any

from orthomend import __version__
from orthomend.base.job import Job, Notes
from orthomend.export.publishing import publish
from orthomend.formats.cells import spreadsheet_warnings
from orthomend.ids.inheriting import inherit
from orthomend.store.layout import FORMAT_VERSION, ORTHOXML
from orthomend.store.migration import open_study
from orthomend.store.study import Study, write_ids, write_study
from orthomend.views.counts import study_counts
from orthomend.views.files import writers
from orthomend.views.tables.changes import change_counts

_NO_ORTHOXML = f"{ORTHOXML} was not written: OrthoXML cannot express a result with no group."


def run(job: Job) -> Notes:
    out = job.folder / "results"
    out.mkdir()
    write_study(job, out / "evidence")
    record = _run_record(job, _all_notes(job))
    if earlier := job.settings.ids_from or job.settings.add_to:
        _take_ids(open_study(Path(earlier)), Study(out, record))
    study = Study(out, record)
    record["counts"] = dict(sorted((record["counts"] | study_counts(study)).items()))
    warnings = spreadsheet_warnings(study.genes.ids, study.genes.species_names)
    if not record["counts"]["orthogroups"]:
        warnings.append(_NO_ORTHOXML)
    record["warnings"] = sorted([*record["warnings"], *warnings])
    with ThreadPoolExecutor(job.threads) as pool:
        each = pool.map if job.threads > 1 else map  # A job of one thread starts no other.
        list(each(lambda write: write(), writers(study, out)))
    (out / "run.json").write_text(json.dumps(record, indent=1) + "\n")
    publish(out, job.work.parent)
    return Notes()


def _take_ids(old: Study, new: Study) -> None:
    """Store the ids that the new study inherits, and say so in its record."""
    ids, changes, warnings = inherit(old, new)
    new.run["ids"] = write_ids(ids, changes, new.evidence)
    new.run["counts"] |= change_counts(new)
    new.run["warnings"] += warnings


def _all_notes(job: Job) -> Notes:
    notes = Notes()
    for step, jobs in vars(job.settings)["steps"].items():
        for shard in range(jobs if step != "export" else 0):
            notes.add(Notes.load(job.output(step, shard)))
    return notes


def _run_record(job: Job, notes: Notes) -> dict[str, Any]:
    versions = {"orthomend": __version__, "python": platform.python_version()}
    for name in ("snakemake", "numpy", "numba", "pyarrow", "scipy"):
        for found in metadata.distributions(name=name):  # A conda environment has no Snakemake.
            versions.setdefault(name, found.version)
    return {
        "format_version": FORMAT_VERSION,
        "versions": versions | notes.versions,
        "settings": {k: v for k, v in vars(job.settings).items() if k not in ("steps", "out")},
        "inputs": {path: {"sha256": digest} for path, digest in sorted(notes.inputs.items())},
        "best_hits_only": notes.facts.get("best_hits_only", False),
        "search": {k: notes.facts[k] for k in ("search", "aligner", "scorer") if k in notes.facts},
        "counts": notes.counts,
        "timings": notes.seconds,
        "warnings": sorted(notes.warnings),
    }
