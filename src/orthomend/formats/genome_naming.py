"""Naming each genome, and telling an assembly that is there twice."""

from collections import Counter, defaultdict
from collections.abc import Collection
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.base.plurals import some
from orthomend.formats import ncbi_reports, text
from orthomend.formats.genome_files import Genome, Kind, is_role
from orthomend.formats.genome_listing import Collected
from orthomend.formats.ncbi_reports import ACCESSION


def name_genomes(found: Collected, local: set[Path], exclude: Collection[str]) -> None:
    """Name a genome by its organism if that is known, or by its folder if its file is ``local``.

    That is a file whose name could be anyone's.
    """
    sure = [g for g in found.genomes if not (g.optional and g.source.kind is Kind.GFF)]
    neighbours = Counter(genome.source.path.parent for genome in sure)
    organisms = ncbi_reports.organisms(found.reports)
    choices: dict[Path, list[str]] = {}
    for genome in found.genomes:
        path = genome.source.path
        if neighbours[path.parent] > 1:
            continue
        if path in local:
            folders = [name.removesuffix(".zip") for name in path.absolute().parts[-2:0:-1]]
            choices[path] = [n for n in folders if not is_role(n)] or folders or [genome.name]
            genome.name = choices[path][0]
        if accession := ACCESSION.match(path.parent.name):
            genome.aliases = [genome.name, accession[0]]
            genome.organism = organisms.get(accession[0], "")
            genome.name = ncbi_reports.species_name(genome.organism) or genome.name
    _drop_second_copies(found, exclude)
    _make_distinct(found.genomes, choices)


def _make_distinct(genomes: list[Genome], choices: dict[Path, list[str]]) -> None:
    for level in range(1, 4):
        counts = Counter(genome.name for genome in genomes)
        for genome in (genome for genome in genomes if counts[genome.name] > 1):
            if genome.aliases and level == 1:
                genome.name += f"_{genome.aliases[1]}"
            elif level < len(choices.get(genome.source.path, [])):
                genome.name = choices[genome.source.path][level]
    first: dict[str, Path] = {}
    for genome in genomes:
        path = genome.source.path
        if first.setdefault(text.checked_name(genome.name, path, None), path) != path:
            cause = f"this and {first[genome.name]} are both the species {genome.name!r}"
            raise InputError(cause, "Remove or rename one of them.", path)


def _accession(genome: Genome) -> str:
    found = ACCESSION.search(genome.aliases[1] if genome.aliases else genome.source.stem)
    return found[0] if found else ""


def _drop_second_copies(found: Collected, exclude: Collection[str]) -> None:
    """GenBank's GCA_1.1 and RefSeq's GCF_1.2 are one assembly, and a download may have both."""
    paired = ncbi_reports.refseq_copies(found.reports)
    assemblies: dict[str, list[Genome]] = defaultdict(list)
    for genome in found.genomes:
        if accession := _accession(genome):
            assemblies[paired.get(accession, accession)[4:].partition(".")[0]].append(genome)
    dropped = []
    doubtful = []
    for genomes in assemblies.values():
        wanted = [g for g in genomes if not any(_accession(g) in name for name in exclude)]
        wanted.sort(key=lambda g: (g.source.kind is not Kind.PROTEINS, _accession(g)[2] == "A"))
        for genome in wanted[1:]:
            told = f"{_accession(genome)} is {_accession(wanted[0])}"
            if not _is_mere_copy(genome, wanted[0]):
                doubtful.append(f"{wanted[0].source.path} and {genome.source.path}")
                continue
            found.genomes.remove(genome)
            reason = f"the same assembly is read from {wanted[0].source.path}"
            found.skipped |= dict.fromkeys(genome.files(), reason)
            dropped += [told] * (_accession(genome) != _accession(wanted[0]))
    if dropped:
        found.warnings.append(
            f"Read only once the assemblies that are there from both GenBank and RefSeq: "
            f"{some(dropped)}. To keep both, give their files to --proteomes by name."
        )
    if doubtful:
        found.warnings.append(
            f"By their accessions, these species are one assembly: {some(doubtful, 3)}. Leave one "
            "out with --exclude."
        )


def _is_mere_copy(genome: Genome, kept: Genome) -> bool:
    """Only a download's folders are chosen among. Files that a person has gathered all stay."""
    if genome.named or not (genome.aliases and kept.aliases):
        return False
    if _accession(genome) == _accession(kept):  # Two downloads overlap.
        return True
    has_genes = kept.source.kind is Kind.PROTEINS or _accession(kept).startswith("GCF")
    return has_genes and _accession(genome)[:3] != _accession(kept)[:3]
