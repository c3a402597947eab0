"""Sorting the files of downloads and annotation tools into genomes, and naming those.

Workflow parsing calls this, so it imports nothing heavy and reads only the start of each file.
"""

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.formats import archives, fasta, ncbi_reports, paths, text
from orthomend.formats.genome_files import GenomeFile, Kind, identify, is_role
from orthomend.formats.other_results import foreign_folders

ANNOTATIONS = (Kind.GFF, Kind.GENBANK, Kind.EMBL)
_Key = tuple[Path | None, tuple[str, ...]]  # the folder, where the words alone name no genome


@dataclass
class Genome:
    """The files of one species. ``source`` gives its proteins."""

    name: str
    source: GenomeFile
    annotation: GenomeFile | None = None  # for a FASTA source
    contigs: list[Path] = field(default_factory=list)  # for a GFF source
    aliases: list[str] = field(default_factory=list)  # what else the user may call it
    organism: str = ""  # as a report of NCBI names it
    named: bool = False  # The user gave the source itself, and not its folder.
    insists: bool = False  # The user gave the annotation for this purpose.
    optional: bool = False  # It may turn out to have no genes, or no sequences.

    @property
    def is_plain(self) -> bool:
        return self.source.kind is Kind.PROTEINS and not self.annotation

    def files(self) -> list[Path]:
        return [self.source.path, *([self.annotation.path] if self.annotation else self.contigs)]


@dataclass
class Collected:
    genomes: list[Genome] = field(default_factory=list)
    loose: list[GenomeFile] = field(default_factory=list)  # annotations that only ids can place
    reports: list[Path] = field(default_factory=list)
    skipped: list[Path] = field(default_factory=list)
    unannotated: list[GenomeFile] = field(default_factory=list)  # nucleotides of no genome here


def find_genomes(
    proteomes: Sequence[str], annotations: Sequence[str] = (), exclude: Collection[str] = ()
) -> Collected:
    """A lone assembly among proteomes is an error, unless ``exclude`` names it."""
    found = Collected()
    files = {_real(file.path): file for name in proteomes for file in _files(name, found)}
    named = {Path(name) for name in proteomes}
    for file in [f for f in files.values() if f.path in named and f.kind is Kind.GFF]:
        files |= {_real(other.path): other for other in _beside(file, list(files.values()))}
    given = {_real(file.path): file for name in annotations for file in _annotations(name)}
    groups = _grouped(_with_short_contigs(list((files | given).values())))
    insisted = {file.path for file in given.values()}
    only_given = {given[real].path for real in given.keys() - files.keys()}
    for group in groups.values():
        found.genomes += _genomes(group, insisted, only_given)
    for genome in found.genomes:
        genome.named = genome.source.path in named
    _account(found, groups, insisted)
    _name(found, groups)
    for file in found.unannotated:
        if _is_meant_as_species(file, found.genomes, named) and file.stem not in exclude:
            raise fasta.nucleotide_error(file.path)
    if proteomes and not found.genomes:
        raise _nothing_here(found, proteomes[0])
    return found


def _real(path: Path) -> tuple[str, str]:
    """Two links to one file are two species if their names differ."""
    return os.path.realpath(path.parent), path.name


def _files(name: str, found: Collected) -> list[GenomeFile]:
    root = paths.existing(name, "--proteomes")
    if root.is_file() and not archives.is_archive(root):
        if ".tar" in root.suffixes[-2:] or root.suffix == ".tgz":
            raise InputError("this is a tar archive", "Unpack it, and give the folder.", root)
        return list(filter(None, [identify(root, named=True)]))
    listed = archives.members(root) if root.is_file() else _with_archives(paths.walk(root))
    foreign, files = foreign_folders(root, listed), []
    found.skipped += dict.fromkeys(foreign.values())
    for path in listed:
        if path.parent in foreign:
            continue
        if ncbi_reports.is_report(path):
            found.reports.append(path)
        elif file := identify(path, named=False):
            paths.existing(str(archives.on_disk(path)), "--proteomes")
            files.append(file)
        else:
            found.skipped.append(path)
    return files


