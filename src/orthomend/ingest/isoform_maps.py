"""The genes of proteins by --isoform-map: a table, an annotation or OMA's splice file."""

import itertools
import re
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.base.job import Notes
from orthomend.base.plurals import counted, some
from orthomend.formats import fields, linking, paths, text
from orthomend.formats.genome_files import ANNOTATIONS, Kind, identify
from orthomend.formats.maps import read_map
from orthomend.formats.products import Origin, Product
from orthomend.ingest import loci
from orthomend.ingest.proteome import Proteome
from orthomend.ingest.residues import Residues

_BASIS = "the isoform map"
_VERSION = re.compile(r"(?<=\d{5})\.\d+$")


def apply_isoform_maps(
    name: str, proteomes: list[Proteome], excluded: Collection[str], notes: Notes, store: Residues
) -> None:
    """In a folder, a file that is named after a species holds for that species alone."""
    root = Path(name)
    for path in paths.walk(root) if root.is_dir() else [root]:
        file = identify(path, named=True)
        assert file
        stem = file.stem.removesuffix(".splice").removesuffix(".tsv")
        named = [p for p in proteomes if root.is_dir() and stem in (p.name, *p.aliases)]
        if root.is_dir() and (
            stem in excluded or paths.ending_of(path.name) in paths.FASTA_ENDINGS
        ):
            continue
        if file.kind in ANNOTATIONS:
            _from_annotation(path, file.kind, named or proteomes)
        else:
            _from_table(path, named or proteomes, bool(excluded), notes.warnings)
        notes.inputs[str(path)] = text.checksum(path)
    doubtful = [own for p in proteomes if p.basis == _BASIS for own in _doubts(p, store)]
    if doubtful:
        notes.warnings.append(
            f"{root}: {counted(len(doubtful), 'gene has', 'genes have')} proteins that share "
            f"neither a locus nor any sequence, and count as isoforms all the same: "
            f"{some(doubtful, 3)}."
        )


def _doubts(proteome: Proteome, store: Residues) -> list[str]:
    """Return the mapped genes that have two unrelated parts, and split those that have more.

    A gene's isoforms can be read in two frames, and the user may know that. A label of many
    unrelated proteins is rather a scaffold's name, or a word for "none".
    """
    ids = proteome.column("id")
    places = proteome.places()
    spans = proteome.numbers[["offset", "length"]].tolist()
    members = defaultdict(list)
    for row, gene in enumerate(proteome.column("gene")):
        members[gene].append(row)
    doubts = []
    split: dict[int, str] = {}
    for gene, rows in members.items():
        if not gene or len(rows) < 2:
            continue
        own = [
            Product(ids[r], store.protein(*spans[r]), 0, "", Origin(gene), places[r]) for r in rows
        ]
        parts = loci.parts(own)
        if len(parts) > 1:
            pair = ids[rows[parts[0][0]]], ids[rows[parts[1][0]]]
            if len(parts) > 2:
                proteome.parted.append(pair)
                split |= {rows[m]: f"{gene}\t{n}" for n, part in enumerate(parts) for m in part}
            else:
                doubts.append(f"{pair[0]} and {pair[1]} of {proteome.name}")
    proteome.set_texts("gene", split)
    return doubts


def _from_annotation(path: Path, kind: Kind, proteomes: list[Proteome]) -> None:
    index, matched = linking.Index(linking.read_models(path, kind)), False
    for proteome in proteomes:
        found = enumerate(map(index.find, proteome.column("id")))
        matched |= _assign(proteome, {row: model.origin.gene for row, model in found if model})
    if not matched:
        raise index.no_match(path, "any species", proteomes[0].texts["id"][0].as_py())


def _from_table(path: Path, proteomes: list[Proteome], partial: bool, warnings: list[str]) -> None:
    known = {name for proteome in proteomes for name in proteome.column("id")}
    bare = {_VERSION.sub("", name) for name in known}  # BioMart leaves the versions out.
    gene_of = _splice_file(path, known, warnings) or _two_columns(path, known | bare, warnings)
    for name in known - gene_of.keys():
        if (form := _VERSION.sub("", name)) in gene_of:
            gene_of[name] = gene_of[form]
    if known.isdisjoint(gene_of):
        remedy = "Put the protein's id in the first column, and its gene in the second."
        raise InputError("no id of this map is among the proteins", remedy, path, 1)
    for proteome in proteomes:
        ids = proteome.column("id")
        _assign(proteome, {row: gene_of[name] for row, name in enumerate(ids) if name in gene_of})
    if (unused := gene_of.keys() - known - bare) and not partial:
        warnings.append(
            f"{path}: {counted(len(unused), 'id')}, such as {min(unused)}, of no protein."
        )


def _assign(proteome: Proteome, genes: dict[int, str]) -> bool:
    if genes:
        proteome.set_texts("gene", genes)
        proteome.basis = _BASIS
    return bool(genes)


def _two_columns(path: Path, known: set[str], warnings: list[str]) -> dict[str, str]:
    gene_of: dict[str, str] = {}
    for line, name, gene in read_map(path, "gene", warnings, known.__contains__):
        if gene_of.setdefault(name, gene) != gene:
            cause = f"{name!r} is an isoform of both {gene_of[name]!r} and {gene!r}"
            raise InputError(cause, "Give each protein one gene.", path, line)
    return gene_of


def _splice_file(path: Path, known: set[str], warnings: list[str]) -> dict[str, str]:
    """A line lists one gene's proteins. Unlike in a table, the second field is a protein too."""
    head = list(itertools.islice(fields.rows(path, []), 1000))
    seconds = [cells[1] in known for _, cells in head if len(cells) > 1 and cells[0] in known]
    if paths.ending_of(path.name) != ".splice" and 2 * sum(seconds) <= len(seconds):
        return {}
    if paths.ending_of(path.name) != ".splice" and fields.delimiter_in(path) == "\t":
        if all(len(cells) == 2 for _, cells in head):
            return {}  # A table may name each gene after one of its proteins.
    row_of: dict[str, int] = {}
    pairs = []
    for _, cells in fields.rows(path, warnings):
        names = [name.strip() for cell in cells for name in cell.split(";")]
        rows = [row_of.setdefault(name.split()[0], len(row_of)) for name in names if name]
        pairs += [(rows[0], row) for row in rows]
    return dict(zip(row_of, loci.joined([""] * len(row_of), list(row_of), pairs), strict=True))
