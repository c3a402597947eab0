"""Which files belong to one genome, by their names and folders.

Workflow parsing calls this, so it imports nothing heavy.
"""

from collections import defaultdict
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from orthomend.formats.genome_files import GenomeFile, Kind

Key = tuple[Path | None, tuple[str, ...]]  # the folder, where the words alone name no genome


def _with_short_contigs(files: list[GenomeFile]) -> list[GenomeFile]:
    """Records that look coding are contigs after all, if an annotation has genes on them."""
    contigs = frozenset[bytes]().union(*(file.names for file in files if file.kind is Kind.GFF))
    return [
        replace(file, kind=Kind.DNA) if file.kind is Kind.CODING and file.names & contigs else file
        for file in files
    ]


def grouped(files: list[GenomeFile]) -> dict[Key, list[GenomeFile]]:
    files = _with_short_contigs(files)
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
    groups: dict[Key, list[GenomeFile]] = defaultdict(list)
    for file in files:
        local = not file.key or file.key in common
        groups[file.path.parent if local else None, file.key].append(file)
    _join_annotations(groups)
    _join_contigs(groups)
    return dict(groups)


def _by_folder(groups: dict[Key, list[GenomeFile]], *kinds: Kind) -> dict[Path, set[Key]]:
    keys: dict[Path, set[Key]] = defaultdict(set)
    for key, group in groups.items():
        for file in group:
            if file.kind in kinds:
                keys[file.path.parent].add(key)
    return keys


def _join_annotations(groups: dict[Key, list[GenomeFile]]) -> None:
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


def _join_contigs(groups: dict[Key, list[GenomeFile]]) -> None:
    """Join lone nucleotides to their folder's only genome, or to the GFF with the nearest name."""
    genomes = _by_folder(groups, *(kind for kind in Kind if kind is not Kind.DNA))
    lone = [key for key, group in groups.items() if all(f.kind is Kind.DNA for f in group)]
    without_dna = {
        key: [file for file in group if file.kind is Kind.GFF and file.has_genes]
        for key, group in groups.items()
        if lone and all(file.kind is not Kind.DNA for file in group)
    }
    wanting = [
        key
        for key, gffs in without_dna.items()
        if gffs and all(file.kind is Kind.GFF for file in groups[key])
    ]
    several = len(groups) - len(lone) > 1
    for key in lone:
        dna = groups[key][0]
        near = list(genomes.get(dna.path.parent, ()))
        if not (len(near) == 1 and (several or near[0] in wanting or not near[0][1])):
            near = _nearest(key, wanting, 1 if len(key[1]) == 1 else 2)
        if not near:  # Phytozome's assembly has another folder and version than its proteins.
            on_it = [k for k, gffs in without_dna.items() if any(f.names & dna.names for f in gffs)]
            near = _nearest(key, on_it, 2) if dna.path.parent not in genomes else []
        if len(near) == 1:
            groups[near[0]] += groups.pop(key)


def _nearest(key: Key, others: list[Key], least: int) -> list[Key]:
    """Return those whose names start with the most words of this one's, if with ``least``."""
    shared = {other: shared_words(key[1], other[1]) for other in others}
    most = max(least, *shared.values(), 0)
    return [other for other, count in shared.items() if count == most]


def shared_words(first: tuple[str, ...], second: tuple[str, ...]) -> int:
    return len(list(takewhile(bool, map(str.__eq__, first, second))))
