"""Sorting the files of downloads and annotation tools into genomes.

Workflow parsing calls this, so it imports nothing heavy, and reads more than the start of a file
only where its name leaves a doubt.
"""

import os
from collections.abc import Collection, Sequence
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.base.plurals import some
from orthomend.formats import fasta, ncbi_reports, paths, text
from orthomend.formats.genome_files import ANNOTATIONS, FLAT_FILES, Genome, GenomeFile, Kind
from orthomend.formats.genome_groups import grouped, shared_words
from orthomend.formats.genome_listing import (
    Collected,
    annotation_files,
    proteome_files,
    sequences_beside,
)
from orthomend.formats.genome_naming import name_genomes
from orthomend.formats.namesakes import set_apart


def find_genomes(
    proteomes: Sequence[str], annotations: Sequence[str] = (), exclude: Collection[str] = ()
) -> Collected:
    """A lone assembly among proteomes is an error, unless ``exclude`` names it."""
    found = Collected()
    files = {_real(file.path): file for name in proteomes for file in proteome_files(name, found)}
    named = {Path(name) for name in proteomes}
    for file in [f for f in files.values() if f.path in named and f.kind is Kind.GFF]:
        files |= {_real(f.path): f for f in sequences_beside(file, list(files.values()))}
    given = {_real(f.path): f for name in annotations for f in annotation_files(name, found)}
    for file in (files | given).values():  # Another path may have led to it in vain.
        found.skipped.pop(file.path, None)
        found.ignored.pop(file.path, None)
    groups = grouped(list((files | given).values()))
    insisted = {file.path for file in given.values()}
    only_given = {given[real].path for real in given.keys() - files.keys()}
    second_opinions = []
    for group in (own for namesakes in groups.values() for own in set_apart(namesakes, named)):
        genomes = _genomes(group, insisted, only_given)
        found.genomes += genomes
        second_opinions += _place_the_rest(group, genomes, insisted, found)
    if second_opinions:
        found.warnings.append(
            f"Skipped files that share their name and many sequences with another: "
            f"{some(second_opinions)}. To keep such a file, give it to --proteomes by name."
        )
    _mark(found.genomes, named)
    local = {file.path for key, group in groups.items() if key[0] for file in group}
    name_genomes(found, local, exclude)
    for file in found.unannotated:
        if _is_meant_as_species(file, found.genomes, named) and file.stem not in exclude:
            raise fasta.nucleotide_error(file.path)
    if proteomes and not found.genomes:
        raise _nothing_here(found, proteomes[0])
    return found


def _real(path: Path) -> tuple[str, str]:
    """Two links to one file are two species if their names differ."""
    return os.path.realpath(path.parent), path.name


def _genomes(group: list[GenomeFile], insisted: set[Path], only_given: set[Path]) -> list[Genome]:
    """Return the genomes of files with one key: a single one, unless proteomes share the key."""

    def main(*kinds: Kind) -> list[GenomeFile]:
        for kind in kinds:
            if files := [f for f in group if f.kind is kind and f.path not in only_given]:
                least = min(file.lesser for file in files)
                return [file for file in files if file.lesser == least]
        return []

    def plainest(file: GenomeFile) -> tuple[bool, bool, int, int, int, bool]:
        order = not file.has_genes, ANNOTATIONS.index(file.kind), file.lesser, len(file.words)
        return file.path not in insisted, *order, paths.ending_of(file.path.name) == ".gtf"

    notes = sorted((file for file in group if file.kind in ANNOTATIONS), key=plainest)
    gffs = [file for file in notes if file.kind is Kind.GFF]
    dna = [file for file in group if file.kind is Kind.DNA and not file.is_transcripts]
    contigs = [file.path for file in sorted(dna, key=lambda file: file.is_hard_masked)]
    sources = main(Kind.PROTEINS)
    if not sources and not (gffs and contigs and gffs[0].path in insisted):
        sources = list({file.stem: file for file in main(*FLAT_FILES)[::-1]}.values())[::-1]
    if not sources and gffs and contigs:
        stem = (dna[0] if gffs[0].path in only_given else gffs[0]).stem
        return [Genome(stem, gffs[0], contigs=contigs)]
    if not (sources := sources or main(Kind.CODING)[:1]) and (own := main(Kind.GFF)):
        # The largest one has the genome.
        largest = max(own, key=lambda file: (file.has_genes, text.unpacked_size(file.path)))
        return [Genome(largest.stem, largest)]
    genomes = [Genome(source.stem, source) for source in sources]
    for genome in genomes:
        if genome.source.kind not in ANNOTATIONS:
            own = [f for f in group if len(genomes) == 1 or f.stem == genome.source.stem]
            _add_side_files(genome, own, [file for file in notes if file in own], contigs)
            genome.insists = bool(genome.annotation and genome.annotation.path in insisted)
    return genomes