def _with_archives(files: list[Path]) -> list[Path]:
    """Look into archives if there is nothing else, and into a download that is still packed."""
    packed = list(filter(archives.is_archive, files))
    if packed and any(paths.ending_of(file.name) in paths.GENOME_ENDINGS for file in files):
        unpacked = any("ncbi_dataset" in file.parts[-4:] for file in files)
        packed = [] if unpacked else [p for p in packed if p.stem.startswith("ncbi_dataset")]
    return [m for file in files for m in (archives.members(file) if file in packed else [file])]


def _beside(annotation: GenomeFile, given: list[GenomeFile]) -> list[GenomeFile]:
    """Return the sequences that lie beside an annotation that was given without any."""
    folder, key = annotation.path.parent, annotation.key
    if any(
        f.kind is not Kind.GFF and f.key == key and (key or f.path.parent == folder) for f in given
    ):
        return []
    start = key[0] if key else ""
    names = [p for p in sorted(folder.iterdir()) if start in p.name.lower() and p.name[0] != "."]
    others = [f for path in names if path.is_file() and (f := identify(path, named=False))]
    alone = not any(f.kind is Kind.GFF and f.key != key for f in others)
    same = [f for f in others if f.key == key and f.kind not in ANNOTATIONS]
    dna = [f for f in others if f.kind is Kind.DNA]
    return same or (dna if alone and len(dna) == 1 else [])


def _annotations(name: str) -> list[GenomeFile]:
    root = paths.existing(name, "--annotations")
    listed = [root] if root.is_file() else paths.walk(root)
    listed = [m for p in listed for m in (archives.members(p) if archives.is_archive(p) else [p])]
    files = [f for p in listed if (f := identify(p, named=p == root)) and f.kind in ANNOTATIONS]
    if not files:
        remedy = "Give --annotations GFF3, GTF, GenBank or EMBL files, or a folder of them."
        raise InputError("no annotation is here", remedy, root)
    return files


def _with_short_contigs(files: list[GenomeFile]) -> list[GenomeFile]:
    """Records that look coding are contigs after all, if an annotation has genes on them."""
    contigs = frozenset[bytes]().union(*(file.names for file in files if file.kind is Kind.GFF))
    return [
        replace(file, kind=Kind.DNA) if file.kind is Kind.CODING and file.names & contigs else file
        for file in files
    ]


def _grouped(files: list[GenomeFile]) -> dict[_Key, list[GenomeFile]]:
    keys_in: dict[Path, set[tuple[str, ...]]] = defaultdict(set)
    folders_of: dict[tuple[Kind, tuple[str, ...]], set[Path]] = defaultdict(set)
    for file in files:
        folders_of[file.kind, file.key].add(file.path.parent)
        if file.kind not in (Kind.DNA, Kind.GFF) and not file.lesser:
            keys_in[file.path.parent].add(file.key)
    # The same prefix for every run of a tool, each in a folder of its own, names no genome either.
    common = {
        key
        for (_, key), folders in folders_of.items()
        if len(folders) > 1 and all(keys_in[folder] <= {key} for folder in folders)
        if not any(parent in folders for folder in folders for parent in folder.parents)
    }
    groups: dict[_Key, list[GenomeFile]] = defaultdict(list)
    for file in files:
        local = not file.key or file.key in common
        groups[file.path.parent if local else None, file.key].append(file)
    _join_annotations(groups)
    _join_contigs(groups)
    return dict(groups)


def _has(group: list[GenomeFile], *kinds: Kind) -> bool:
    return any(file.kind in kinds for file in group)


def _by_folder(groups: dict[_Key, list[GenomeFile]], *kinds: Kind) -> dict[Path, set[_Key]]:
    keys: dict[Path, set[_Key]] = defaultdict(set)
    for key, group in groups.items():
        for file in group:
            if file.kind in kinds:
                keys[file.path.parent].add(key)
    return keys


