"""Reading the coding sequences of GenBank and EMBL files, a record at a time."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import repeat
from pathlib import Path
from typing import Any

from orthomend.base.errors import InputError
from orthomend.formats import descriptions, gene_names, limits, pseudogenes, recoding, text
from orthomend.formats.products import (
    ANNOTATION,
    PSEUDOGENES,
    Model,
    Origin,
    Part,
    Pseudogene,
    place_of,
    plain_id,
    stated_code,
)
from orthomend.formats.translation import spliced

_END = re.compile(rb"^//[ \t]*$\n?", re.MULTILINE)
_START = re.compile(r"^(LOCUS|ID)  .*", re.MULTILINE)
_TABLE = re.compile(r"\n(?:FEATURES\b|FH[ \t]+Key\b).*")
_SEQUENCE = re.compile(r"\n(?:ORIGIN|SQ)\b")
# A qualifier, or a feature that is read, unless it starts in or after the qualifiers' column.
_ENTRY = re.compile(r"\n(?!(?:FT|  ) {19})(?:FT)?[ \t]*(?:(CDS|gene)[ \t]+|(?=/\w))")
_CDS = re.compile(r"^(?:FT|  )   CDS ", re.MULTILINE)
_AGAIN = "Download or export the file again."
SEVERAL_ORGANISMS = "Took several organisms for one species, because they share a file"


def models(
    path: Path, tally: Counter[str], broken: list[Pseudogene] | None = None
) -> Iterator[Model]:
    """Yield each CDS with its bases and the file's translation, where it has them.

    The pseudogenes are also added to ``broken``.
    """
    organisms = set()
    seen = Counter[str]()
    for line, written in _records(path):
        source = _in_columns(written)
        contig, record = _parsed(source, path, line)
        organisms.add(record.annotations.get("organism", ""))
        seen[contig] += 1
        contig += f"_{seen[contig]}" if seen[contig] > 1 else ""
        own = list(_models_of(record, contig, _lines_of_cds(source, line)))
        if broken is not None:
            broken += _pseudogenes_of(record, contig, own)
        yield from own
    if len(organisms - {"", "."}) > 1:
        tally[SEVERAL_ORGANISMS] += len(organisms - {"", "."})


def _lines_of_cds(source: str, line: int) -> Iterator[int]:
    """Yield the line of each CDS, and the last one again if the parser should find more."""
    before = 0
    for found in _CDS.finditer(source):
        line += source.count("\n", before, found.start())
        before = found.start()
        yield line
    yield from repeat(line)


def _pseudogenes_of(record: Any, contig: str, models: list[Model]) -> list[Pseudogene]:
    """A pseudogene may have only a gene feature, and no CDS."""
    models = models + [
        _model(feature, contig, 0, contig)
        for feature in record.features
        if feature.type == "gene" and _is_pseudo(feature)
    ]
    return pseudogenes.of_models(models, bytes(record.seq) if record.seq.defined else b"")


def _models_of(record: Any, contig: str, lines: Iterator[int]) -> Iterator[Model]:
    pseudo_tags = set()
    organelle = ""
    for feature in record.features:
        if feature.type == "gene" and _is_pseudo(feature):
            pseudo_tags.update(feature.qualifiers.get("locus_tag", ()))
        elif feature.type == "source":
            organelle = feature.qualifiers.get("organelle", [organelle])[0]
    dna = bytes(record.seq) if record.seq.defined else b""
    # The records of one gene's mRNAs share a locus tag. Between contigs, that is a mere accident.
    scope = "" if "RNA" in record.annotations["molecule_type"] else contig
    for feature in record.features:
        if feature.type == "CDS":
            model = _model(feature, contig, next(lines), scope)
            model.organelle = organelle
            if not model.protein and not pseudo_tags.isdisjoint(model.names):
                model.left_out = PSEUDOGENES
            # A location may refer to another record, or to bases that this one lacks.
            is_here = model.parts and len(model.parts) == len(feature.location.parts)
            if is_here and not model.left_out and max(p[1] for p in model.parts) <= len(dna):
                model.dna = spliced(dna, model.parts)
            yield model


def _records(path: Path) -> Iterator[tuple[int, str]]:
    pending: list[bytes] = []
    line = 1
    for block in text.blocks(path):
        *whole, rest = _END.split(block.data)
        for piece in whole:
            source, pending = b"".join([*pending, piece, b"//\n"]).decode(errors="replace"), []
            yield line, source
            line += source.count("\n")
        pending.append(rest)
        if sum(map(len, pending)) > limits.FLAT_RECORD:
            raise limits.exceeded("this record", limits.FLAT_RECORD, "bytes", path, line)
    if (rest := b"".join(pending).rstrip()) or line == 1:
        cause = "the file is cut off: its last record does not end with //"
        if not _START.search(rest[:100_000].decode(errors="replace")):
            cause = "this is no GenBank or EMBL record, which starts with LOCUS or ID"
        raise InputError(cause, _AGAIN, path, line + rest.count(b"\n") * ("cut" in cause))


def _in_columns(source: str) -> str:
    """Align a feature table that was edited by hand: Biopython would skip its crooked lines."""
    source = source.replace("\xa0", " ")
    if not (title := _TABLE.search(source)):
        return source
    margin, sound = "  ", "\nFEATURES             Location/Qualifiers"
    if title[0].startswith("\nFH"):
        margin, sound = "FT", "\nFH   Key             Location/Qualifiers"
    sequence = _SEQUENCE.search(source, title.end())
    end = sequence.start() if sequence else len(source)
    table = _ENTRY.sub(lambda entry: f"\n{margin}   {entry[1] or '':16}", source[title.end() : end])
    return source[: title.start()] + sound + table + source[end:]


def _parsed(source: str, path: Path, line: int) -> tuple[str, Any]:
    from Bio import SeqIO

    if not (first := _START.search(source)):
        cause = "this is no GenBank or EMBL record, which starts with LOCUS or ID"
        raise InputError(cause, _AGAIN, path, line)
    # Annotation tools break the first line's columns in many ways, so Biopython gets a sound one.
    name = [*first[0].split(), "contig"][1].rstrip(";")
    length = re.search(r"\s(\d{1,12}) bp", first[0], re.IGNORECASE)
    length = length or re.search(r" source +1\.\.(\d{1,12})", source)
    size, shape = length[1] if length else "1", "circular" if "circular" in first[0] else "linear"
    flavour, start = "embl", f"ID   x; SV 1; {shape}; DNA; STD; UNC; {size} BP."
    if first[1] == "LOCUS":
        flavour, start = (
            "genbank",
            f"LOCUS       x {size:>26} bp    DNA     {shape:8} UNK 01-JAN-2000",
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            record = SeqIO.read(io.StringIO(start + source[first.end() :]), flavour)
    except (ValueError, AssertionError, LookupError, AttributeError, TypeError) as error:
        cause = f"this record cannot be read ({' '.join(str(error).split())[:200]})"
        raise InputError(cause, _AGAIN, path, line) from None
    record.annotations["molecule_type"] = "RNA" if re.search(r"\bmRNA\b", first[0]) else "DNA"
    if version := re.search(
        r"^VERSION[ \t]+(\w+\.\d+)|^ID +\w+; +SV +(\d+)", source[:5000], re.MULTILINE
    ):
        name = version[1] or f"{name}.{version[2]}"
    return text.checked_name(name, path, line), record


def _is_pseudo(feature: Any) -> bool:
    return "pseudo" in feature.qualifiers or "pseudogene" in feature.qualifiers


def _model(feature: Any, contig: str, line: int, scope: str) -> Model:
    def value(name: str) -> str:
        return feature.qualifiers.get(name, [""])[0].strip()

    protein_id, tag, symbol = (value(name) for name in ("protein_id", "locus_tag", "gene"))
    names = [name for name in (plain_id(protein_id), protein_id, tag, value("ID")) if name]
    xrefs = [xref for xref in feature.qualifiers.get("db_xref", ()) if xref.startswith("GeneID:")]
    model = Model(
        "",
        line,
        [*names, *feature.qualifiers.get("old_locus_tag", ())],
        [symbol] if symbol else [],
        descriptions.one_line(value("product")),
        phase={"2": 1, "3": 2}.get(value("codon_start"), 0),
        code=stated_code(value("transl_table")),
        left_out=PSEUDOGENES if _is_pseudo(feature) else "",
        protein=re.sub("[^A-Za-z]", "", value("translation")).encode(),
    )
    others = [*model.names, *gene_names.cross_references(feature.qualifiers.get("db_xref", ()))]
    model.called = gene_names.names_of([symbol], tag, others)
    gene = xrefs[0] if xrefs else "" if gene_names.is_no_value(tag) else f"{scope} {tag}"
    model.origin = Origin(gene, "" if gene else symbol, ANNOTATION)
    own = [part for part in feature.location.parts if not part.ref] if feature.location else []
    try:
        parts: list[Part] = [(int(p.start) + 1, int(p.end), p.strand or 1) for p in own]
    except TypeError:  # A position may be unknown.
        parts = []
    if parts := [part for part in parts if part[0] <= part[1]]:
        model.parts = parts
        model.place = place_of(contig, parts)
        recoding.add_exceptions(model, " ".join(feature.qualifiers.get("transl_except", ())), parts)
        model.lacks_start = str(own[0].end if parts[0][2] < 0 else own[0].start)[0] in "<>"
    model.id = "_".join((names[0] if names else symbol or f"{contig}_{model.place.start}").split())
    return model
