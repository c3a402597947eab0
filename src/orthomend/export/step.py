"""The ``export`` step: the shards' parts joined into whole files, which are then published."""

import json
import platform
import shutil
from collections.abc import Iterable, Iterator
from importlib import metadata
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from orthomend import __version__
from orthomend.base.job import Job, Notes
from orthomend.base.pieces import piece_sizes, read_pieces, text_of
from orthomend.export.evidence import write_evidence
from orthomend.export.genes import Placement
from orthomend.export.groups import Groups
from orthomend.export.hogs import hog_lines
from orthomend.export.publishing import publish
from orthomend.formats import newick, orthoxml
from orthomend.formats.tsv import formatted, lines, number_text, strings
from orthomend.model.genes import Genes
from orthomend.resolve.records import modules_of, number_families, species_tree_of
from orthomend.store.genes import load_genes
from orthomend.store.layout import (
    FILES,
    FORMAT_VERSION,
    HEADERS,
    ORTHOXML,
    PAIR_TABLES,
    family_name,
)
from orthomend.synteny.records import ROWS, synteny_folder
from orthomend.views.report import page as report
from orthomend.views.report.overview import overview
from orthomend.views.report.tracks import tracks

_COUNTS = (
    "families genes_in_families orthogroups single_copy_orthogroups ortholog_pairs duplications "
    "disjoint_nodes fragment_nodes edits pairs_added pairs_removed families_edited "
    "families_edited_optimally families_contradicting_species_tree"
)
_NO_ORTHOXML = f"{ORTHOXML} was not written: OrthoXML cannot express a result with no group."


def run(job: Job) -> Notes:
    out, catalogue = job.folder / "results", load_genes(job.output("genes"))
    out.mkdir()
    modules, tree, shards = modules_of(job, catalogue), species_tree_of(job), job.outputs("resolve")
    numbering = number_families(job, modules)
    species, levels = catalogue.species_names, tree.names(catalogue.species_names)
    placement, notes = Placement(job, catalogue, modules, numbering), _all_notes(job)

    def pieces(name: str, whole: bool = False) -> Iterator[bytes]:
        return read_pieces(name, shards, numbering.of_shard, whole)

    headers = {name: words.split() for name, words in HEADERS.items()}
    for name in () if job.settings.pair_tables else PAIR_TABLES:
        del headers[name]
    headers["orthogroups.tsv"] = headers["species_specific_groups.tsv"] = ["Orthogroup", *species]
    headers["orthogroup_counts.tsv"] = ["Orthogroup", *species, "Total"]
    groups = Groups(placement)
    notes.counts["species_specific_groups"] = groups.family.count(-1)
    whole = {
        "genes.tsv": map(text_of, placement.lines()),
        "splits.tsv": map(text_of, _split_lines(job, catalogue)),
        "hogs.tsv": map(text_of, hog_lines(placement, levels)),
        "orthogroup_descriptions.tsv": groups.description_lines(),
        "species_specific_groups.tsv": groups.species_specific_lines(),
    }
    del headers["synteny_blocks.tsv"]
    _write(out / "synteny_blocks.tsv", _block_lines(job))
    for name, header in headers.items():
        body = whole[name] if name in whole else pieces(name)
        _write(out / name, chain([("\t".join(header) + "\n").encode()], body))
    for name in ("gene_trees.nwk", "cotrees.nwk", "single_copy_orthogroups.txt"):
        _write(out / name, pieces(name))
    for path in job.output("history").iterdir():
        if path.name in FILES:
            shutil.copyfile(path, out / path.name)
    _write(out / "species_tree.nwk", [newick.species_tree_text(tree, levels).encode()])
    if notes.counts["orthogroups"]:
        _write(
            out / ORTHOXML,
            orthoxml.document(catalogue.ids, catalogue.species, tree, levels, pieces(ORTHOXML)),
        )
    else:
        notes.warnings.append(_NO_ORTHOXML)
    if job.settings.tree_files:
        (out / "tree_files").mkdir()
        for number, text in enumerate(pieces("gene_trees.nwk", whole=True)):
            _write(out / "tree_files" / f"{family_name(number)}.nwk", [text])
    if job.settings.orthogroup_fasta:
        placement.write_fasta(out / "orthogroup_fasta")
    write_evidence(job, placement, out / "evidence")
    run = _run_record(job, notes)
    sizes = piece_sizes("report", shards, numbering.of_shard)
    data = overview(placement, groups, tree, shards, report.BUDGET)
    data["tracks"] = tracks(job, placement, report.BUDGET // 5)
    _write(out / "report.html", report.page(run, data, sizes, pieces("report", whole=True)))
    _write(out / "run.json", [json.dumps(run, indent=1).encode(), b"\n"])
    publish(out, job.work.parent)
    return Notes()


def _write(path: Path, parts: Iterable[Any]) -> None:
    with path.open("wb", buffering=1 << 20) as file:
        file.writelines(parts)


def _split_lines(job: Job, catalogue: Genes) -> Iterator[Any]:
    cut = np.load(job.output("group") / "splits.npy")
    ids = [(catalogue.ids, cut[end].copy()) for end in "ab"]
    species = [(strings(catalogue.species_names), catalogue.species[genes]) for _, genes in ids]
    return lines(*ids, *species, formatted(cut["strength"].copy(), number_text))


def _block_lines(job: Job) -> Iterator[bytes]:
    yield HEADERS["synteny_blocks.tsv"].replace(" ", "\t").encode() + b"\n"
    if folder := synteny_folder(job):
        with (folder / ROWS).open("rb") as file:
            yield from file


def _all_notes(job: Job) -> Notes:
    notes = Notes(dict.fromkeys(_COUNTS.split(), 0))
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
        "counts": dict(sorted(notes.counts.items())),
        "timings": notes.seconds,
        "warnings": sorted(notes.warnings),
    }
