"""The ``calls`` step: another tool's orthology calls to edges between numbered genes."""

import itertools
from pathlib import Path

import numpy as np

from orthomend.base.errors import InputError
from orthomend.base.job import Job, Notes
from orthomend.base.settings import Settings
from orthomend.formats import paths, text
from orthomend.formats.calls import Call, read_calls
from orthomend.ingest.matching import Matcher
from orthomend.ingest.outsiders import Outsiders
from orthomend.model.genes import Genes
from orthomend.model.hits import EDGE
from orthomend.store.genes import load_genes

_BATCH = 200_000


def run(job: Job) -> Notes:
    notes = Notes()
    genes = job.output("genes")
    edges = read_edges(job.settings, load_genes(genes), Outsiders.load(genes), notes)
    np.save(job.folder / "edges.npy", edges)
    return notes


def read_edges(
    settings: Settings, catalogue: Genes, outsiders: Outsiders, notes: Notes
) -> np.ndarray:
    """Return each pair of two species once, sorted. Of several weights the largest counts."""
    matcher = Matcher(catalogue, outsiders)
    graphs = [_one_graph(name, matcher, notes) for name in settings.graph_paths]
    edges = _distinct(np.concatenate(graphs))
    edges = edges[(catalogue.isoform_of[edges["a"]] < 0) & (catalogue.isoform_of[edges["b"]] < 0)]
    within = catalogue.species[edges["a"]] == catalogue.species[edges["b"]]
    notes.counts["same_species_pairs_dropped"] = dropped = int(within.sum())
    notes.counts["ids_rewritten_by_aligner"] = int(matcher.rewritten.sum())
    if dropped:
        notes.warnings.append(
            f"Dropped {dropped:,} pairs within a species: they cannot be orthologs."
        )
    if within.all():
        remedy = "Give a file of ortholog pairs, and check how genes are assigned to species."
        raise InputError(
            "there is no usable pair: none joins two species", remedy, settings.graph_paths[0]
        )
    return edges[~within]


def _one_graph(name: str, matcher: Matcher, notes: Notes) -> np.ndarray:
    """Read a file, or a folder of them."""
    found = paths.graph_files(name)
    notes.warnings += found.warnings
    parts = [np.empty(0, EDGE)]
    for path in itertools.filterfalse(matcher.is_of_absent, found.files):
        calls = read_calls(path, matcher.species_number, notes.warnings)
        while batch := list(itertools.islice(calls, _BATCH)):
            parts.append(_numbered(batch, matcher, path))
        notes.inputs[str(path)] = text.checksum(path)
    return _distinct(np.concatenate(parts))


def _distinct(edges: np.ndarray) -> np.ndarray:
    """Keep each pair's heaviest record, with the number of its records as ``votes``."""
    key = edges["a"].astype(np.int64) << 32 | edges["b"]
    order = np.lexsort((-edges["weight"], key))
    first = np.flatnonzero(np.diff(key[order], prepend=-1))
    edges = edges[order[first]]
    edges["votes"] = np.diff(first, append=len(order))
    return edges


def _numbered(calls: list[Call], matcher: Matcher, path: Path) -> np.ndarray:
    keys = [
        (call.species[side] if call.species else "", call.ids[side], call.line)
        for call in calls
        for side in (0, 1)
    ]
    lines: dict[str, dict[str, int]] = {}
    for species, name, line in keys:
        lines.setdefault(species, {}).setdefault(name, line)
    genes = {species: matcher.match_in(species, names, path) for species, names in lines.items()}
    ends = np.array([genes[species][name] for species, name, _ in keys]).reshape(-1, 2)
    edges = np.empty(len(calls), EDGE)
    edges["a"], edges["b"] = ends.min(axis=1), ends.max(axis=1)
    edges["weight"] = [call.weight for call in calls]
    return edges[edges["a"] >= 0]
