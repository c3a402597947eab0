"""The ``genes`` step: the genes of the old study and of the new genomes, as one list."""

import shutil
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from orthomend.base.errors import InputError
from orthomend.base.job import Job, Notes
from orthomend.base.plurals import some
from orthomend.ingest import catalogue
from orthomend.ingest.outsiders import Outsiders
from orthomend.model.gene_models import GeneModels
from orthomend.model.genes import Genes, Positions
from orthomend.store.genes import (
    BASES,
    RESIDUES,
    load_genes,
    load_spans,
    pseudogene_spans,
    save_genes,
    save_pseudogenes,
    save_spans,
)
from orthomend.store.layout import damaged
from orthomend.store.migration import open_study
from orthomend.store.study import Study


def run(job: Job) -> Notes:
    old = open_study(Path(str(job.settings.add_to)))
    _require_proteins(old)
    own = job.folder / "new"
    own.mkdir()
    notes = catalogue.run(replace(job, folder=own), fewest=1)
    new = load_genes(own)
    if again := sorted(set(new.species_names) & set(old.genes.species_names)):
        remedy = (
            "Give only the new genomes, or rename one with --species-names. To replace a genome, "
            "use `orthomend run` on all of them, with --ids-from."
        )
        raise InputError(f"this study already has {some(again)}", remedy, old.path)
    genes, order, species = _joined(old.genes, new)
    save_genes(genes, job.folder)
    _join_sequences(old, own, job.folder, genes, order, species)
    Outsiders().save(job.folder)
    shutil.rmtree(own)
    notes.inputs |= {path: known["sha256"] for path, known in old.run["inputs"].items()}
    notes.counts |= {
        "species": len(genes.species_names),
        "genes": len(genes),
        "species_added": len(new.species_names),
        "genes_added": len(new),
        "isoforms_set_aside": int((genes.isoform_of >= 0).sum()),
    }
    return notes


def _require_proteins(old: Study) -> None:
    genes = old.genes
    residues = np.bincount(genes.species, genes.lengths)
    if lacking := [genes.species_names[species] for species in np.flatnonzero(residues == 0)]:
        cause = f"these results hold no proteins of {some(lacking)}, to compare new genomes with"
        raise InputError(cause, "Use `orthomend run` on all proteomes, with --ids-from.", old.path)
    if (old.evidence / RESIDUES).stat().st_size < residues.sum():
        raise damaged(old.evidence / RESIDUES)


def _joined(old: Genes, new: Genes) -> tuple[Genes, np.ndarray, np.ndarray]:
    """Return all genes, where each is in the two lists end to end, and those lists' species."""
    names = sorted(old.species_names + new.species_names)
    number = {name: species for species, name in enumerate(names)}
    renamed = np.array([number[name] for name in old.species_names + new.species_names], np.int32)
    species = renamed[_end_to_end(old.species, new.species, len(old.species_names))]
    order = np.argsort(species, kind="stable")
    isoform_of = _end_to_end(old.isoform_of, new.isoform_of, len(old))[order]
    labels = old.species_labels + [
        f"{label} ({name})" if label in old.species_labels else label
        for name, label in zip(new.species_names, new.species_labels, strict=True)
    ]
    texts: dict[str, Any] = {
        name: pa.concat_arrays([getattr(old, name), getattr(new, name)]).take(order)
        for name in ("ids", "descriptions", "symbols", "locus_tags", "accessions")
    }
    genes = Genes(
        names,
        species[order],
        lengths=np.concatenate([old.lengths, new.lengths], dtype=np.int32)[order],
        isoform_of=np.append(np.argsort(order), -1).astype(np.int32)[isoform_of],
        positions=_positions(old.positions, new.positions, species, order),
        species_labels=[labels[own] for own in np.argsort(renamed)],
        **texts,
    )
    return genes, order, renamed


def _end_to_end(first: np.ndarray, second: np.ndarray, count: int) -> np.ndarray:
    """Join two lists of numbers, where the second's follow on ``count`` others; -1 stays -1."""
    return np.concatenate([first, np.where(second >= 0, second + count, -1)])


def _positions(old: Positions, new: Positions, species: np.ndarray, order: np.ndarray) -> Positions:
    names = old.contig_names + new.contig_names
    contig = _end_to_end(old.contig, new.contig, len(old.contig_names))
    owner = np.zeros(len(names), np.int32)
    owner[contig[contig >= 0]] = species[contig >= 0]
    by_species = np.argsort(owner, kind="stable")
    return Positions(
        np.append(np.argsort(by_species), -1).astype(np.int32)[contig[order]],
        np.concatenate([old.start, new.start])[order],
        np.concatenate([old.end, new.end])[order],
        np.concatenate([old.strand, new.strand])[order],
        [names[row] for row in by_species],
    )


def _join_sequences(
    old: Study, new: Path, folder: Path, genes: Genes, order: np.ndarray, species: np.ndarray
) -> None:
    """Write the proteins, the coding sequences and the pseudogenes."""
    residues, bases = (_append(old.evidence / n, new / n, folder / n) for n in (RESIDUES, BASES))
    spans = np.hstack([load_spans(old.evidence), load_spans(new) + np.c_[[residues, bases, 0]]])
    save_spans(folder, genes.lengths, *spans[:, order])
    (before, old_spans), (added, new_spans) = map(pseudogene_spans, (old.evidence, new))
    columns = ([getattr(p, field.name) for p in (before, added)] for field in fields(GeneModels))
    rows = GeneModels(*map(np.concatenate, columns))
    own = species[_end_to_end(before.species, added.species, len(old.genes.species_names))]
    ranked = np.argsort(own, kind="stable")
    stretches = np.concatenate([old_spans, new_spans + bases])
    save_pseudogenes(replace(rows, species=own).take(ranked), stretches[ranked], folder)


def _append(first: Path, second: Path, target: Path) -> int:
    """Write two files end to end, and return where the second starts. The first may be absent."""
    if first.exists():
        shutil.copyfile(first, target)
    with target.open("ab") as out, second.open("rb") as source:
        start = out.tell()
        shutil.copyfileobj(source, out)
    return start
