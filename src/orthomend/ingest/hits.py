"""The ``ingest`` step: hit tables to records between numbered genes, in buckets by species pair."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from orthomend.base.balance import balance
from orthomend.base.buckets import BucketWriter
from orthomend.base.errors import InputError
from orthomend.base.job import Job, Notes
from orthomend.base.settings import Settings
from orthomend.formats import hit_columns, orthofinder, paths, text
from orthomend.formats.hit_table import HitTable, Rows
from orthomend.ingest.matching import Matcher
from orthomend.ingest.outsiders import Outsiders
from orthomend.ingest.review import CapWatch
from orthomend.ingest.searched import searched_tables
from orthomend.model.genes import Genes
from orthomend.model.hits import HIT, bucket_of
from orthomend.model.survey import Survey
from orthomend.store.genes import load_genes

_BATCH = 400_000
_LEAST_PART = 16_000_000  # bytes
_MOST_READERS, _MOST_UNPACKERS = 16, 4  # More would spend their time passing over others' blocks.
# Rows, with the gene of each distinct query and subject; -1 for one that is to be left out.
Matched = tuple[Rows, np.ndarray, np.ndarray]


def run(job: Job) -> Notes:
    catalogue, notes = load_genes(job.output("genes")), Notes()
    survey, shards = Survey.blank(catalogue), job.settings.shards
    if job.settings.hits:
        matcher = Matcher(catalogue, Outsiders.load(job.output("genes")))
        matched = given_tables(job.settings, job.shard, matcher, survey, notes)
    else:
        matched = _own_tables(job, catalogue)
    with BucketWriter(job.folder / "hits.bin") as writer:
        for hits in numbered_hits(matched, catalogue, survey, notes):
            species = catalogue.species[hits["query"]], catalogue.species[hits["subject"]]
            writer.append(hits, bucket_of(*species, shards))
    survey.save(job.folder)
    return notes


def _share(files: list[Path], shard: int, shards: int) -> list[tuple[Path, int, int]]:
    """Return a shard's files, each with its part and number of parts. Outsized ones are shared."""
    sizes = list(map(text.unpacked_size, files))
    fair, tasks, work = max(sum(sizes) / shards, _LEAST_PART), [], []
    for file, size in zip(files, sizes, strict=True):
        packed = file.suffix.lower() in text.COMPRESSION_ENDINGS
        parts = min(max(round(size / fair), 1), _MOST_UNPACKERS if packed else _MOST_READERS)
        tasks += [(file, part, parts) for part in range(parts)]
        work += [10_000 + size / parts] * parts
    return [task for task, own in zip(tasks, balance(work, shards), strict=True) if own == shard]


def _own_tables(job: Job, catalogue: Genes) -> Iterator[Matched]:
    tables = searched_tables(job, catalogue)
    for path, part, parts in _share(list(tables), job.shard, job.settings.shards):
        for rows in HitTable(path, hit_columns.STANDARD, []).part(part, parts):
            yield rows, tables[path](rows.names[0], 0), tables[path](rows.names[1], 1)


def given_tables(
    settings: Settings, shard: int, matcher: Matcher, survey: Survey, notes: Notes
) -> Iterator[Matched]:
    """Read one shard's share of the user's tables."""
    found = paths.table_files(settings.hits, "--hits")
    notes.warnings += found.warnings
    files, layout = found.files, hit_columns.given_layout(settings.columns)
    restored: dict[str, Callable[[Rows, int, Path], np.ndarray]] = {}
    for folder in paths.orthofinder_folders(settings.hits):
        files, restore = orthofinder.tables_in(folder, files), _restorer(folder, matcher)
        restored |= dict.fromkeys(map(os.path.realpath, paths.orthofinder_chain(folder)), restore)
    files = [file for file in files if not matcher.is_of_absent(file)]
    fullest, empty = [], []
    for path, part, parts in _share(files, shard, settings.shards):
        watch, rows = CapWatch(), None
        for rows in HitTable(path, layout, notes.warnings).part(part, parts):
            watch.note(*rows.index)
            if restored and (real := os.path.realpath(path.parent)) in restored:
                queries, subjects = (restored[real](rows, side, path) for side in (0, 1))
            else:
                queries, subjects = (
                    matcher.match(
                        ids, partial(matcher.species_named_by, path, side), path, rows.line_of
                    )
                    for side, ids in enumerate(rows.names)
                )
            yield rows, queries, subjects
        if rows is None and part == 0:
            empty.append(str(path))
        if part == parts - 1:
            notes.inputs[str(path)] = text.checksum(path)
        fullest.append((str(path), watch.fullest()))
    notes.facts |= {"fullest_queries": fullest, "empty": empty}
    survey.rewritten[:] = matcher.rewritten


