"""The ``search`` step: all proteomes against one target species at a time.

Finished searches are kept in ``work/searches``, a table for each target and batch of queries. A
job searches only the queries that no kept table covers, in a single call of the aligner.
"""

import gzip
import hashlib
import json
import shutil
from pathlib import Path

from orthomend.base.files import link_or_copy, whole_file
from orthomend.base.job import Job, Notes
from orthomend.search import aligners
from orthomend.store.genes import load_genes


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def run(job: Job) -> Notes:
    notes = aligners.noted(job.settings.aligner, "exhaustive")
    [(aligner, version)] = notes.versions.items()
    keys = json.loads((job.output("prepare") / "keys.json").read_text())
    names = load_genes(job.output("genes")).species_names
    store = job.work / "searches" / f"{aligner}-{_digest(version + aligners.recipe(aligner))}"
    wanted = {}
    for number in range(job.shard, len(keys), job.searches):
        folder = store / keys[number]
        folder.mkdir(parents=True, exist_ok=True)
        left = set(keys)
        batches = {
            path.with_suffix(".gz"): set(path.read_text().split())
            for path in sorted(folder.glob("*.keys"))
        }
        batches = {table: queries for table, queries in batches.items() if table.exists()}
        if new := sorted(left.difference(*batches.values())):
            table = folder / f"{_digest(' '.join(new))}.gz"
            _search(job, aligner, keys[number], new, names[number], table)
            with whole_file(table.with_suffix(".keys")) as scratch:
                scratch.write_text("\n".join(new))
            batches[table] = set(new)
        for table, queries in batches.items():
            if queries & left:
                name = f"{keys[number]}-{table.name}"
                link_or_copy(table, job.folder / name)
                wanted[name] = sorted(queries & left)
                left -= queries
    (job.folder / "tables.json").write_text(json.dumps(wanted))
    return notes


def _search(
    job: Job, aligner: str, target: str, queries: list[str], species: str, table: Path
) -> None:
    scratch, prepared = job.folder / "scratch", job.output("prepare")
    scratch.mkdir()
    proteome = (prepared / f"{target}.faa").read_bytes()
    (scratch / "target.faa").write_bytes(proteome)
    with (scratch / "query.faa").open("wb") as out:
        out.writelines((prepared / f"{key}.faa").read_bytes() for key in queries)
    task = aligners.Search(species, cap=max(proteome.count(b">"), 500))
    hits = aligners.search(aligner, scratch, job.threads, task)
    with whole_file(table) as packed, gzip.open(packed, "wb", 1) as sink, hits.open("rb") as source:
        shutil.copyfileobj(source, sink)
    shutil.rmtree(scratch)