def _join_annotations(groups: dict[_Key, list[GenomeFile]]) -> None:
    """Join a lone GFF to the genome that its name all but spells, or to its folder's only one."""
    sources = _by_folder(groups, Kind.PROTEINS, Kind.GENBANK, Kind.EMBL, Kind.CODING)
    for key, group in list(groups.items()):
        if any(file.kind is not Kind.GFF for file in group):
            continue
        words, near = key[1], sources[group[0].path.parent]
        for end in range(len(words) - 1, 2, -1):  # Ensembl adds its release, and a chromosome.
            if words[end].isdigit() and (None, words[:end]) in groups:
                groups[None, words[:end]] += groups.pop(key)
                break
        else:
            if not words and len(near) == 1:
                groups[next(iter(near))] += groups.pop(key)


def _join_contigs(groups: dict[_Key, list[GenomeFile]]) -> None:
    """Join lone nucleotides to their folder's only genome, or to the GFF with the nearest name."""
    genomes = _by_folder(groups, *(kind for kind in Kind if kind is not Kind.DNA))
    lone = [key for key, group in groups.items() if all(f.kind is Kind.DNA for f in group)]
    wanting = [k for k, g in groups.items() if lone and all(f.kind is Kind.GFF for f in g)]
    several = len(groups) - len(lone) > 1
    for key in lone:
        near = list(genomes[groups[key][0].path.parent])
        if not (len(near) == 1 and (several or near[0] in wanting or not near[0][1])):
            shared = {other: _shared_words(key[1], other[1]) for other in wanting}
            most = max(shared.values(), default=0)
            enough = most > 1 or most == len(key[1]) == 1
            near = [other for other, count in shared.items() if enough and count == most]
        if len(near) == 1:
            groups[near[0]] += groups.pop(key)


def _shared_words(first: tuple[str, ...], second: tuple[str, ...]) -> int:
    return len(list(takewhile(bool, map(str.__eq__, first, second))))


def _genomes(group: list[GenomeFile], insisted: set[Path], only_given: set[Path]) -> list[Genome]:
    """Return the genomes of files with one key: a single one, unless proteomes share the key."""

    def main(*kinds: Kind) -> list[GenomeFile]:
        for kind in kinds:
            if files := [f for f in group if f.kind is kind and f.path not in only_given]:
                least = min(file.lesser for file in files)
                return [file for file in files if file.lesser == least]
        return []

    def plainest(file: GenomeFile) -> tuple[bool, int, int, int, bool]:
        order = ANNOTATIONS.index(file.kind), file.lesser, len(file.words)
        return file.path not in insisted, *order, paths.ending_of(file.path.name) == ".gtf"

    notes = sorted((file for file in group if file.kind in ANNOTATIONS), key=plainest)
    gffs = [file for file in notes if file.kind is Kind.GFF]
    dna = [file for file in group if file.kind is Kind.DNA and not file.is_transcripts]
    contigs = [file.path for file in sorted(dna, key=lambda file: file.is_hard_masked)]
    sources = main(Kind.PROTEINS)
    if not sources and not (gffs and contigs and gffs[0].path in insisted):
        sources = list({f.stem: f for f in main(Kind.GENBANK, Kind.EMBL)[::-1]}.values())[::-1]
    if not sources and gffs and contigs:
        stem = (dna[0] if gffs[0].path in only_given else gffs[0]).stem
        return [Genome(stem, gffs[0], contigs=contigs)]
    if not (sources := sources or main(Kind.CODING)[:1]) and (own := main(Kind.GFF)):
        largest = max(own, key=lambda file: text.unpacked_size(file.path))  # It has the genome.
        return [Genome(largest.stem, largest)]
    genomes = [Genome(source.stem, source) for source in sources]
    for genome in genomes:
        fitting = [f for f in notes if len(genomes) == 1 or f.stem == genome.source.stem]
        if fitting and genome.source.kind not in ANNOTATIONS:
            genome.annotation, genome.insists = fitting[0], fitting[0].path in insisted
    return genomes


