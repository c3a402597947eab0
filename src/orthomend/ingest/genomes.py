"""The ``genomes`` step: reading annotations and translating, spread over jobs.

Protein FASTA with no annotation is quick to read, and is left to the ``genes`` step.
"""

import json
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import pyarrow as pa

from orthomend.base import messages
from orthomend.base.balance import balance
from orthomend.base.job import Job, Notes
from orthomend.formats import text
from orthomend.formats.genome_files import Genome
from orthomend.formats.products import Count, Names, Origin, Place, Product, Pseudogene, Reading
from orthomend.ingest.codes import check_species, read_with_codes
from orthomend.ingest.sources import genomes_of, wanted

_COLUMNS = pa.schema(
    [
        *(("id", pa.string()), ("sequence", pa.binary()), ("line", pa.int64())),
        *((name, pa.string()) for name in ("description", *Origin._fields, "contig")),
        *((name, pa.int64()) for name in ("start", "end", "strand")),
        *((name, pa.string()) for name in Names._fields),
        *(("codons", pa.binary()), ("code", pa.int64())),
    ]
)


def run(job: Job) -> Notes:
    notes = Notes()
    check_species(genomes_of(job.settings).genomes, job.settings)
    for number, (genome, shard) in enumerate(_shares(job)):
        if shard == job.shard:
            messages.progress(f"reading {genome.name}")
            _save(read_with_codes(genome, job.settings), job.folder / f"{number}.arrow")
            notes.inputs |= {str(path): text.checksum(path) for path in genome.files()}
    return notes


def stored_reader(job: Job) -> Callable[[Genome], Reading | None]:
    """Return a function that gives what this step has read of a genome, if anything."""
    files = {
        genome.name: job.output("genomes", shard) / f"{number}.arrow"
        for number, (genome, shard) in enumerate(_shares(job))
    }
    return lambda genome: _load(files[genome.name]) if genome.name in files else None


def _shares(job: Job) -> list[tuple[Genome, int]]:
    if not (jobs := vars(job.settings)["genome_jobs"]):
        return []
    genomes = [g for g in wanted(genomes_of(job.settings), job.settings) if not g.is_plain]
    work = [sum(map(text.unpacked_size, genome.files())) for genome in genomes]
    return list(zip(genomes, balance(work, jobs), strict=True))


def _save(reading: Reading, path: Path) -> None:
    rows = [(*p[:4], *p.origin, *p.place, *p.called, p.codons, p.code) for p in reading.products]
    rest = {key: value for key, value in vars(reading).items() if key != "products"}
    schema = _COLUMNS.with_metadata({"reading": json.dumps(rest)})
    columns = list(zip(*rows, strict=True)) or [()] * len(schema)
    with path.open("wb") as file, pa.ipc.new_file(file, schema) as out:
        out.write_batch(pa.record_batch(columns, schema=schema))


def _load(path: Path) -> Reading:
    file = pa.ipc.open_file(pa.py_buffer(path.read_bytes()))
    columns = [column.to_pylist() for column in file.get_batch(0).columns]
    origins = map(Origin, *columns[4:8])
    places = map(Place, *columns[8:12])
    called = map(Names, *columns[12:15])
    products = list(map(Product, *columns[:4], origins, places, called, *columns[15:]))
    reading = Reading(products, **json.loads(file.schema.metadata[b"reading"]))
    reading.pseudogenes = [
        Pseudogene(own[0], Place(*own[1]), own[2]) for own in reading.pseudogenes
    ]
    reading.tally = Counter(reading.tally)
    reading.counts = {path: Count(*count) for path, count in reading.counts.items()}
    return reading
