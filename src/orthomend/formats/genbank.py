"""Reading the coding sequences of GenBank and EMBL files, a record at a time."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from orthomend.base.errors import InputError
from orthomend.formats import descriptions, gene_names, text
from orthomend.formats.ncbi_reports import BELOW_SPECIES, with_strain
from orthomend.formats.products import Model, Origin, Part, place_of, plain_id

_END = re.compile(rb"^//[ \t]*$\n?", re.MULTILINE)
_START = re.compile(r"^(LOCUS|ID)  .*", re.MULTILINE)
_TABLE = re.compile(r"\n(?:FEATURES\b|FH[ \t]+Key\b).*")
_SEQUENCE = re.compile(r"\n(?:ORIGIN|SQ)\b")
# A qualifier, or a feature that is read, unless it starts in or after the qualifiers' column.
_ENTRY = re.compile(r"\n(?!(?:FT|  ) {19})(?:FT)?[ \t]*(?:(CDS|gene)[ \t]+|(?=/\w))")
_CDS = re.compile(r"^(?:FT|  )   CDS ", re.MULTILINE)
_AGAIN = "Download or export the file again."
_SEVERAL_ORGANISMS = "Took several organisms for one species, because they share a file"


def models(path: Path, tally: Counter[str], labels: list[str] | None = None) -> Iterator[Model]:
    """Yield each CDS with its bases and the file's translation. Add each organism to ``labels``."""
    organisms, seen = set(), Counter[str]()
    for line, written in _records(path):
        source = _in_columns(written)
        contig, record = _parsed(source, path, line)
        organisms.add(record.annotations.get("organism", ""))
        if labels is not None:
            labels.append(_organism(record))
        seen[contig] += 1
        contig += f"_{seen[contig]}" if seen[contig] > 1 else ""
        starts, at = (found.start() for found in _CDS.finditer(source)), 0
        pseudo = {
            tag
            for feature in record.features
            if feature.type == "gene" and _is_pseudo(feature)
            for tag in feature.qualifiers.get("locus_tag", ())
        }
        for feature in record.features:
            if feature.type == "CDS":
                before, at = at, next(starts, at)
                line += source.count("\n", before, at)
                model = _model(feature, contig, line)
                model.pseudo |= not model.protein and not pseudo.isdisjoint(model.names)
                if not model.pseudo:
                    model.dna = _bases(feature, record)
                yield model
    if len(organisms - {"", "."}) > 1:
        tally[_SEVERAL_ORGANISMS] += len(organisms - {"", "."})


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
    if version := re.search(
        r"^VERSION[ \t]+(\w+\.\d+)|^ID +\w+; +SV +(\d+)", source[:5000], re.MULTILINE
    ):
        name = version[1] or f"{name}.{version[2]}"
    return text.checked_name(name, path, line), record


def _organism(record: Any) -> str:
    """Return the organism with its strain, or "" for what a tool writes when it is told none."""
    source: dict[str, list[str]] = next(
        (f.qualifiers for f in record.features if f.type == "source"), {}
    )
    name = source.get("organism", [record.annotations.get("organism", "")])[0]
    if re.match(r"[\s.]*$|Genus species|[Uu]n(known|classified|identified|specified)\W*$", name):
        return ""
    strain = next((source[rank][0] for rank in BELOW_SPECIES if rank in source), "")
    return with_strain(name, "" if strain == "strain" else strain)


def _is_pseudo(feature: Any) -> bool:
    return "pseudo" in feature.qualifiers or "pseudogene" in feature.qualifiers


def _model(feature: Any, contig: str, line: int) -> Model:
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
        code=int(code) if re.fullmatch("[0-9]{1,2}", code := value("transl_table")) else 0,
        pseudo=_is_pseudo(feature),
        recoded=" ".join(feature.qualifiers.get("transl_except", ())),
        protein=re.sub("[^A-Za-z]", "", value("translation")).encode(),
    )
    others = [*model.names, *gene_names.cross_references(feature.qualifiers.get("db_xref", ()))]
    model.called = gene_names.names_of([symbol], tag, others)
    gene = xrefs[0] if xrefs else tag
    model.origin = Origin(gene, "" if gene else symbol, "the annotation")
    own = [part for part in feature.location.parts if not part.ref] if feature.location else []
    try:
        parts: list[Part] = [(int(p.start) + 1, int(p.end), p.strand or 1) for p in own]
    except TypeError:  # A position may be unknown.
        parts = []
    if parts := [part for part in parts if part[0] <= part[1]]:
        model.place = place_of(contig, parts)
        model.lacks_start = str(own[0].end if parts[0][2] < 0 else own[0].start)[0] in "<>"
    model.id = "_".join((names[0] if names else symbol or f"{contig}_{model.place.start}").split())
    return model


def _bases(feature: Any, record: Any) -> bytes:
    """Return nothing where the record lacks the bases, or refers to another one for them."""
    try:
        dna = bytes(feature.extract(record.seq))
        return dna if len(dna) == len(feature) else b""
    except (ValueError, TypeError):
        return b""