def _restorer(folder: Path, matcher: Matcher) -> Callable[[Rows, int, Path], np.ndarray]:
    """Return a function from OrthoFinder's numbered ids to genes."""
    by_species: dict[str, dict[str, tuple[str, int]]] = {}
    for key, species, protein in orthofinder.proteins_in(folder, sequences=False):
        by_species.setdefault(species, {})[protein.id] = key, protein.line
    gene_of: dict[str, int] = {}
    for species, entries in by_species.items():
        genes = matcher.match_in(
            species, {n: line for n, (_, line) in entries.items()}, folder / "SequenceIDs.txt"
        )
        gene_of |= {key: genes[name] for name, (key, _) in entries.items()}

    def restore(rows: Rows, side: int, path: Path) -> np.ndarray:
        try:
            return np.array([gene_of[name] for name in rows.names[side]], np.int32)
        except KeyError as error:
            cause = f"the id {error.args[0][:80]!r} is not in SequenceIDs.txt"
            remedy = "Give the working directory whole, as OrthoFinder left it."
            raise InputError(cause, remedy, path, rows.line_of(error.args[0])) from None

    return restore


def numbered_hits(
    matched: Iterator[Matched], catalogue: Genes, survey: Survey, notes: Notes
) -> Iterator[np.ndarray]:
    """Yield batches of HIT records, and note them in the survey."""
    used = np.append(catalogue.isoform_of < 0, False)  # The last entry answers for gene -1.
    batch, total = [], 0
    for rows, queries, subjects in matched:
        query, subject, numbers = queries[rows.index[0]], subjects[rows.index[1]], rows.numbers
        if not (used[queries].all() and used[subjects].all()):
            kept = used[query] & used[subject]
            query, subject = query[kept], subject[kept]
            numbers = {name: values[kept] for name, values in numbers.items()}
        hits = _records(query, subject, numbers)
        survey.note(hits, numbers, catalogue)
        batch.append(hits.view(np.uint8))
        notes.counts["hit_rows"] = notes.counts.get("hit_rows", 0) + len(hits)
        total += len(hits)
        if total >= _BATCH:
            yield np.concatenate(batch).view(HIT)
            batch, total = [], 0
    if batch:
        yield np.concatenate(batch).view(HIT)


def _records(query: np.ndarray, subject: np.ndarray, numbers: dict[str, np.ndarray]) -> np.ndarray:
    hits = np.zeros(len(query), HIT)
    hits["query"], hits["subject"], hits["bits"] = query, subject, numbers["bitscore"]
    hits["evalue"], hits["length"] = numbers.get("evalue", np.nan), numbers.get("length", 0)
    identity = numbers.get("pident", np.nan)
    hits["identity"] = np.where(identity <= 1, identity * 100, identity)  # MMseqs2's fraction
    for side, start, end in (("query", "qstart", "qend"), ("subject", "sstart", "send")):
        span = f"{side}_span"
        if start in numbers and end in numbers:
            hits[span] = np.abs(numbers[end] - numbers[start]) + 1
            hits[f"{side}_start"] = np.minimum(numbers[start], numbers[end])
        else:
            hits[span] = hits["length"]
    return hits
