"""The ``genes`` step: list every gene, with its species, description and position."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from orthomend.base.errors import InputError
from orthomend.base.job import Job, Notes
from orthomend.base.plurals import some
from orthomend.base.settings import Settings
from orthomend.formats import text
from orthomend.ingest import isoforms, labels, naming, placing
from orthomend.ingest.account import Account
from orthomend.ingest.gathering import Gathered, Stored, gather
from orthomend.ingest.genomes import stored_reader
from orthomend.ingest.isoform_maps import apply_isoform_maps
from orthomend.ingest.matching import Matcher
from orthomend.ingest.outsiders import Outsiders
from orthomend.ingest.proteome import Proteome
from orthomend.ingest.residues import Residues
from orthomend.model.gene_models import PSEUDOGENE, GeneModels
from orthomend.model.genes import Genes, Positions
from orthomend.store.genes import BASES, RESIDUES, save_genes, save_pseudogenes, save_spans


@dataclass(frozen=True)
class Listed:
    catalogue: Genes
    proteomes: list[Proteome]  # in the catalogue's order
    outsiders: Outsiders
    account: Account


def run(job: Job, fewest: int = 2) -> Notes:
    notes = Notes()
    with (job.folder / RESIDUES).open("w+b") as proteins, (job.folder / BASES).open("wb") as coding:
        store = Residues(proteins, coding)
        genes = list_genes(job.settings, notes, store, stored_reader(job), fewest)
    save_genes(genes.catalogue, job.folder)
    genes.outsiders.save(job.folder)
    columns = (_numbers(genes.proteomes, key) for key in ("length", "offset", "first_base", "code"))
    save_spans(job.folder, *columns)
    save_pseudogenes(*_pseudogenes(genes.proteomes), job.folder)
    return notes


def _pseudogenes(proteomes: list[Proteome]) -> tuple[GeneModels, np.ndarray]:
    listed = [own for proteome in proteomes for own in proteome.pseudogenes]
    counts = [len(proteome.pseudogenes) for proteome in proteomes]
    rows = GeneModels.of(
        len(listed),
        problem=PSEUDOGENE,
        species=np.repeat(np.arange(len(proteomes)), counts),
        name=[name for name, *_ in listed],
        **{key: [getattr(own[1], key) for own in listed] for key in ("contig", "start", "end")},
    )
    return rows, np.array([own[2:] for own in listed], np.int64).reshape(-1, 2)


def list_genes(
    settings: Settings,
    notes: Notes,
    store: Residues,
    stored: Stored = lambda genome: None,
    fewest: int = 2,
) -> Listed:
    gathered = gather(settings, notes, store, stored)
    naming.rename(gathered, settings, notes.warnings)
    placing.add_annotations(
        gathered.given, gathered.found, gathered.proteomes, notes, gathered.account
    )
    removed, absent = naming.exclude(gathered, settings)
    proteomes = sorted(gathered.proteomes, key=lambda proteome: proteome.name)
    names = [proteome.name for proteome in proteomes]
    if len(names) < fewest:
        given = settings.species_map or [*settings.proteome_paths, None][0]
        cause = f"fewer than two species were found ({', '.join(names) or 'none'})"
        remedy = "Orthologs need two species or more: give a proteome for each, or map ids to them."
        if fewest < 2:
            cause, remedy = "no species was found", "Give a proteome for each new one."
        skipped = [line for line in notes.warnings if "kipped" in line or "no species" in line]
        source = given or [*settings.graph_paths, *settings.hits][0]
        raise InputError(cause, " ".join([remedy, *skipped]), source)
    species = np.repeat(np.arange(len(names), dtype=np.int32), list(map(len, proteomes)))
    lengths, none = _numbers(proteomes, "length"), np.full(len(species), -1, np.int32)
    ids, descriptions = _texts(proteomes, "id"), _texts(proteomes, "description")
    catalogue = Genes(names, species, ids, lengths, none, descriptions, Positions.unknown(len(ids)))
    outsiders = Outsiders(
        {proteome.name: proteome.column("id") for proteome in removed},
        absent,
        {alias: own.name for own in (*removed, *proteomes) for alias in own.aliases},
        np.flatnonzero(_numbers(proteomes, "placeholder")).tolist(),
    )
    if absent:
        _check_absent(gathered, settings, Matcher(catalogue, outsiders), notes.warnings)
    if settings.positions:
        spared = replace(outsiders, absent=absent + gathered.unread)
        placing.add_positions(
            Path(settings.positions), proteomes, Matcher(catalogue, spared), notes
        )
    if settings.isoform_map:
        apply_isoform_maps(settings.isoform_map, proteomes, settings.exclude, notes, store)
    longest = list(map(isoforms.longest_isoforms, proteomes))
    isoform_of = isoforms.choose_isoforms(proteomes, longest, settings.longest_isoform, notes)
    notes.counts |= {"species": len(names), "genes": len(catalogue)}
    notes.facts["species"] = list(map(_summary, proteomes, longest))
    tables = filter(None, (settings.species_map, settings.species_names, settings.positions))
    notes.inputs |= {str(Path(name)): text.checksum(Path(name)) for name in tables}
    catalogue = replace(
        catalogue,
        isoform_of=isoform_of,
        positions=placing.positions_of(proteomes),
        symbols=_texts(proteomes, "symbol"),
        locus_tags=_texts(proteomes, "locus_tag"),
        accessions=_texts(proteomes, "accessions"),
        species_labels=naming.labels_of(proteomes),
    )
    return Listed(catalogue, proteomes, outsiders, gathered.account)


def _numbers(proteomes: list[Proteome], key: str) -> np.ndarray:
    return np.concatenate([proteome.numbers[key] for proteome in proteomes])


def _texts(proteomes: list[Proteome], key: str) -> pa.StringArray:
    return pa.concat_arrays([proteome.texts[key] for proteome in proteomes])


def _check_absent(
    gathered: Gathered, settings: Settings, matcher: Matcher, warnings: list[str]
) -> None:
    """An excluded species with no proteome is a slip of the pen, unless the tables hold it."""
    if not (names := [name for name in matcher.absent if name not in gathered.unread]):
        return
    if slips := labels.not_in_tables(names, settings, matcher):
        raise naming.unknown_species(slips[0], gathered.proteomes)
    warnings.append(
        f"No proteome says which genes are of {some(names)}, so every id that is of no other "
        "species is left out with them."
    )


def _summary(proteome: Proteome, longest: np.ndarray) -> dict[str, Any]:
    return {
        "name": proteome.name,
        "files": list(map(str, proteome.all_files())),
        "named_otherwise": bool(proteome.genome and proteome.genome.source.stem != proteome.name),
        "genes": len(proteome),
        "with_positions": int((proteome.numbers["start"] >= 0).sum()),
        "genes_read_from": proteome.basis,
        "shorter_isoforms": int((longest >= 0).sum()),
    }