def _add_side_files(
    genome: Genome, files: list[GenomeFile], annotations: list[GenomeFile], contigs: list[Path]
) -> None:
    """Give a FASTA source its annotation, and a source of proteins what has their codons."""
    genome.annotation = annotations[0] if annotations else None
    genome.organism = next((file.organism for file in annotations if file.organism), "")
    if genome.source.kind is Kind.PROTEINS:
        if annotations and annotations[0].kind is Kind.GFF:
            own = {file.path for file in files}
            genome.contigs = [path for path in contigs if path in own][:1]
        coding = [file.path for file in files if file.kind is Kind.CODING and not file.lesser]
        genome.coding = coding[0] if coding and not genome.contigs else None


def _place_the_rest(
    group: list[GenomeFile], genomes: list[Genome], insisted: set[Path], found: Collected
) -> list[str]:
    """Say why each other file is not read. Return those that were judged by their sequences."""
    used = {path for genome in genomes for path in genome.files()}
    judged = []
    for file in (file for file in group if file.path not in used):
        if file.path in insisted and not used & insisted:
            found.loose.append(file)
        elif not genomes:
            found.skipped[file.path] = "nucleotides that belong to no annotation here"
        elif file.is_side_file:
            found.skipped[file.path] = f"by its name, a side file of {genomes[0].source.path.name}"
        else:
            source = genomes[0].source
            found.skipped[file.path] = f"its genome is read from {source.path.name}"
            if file.kind is source.kind is not Kind.GFF and file.stem != source.stem:
                judged.append(f"{file.path} with {source.path.name}")
    if not genomes:
        found.unannotated += [file for file in group if file.kind is Kind.DNA][:1]
    return judged


def _mark(genomes: list[Genome], named: set[Path]) -> None:
    """Note which genomes the user named, and which may turn out to have no proteins."""
    mixed = any(genome.source.kind is not Kind.GFF for genome in genomes)
    for genome in genomes:
        source = genome.source
        is_bare = source.kind is Kind.GFF and not genome.contigs
        is_track = not source.has_genes and source.stem not in map(_stem, genome.contigs)
        is_downloaded = bool(ncbi_reports.ACCESSION.fullmatch(source.path.parent.name))
        genome.named = source.path in named
        genome.optional = not genome.named and ((is_bare and mixed) or is_track or is_downloaded)


def _stem(path: Path) -> str:
    return paths.species_of(path.name)


def _is_meant_as_species(file: GenomeFile, genomes: list[Genome], named: set[Path]) -> bool:
    """Tell an assembly that lies among proteomes like one of them."""
    return file.path in named or (
        file.path.parent in named
        and bool(file.key)
        and not file.is_transcripts
        and not any(shared_words(file.key, genome.source.key) > 1 for genome in genomes)
    )


def _nothing_here(found: Collected, name: str) -> InputError:
    if found.unannotated:
        return fasta.nucleotide_error(found.unannotated[0].path)
    remedy = "Give a folder of protein FASTA (.faa, .fa), GenBank, EMBL or GFF3 files."
    if any(path.name == "fetch.txt" for path in found.skipped):
        remedy = "This download is dehydrated: unpack it and run `datasets rehydrate`."
    return InputError("no proteome is here", remedy, name)
