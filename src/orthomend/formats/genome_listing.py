"""Listing the files that --proteomes and --annotations point to.

Workflow parsing calls this, so it imports nothing heavy and reads only the start of each file.
"""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.base.plurals import counted
from orthomend.formats import archives, ncbi_reports, paths
from orthomend.formats.genome_files import ANNOTATIONS, Genome, GenomeFile, Kind, identify
from orthomend.formats.other_results import foreign_folders, is_other_result


@dataclass
class Collected:
    """Each file that was met is in a genome, or in one of the other fields."""

    genomes: list[Genome] = field(default_factory=list)
    loose: list[GenomeFile] = field(default_factory=list)  # annotations that only ids can place
    reports: list[Path] = field(default_factory=list)
    skipped: dict[Path, str] = field(default_factory=dict)  # files and folders, with the reason
    ignored: dict[Path, str] = field(default_factory=dict)  # the same, but worth no warning
    unannotated: list[GenomeFile] = field(default_factory=list)  # skipped DNA of no genome here
    warnings: list[str] = field(default_factory=list)


def proteome_files(name: str, found: Collected) -> list[GenomeFile]:
    root = paths.existing(name, "--proteomes")
    if root.is_file() and not archives.is_archive(root):
        if ".tar" in root.suffixes[-2:] or root.suffix == ".tgz":
            raise InputError("this is a tar archive", "Unpack it, and give the folder.", root)
        return list(filter(None, [identify(root, named=True)]))
    on_disk = [root] if root.is_file() else paths.walk(root, found.ignored)
    listed = _with_members(on_disk, _worth_opening(on_disk), found)
    foreign = foreign_folders(root, listed)
    for folder, files in Counter(foreign[p.parent] for p in listed if p.parent in foreign).items():
        what = "a folder of another program's results or scratch files"
        found.skipped[folder] = f"{what}, with {counted(files, 'file')}"
    files_found = []
    for path in listed:
        if path.parent in foreign:
            continue
        if ncbi_reports.is_report(path):
            found.reports.append(path)
        elif file := identify(path, named=False):
            paths.existing(str(archives.on_disk(path)), "--proteomes")
            files_found.append(file)
        else:
            found.skipped[path] = _why_useless(path)
    return files_found


def _why_useless(path: Path) -> str:
    if path.suffix.lower() in (".zip", ".tgz") or ".tar" in path.suffixes[-2:]:
        return "an archive among other files; unpack it to have it read"
    if paths.ending_of(path.name) not in paths.GENOME_ENDINGS:
        return "its ending is not that of sequences or of an annotation"
    if is_other_result(paths.species_of(path.name)):
        return "it is named like one of another program's results"
    return "it holds no sequences and no annotation"


def _worth_opening(files: list[Path]) -> list[Path]:
    """Look into archives if there is nothing else, and into a download that is still packed."""
    packed = list(filter(archives.is_archive, files))
    if packed and any(paths.ending_of(file.name) in paths.GENOME_ENDINGS for file in files):
        unpacked = any("ncbi_dataset" in file.parts[-4:] for file in files)
        packed = [] if unpacked else [p for p in packed if p.stem.startswith("ncbi_dataset")]
    return packed


def _with_members(files: list[Path], opened: list[Path], found: Collected) -> list[Path]:
    listed = []
    for file in files:
        for path in archives.members(file) if file in opened else [file]:
            if any(map(paths.is_hidden, path.relative_to(file).parts)):
                found.ignored[path] = paths.HIDDEN
            else:
                listed.append(path)
    return listed


def annotation_files(name: str, found: Collected) -> list[GenomeFile]:
    root = paths.existing(name, "--annotations")
    on_disk = [root] if root.is_file() else paths.walk(root, found.ignored)
    files = []
    for path in _with_members(on_disk, list(filter(archives.is_archive, on_disk)), found):
        if (file := identify(path, named=path == root)) and file.kind in ANNOTATIONS:
            files.append(file)
        else:
            found.ignored[path] = "it is no annotation"
    if not files:
        remedy = "Give --annotations GFF3, GTF, GenBank or EMBL files, or a folder of them."
        raise InputError("no annotation is here", remedy, root)
    return files


def sequences_beside(annotation: GenomeFile, given: list[GenomeFile]) -> list[GenomeFile]:
    """Return the sequences that lie beside an annotation that was given without any."""
    folder = annotation.path.parent
    key = annotation.key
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
