"""Files whose names differ only by words such as "patch" or "final": one genome, or two?

A few names are a known tool's way to mark a side file. For the others, the content decides.
"""

import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.formats import text
from orthomend.formats.genome_files import FLAT_FILES, GenomeFile, Kind

_WITH_PROTEINS = (Kind.PROTEINS, *FLAT_FILES)
_PROBE = 20  # letters of each of a file's first sequences that are looked for in the other
_PROBES = 30
_SHARED = 0.3  # of them, in two annotations of one genome
_HEAD = 200_000
_SEQUENCE = re.compile(rb'(?m)(?:^>.*\n|/translation=")([A-Za-z\s]{%d,400})' % (2 * _PROBE))
_CDS = re.compile(rb"\tCDS\t\d+\t\d+\t")


def set_apart(group: list[GenomeFile], named: Collection[Path]) -> list[list[GenomeFile]]:
    """Split a group into genomes. The one with the plainest name comes first."""
    group = sorted(group, key=lambda file: (file.lesser, len(file.words)))
    stems: list[str] = []
    for number, file in enumerate(group):
        earlier = [other for other in group[:number] if other.stem != file.stem]
        if file.stem not in stems and _is_stranger(file, earlier, group, file.path in named):
            stems.append(file.stem)
    rest = [file for file in group if file.stem not in stems]
    return [rest, *([file for file in group if file.stem == stem] for stem in stems)]


def _is_stranger(
    file: GenomeFile, earlier: list[GenomeFile], group: list[GenomeFile], is_named: bool
) -> bool:
    if file.kind is Kind.GFF:
        return not file.is_side_file and _is_other_annotation(file, earlier, group)
    if file.kind in _WITH_PROTEINS:
        rivals = [f for f in earlier if f.kind in _WITH_PROTEINS and f.lesser < file.lesser]
        if not rivals:  # Those of one kind with equally plain names are all taken anyway.
            return _is_other_proteome(file, earlier, group)
    elif file.kind is Kind.CODING and all(f.kind is Kind.CODING for f in group):
        rivals = earlier
    else:
        return False
    if not rivals or is_named:
        return bool(rivals)
    return not file.is_side_file and not shares_sequences(file, rivals[0])


def _is_other_proteome(
    file: GenomeFile, earlier: list[GenomeFile], group: list[GenomeFile]
) -> bool:
    """Tell whether a GenBank file and a protein FASTA, say, are two species and not one's forms."""
    rival = next((f for f in earlier if f.kind in _WITH_PROTEINS and f.kind is not file.kind), None)
    # A download or a tool's folder needs no such look, and there may be thousands of them.
    if not rival or any(f.kind is Kind.GFF or "genomic" in f.words for f in group):
        return False
    flat, other = (rival, file) if file.kind is Kind.PROTEINS else (file, rival)
    return bool(_probes(flat) and _probes(other)) and not shares_sequences(flat, other)


def _probes(file: GenomeFile) -> list[bytes]:
    head = text.head(file.path, _HEAD).replace(b"\nFT ", b"\n")
    sequences = [b"".join(own.split()) for own in _SEQUENCE.findall(head)]
    return [own[-_PROBE:].upper() for own in sequences if len(own) >= _PROBE][:_PROBES]


def shares_sequences(file: GenomeFile, other: GenomeFile) -> bool:
    """Tell whether a good part of the first sequences of ``file`` are in ``other`` too."""
    probes = _probes(file)
    missing = probes
    with suppress(InputError):  # The reader will say what is wrong with it.
        for piece in text.pieces(other.path):
            letters = piece.replace(b"\nFT ", b"").translate(None, b" \n").upper()
            missing = [probe for probe in missing if probe not in letters]
            if len(missing) < (1 - _SHARED) * len(probes):
                return True
    return False


def _is_other_annotation(
    file: GenomeFile, earlier: list[GenomeFile], group: list[GenomeFile]
) -> bool:
    rival = next((other for other in earlier if other.kind is Kind.GFF and other.has_genes), None)
    if not (rival and file.has_genes):
        return False
    if all(other.kind is Kind.GFF for other in group):  # Each must hold its own genome.
        own, others = (set(_CDS.findall(text.head(f.path, _HEAD))) for f in (file, rival))
        return bool(own and others) and own.isdisjoint(others)
    genomes = {other.stem: other for other in group if other.kind is Kind.DNA}
    if file.stem not in genomes or rival.stem not in genomes:
        return False
    return not shares_sequences(genomes[file.stem], genomes[rival.stem])