def _account(found: Collected, groups: dict[_Key, list[GenomeFile]], insisted: set[Path]) -> None:
    """Give every file that no genome reads its place."""
    used = {path for genome in found.genomes for path in genome.files()}
    for group in groups.values():
        for file in group:
            if file.path in insisted and file.path not in used:
                if not any(other.path in used & insisted for other in group):
                    found.loose.append(file)
                    continue
            if file.path not in used:
                found.skipped.append(file.path)
        if not any(file.path in used for file in group):
            found.unannotated += [file for file in group if file.kind is Kind.DNA][:1]
    mixed = any(genome.source.kind is not Kind.GFF for genome in found.genomes)
    for genome in found.genomes:
        bare = genome.source.kind is Kind.GFF and not genome.contigs
        downloaded = bool(ncbi_reports.ACCESSION.fullmatch(genome.source.path.parent.name))
        genome.optional = not genome.named and ((bare and mixed) or downloaded)


def _name(found: Collected, groups: dict[_Key, list[GenomeFile]]) -> None:
    """Name by its folder a genome whose files could be anyone's, and by its organism if known."""
    local = {file.path for key, group in groups.items() if key[0] for file in group}
    sure = [g for g in found.genomes if not (g.optional and g.source.kind is Kind.GFF)]
    neighbours = Counter(genome.source.path.parent for genome in sure)
    organisms = ncbi_reports.organisms(found.reports)
    choices: dict[int, list[str]] = {}
    accessions: set[str] = set()
    for genome in list(found.genomes):
        path = genome.source.path
        if neighbours[path.parent] > 1:
            continue
        if path in local:
            folders = [name.removesuffix(".zip") for name in path.absolute().parts[-2:0:-1]]
            choices[id(genome)] = [n for n in folders if not is_role(n)] or folders or [genome.name]
            genome.name = choices[id(genome)][0]
        if accession := ncbi_reports.ACCESSION.match(path.parent.name):
            if accession[0] in accessions:  # Two downloads overlap.
                found.genomes.remove(genome)
                found.skipped += genome.files()
            accessions.add(accession[0])
            genome.aliases = [genome.name, accession[0]]
            genome.organism = organisms.get(accession[0], "")
            genome.name = ncbi_reports.species_name(genome.organism) or genome.name
    for level in range(1, 4):
        counts = Counter(genome.name for genome in found.genomes)
        for genome in (genome for genome in found.genomes if counts[genome.name] > 1):
            if genome.aliases and level == 1:
                genome.name += f"_{genome.aliases[1]}"
            elif level < len(choices.get(id(genome), [])):
                genome.name = choices[id(genome)][level]
    first: dict[str, Path] = {}
    for genome in found.genomes:
        path = genome.source.path
        if first.setdefault(text.checked_name(genome.name, path, None), path) != path:
            cause = f"this and {first[genome.name]} are both the species {genome.name!r}"
            raise InputError(cause, "Remove or rename one of them.", path)


def _is_meant_as_species(file: GenomeFile, genomes: list[Genome], named: set[Path]) -> bool:
    """Tell an assembly that lies among proteomes like one of them."""
    return file.path in named or (
        file.path.parent in named
        and bool(file.key)
        and not file.is_transcripts
        and not any(_shared_words(file.key, genome.source.key) > 1 for genome in genomes)
    )


def _nothing_here(found: Collected, name: str) -> InputError:
    if found.unannotated:
        return fasta.nucleotide_error(found.unannotated[0].path)
    remedy = "Give a folder of protein FASTA (.faa, .fa), GenBank, EMBL or GFF3 files."
    if any(path.name == "fetch.txt" for path in found.skipped):
        remedy = "This download is dehydrated: unpack it and run `datasets rehydrate`."
    return InputError("no proteome is here", remedy, name)
