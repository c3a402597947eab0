"""Reading the gene models of GFF3 and GTF files. gffutils parses the attributes."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from orthomend.base.errors import InputError
from orthomend.formats import descriptions, gene_names, text
from orthomend.formats.products import Model, Origin, Part, Place, place_of, plain_id

_Attributes = dict[str, str]
_KEPT = frozenset(
    """ID Parent Name name Alias gene gene_id transcript_id protein_id proteinId locus_tag product
    description Note Dbxref db_xref pseudo pseudogene biotype gene_biotype transcript_biotype
    transl_table transl_except partial start_range end_range start_type exception part pacid
    Is_circular orig_protein_id Derives_from gene_name gene_symbol symbol locus
    old_locus_tag""".split()
)
_WANTED = re.compile(r"CDS|mRNA|.*transcript|.*gene(_segment)?|region|chromosome|contig")
_PREFIX = re.compile(r"^(?:cds|rna|gene|CDS|transcript|Transcript|mRNA|Gene)[-:]|^cds\.")
_REMEDY = "Give GFF3 or GTF: nine columns, with tabs between them."


class _Row(NamedTuple):
    line: int
    contig: str
    type: str
    part: Part
    phase: int
    attributes: _Attributes


@dataclass
class Annotation:
    models: list[Model] = field(default_factory=list)
    circular: set[str] = field(default_factory=set)
    has_sequences: bool = False
    lengths: dict[str, int] = field(default_factory=dict)
    code: int = 0  # as Prodigal's comments state it


def read_gff(path: Path) -> Annotation:
    """Return the models in the order of their positions."""
    annotation = Annotation()
    parents: dict[tuple[str, str], _Row] = {}
    coding: list[_Row] = []
    for row in _rows(path, annotation):
        attributes = row.attributes
        if row.type == "CDS":
            coding.append(row)
        elif row.type in ("region", "chromosome", "contig"):
            annotation.lengths.setdefault(row.contig, row.part[1])
            if attributes.get("Is_circular", "").lower() == "true":
                annotation.circular.add(row.contig)
        elif name := attributes.get("ID") or (
            "gene" not in row.type and attributes.get("transcript_id")
        ):
            parents.setdefault((row.contig, name), row)
    groups = _grouped(coding, parents)
    for (contig, parent, _), rows in groups.items():
        for own in _split(rows, parents.get((contig, parent))):
            annotation.models.append(_model(own, parent, parents, annotation))
    with_coding = {key[:2] for key in groups}
    for key, row in parents.items():
        if key not in with_coding and (row.type == "mRNA" or not coding) and "gene" not in row.type:
            annotation.models.append(_model([row], key[1], parents, annotation))
    annotation.models.sort(key=lambda model: (model.place, model.id))
    return annotation


def _rows(path: Path, annotation: Annotation) -> Iterator[_Row]:
    wanted: dict[str, bool] = {}
    last, attributes = "", _Attributes()
    for block in text.blocks(path):
        lines = block.data.decode(errors="replace").split("\n")
        for number, line in enumerate(lines, block.first_line):
            if line.startswith(("##FASTA", ">")):
                annotation.has_sequences = True
                return
            if line.lstrip(' "')[:1] == "#" or not line.strip():
                if code := re.match(r"# Model Data:.*transl_table=(\d\d?);", line):
                    annotation.code = int(code[1])
                elif region := re.match(r"##sequence-region\s+(\S+)\s+1\s+([0-9]{1,12})", line):
                    annotation.lengths[region[1]] = int(region[2])
                continue
            cells = line.split("\t", 8)
            if len(cells) < 8 or (len(cells) == 8 and cells[2] == "CDS"):
                cause = f"this row has {len(cells)} of the 9 columns"
                raise InputError(
                    cause, f"{_REMEDY} If it is cut off, fetch it again.", path, number
                )
            kind = cells[2].strip()
            if kind not in wanted:
                wanted[kind] = bool(_WANTED.fullmatch(kind))
            if wanted[kind] and len(cells) == 9:
                if cells[8] != last:  # The pieces of one CDS often repeat them.
                    last, attributes = cells[8], _attributes(cells[8].strip())
                contig = text.checked_name(cells[0].strip(), path, number)
                phase = {"1": 1, "2": 2}.get(cells[7].strip(), 0)
                yield _Row(number, contig, kind, _part(cells, path, number), phase, attributes)


def _part(cells: list[str], path: Path, line: int) -> Part:
    start, end, strand = cells[3].strip(), cells[4].strip(), cells[6].strip()
    if not re.fullmatch(r"[0-9]{1,12} [0-9]{1,12}", f"{start} {end}") or not 0 < int(start) <= int(
        end
    ):
        cause = f"{start[:20]!r} to {end[:20]!r} is no range of bases"
        raise InputError(cause, "Count from 1, and put the smaller number first.", path, line)
    if strand not in ("+", "-", ".", "?"):
        raise InputError(f"the strand is {strand[:20]!r}", "Write + or -.", path, line)
    return int(start), int(end), -1 if strand == "-" else 1


def _attributes(column: str) -> _Attributes:
    from gffutils import constants
    from gffutils.feature import feature_from_line

    if len(column) > 1 and column[0] == column[-1] == '"':  # A spreadsheet has quoted it.
        column = column[1:-1].replace('""', '"')
    if not column.strip(".; "):
        return {}
    if "=" not in column and " " not in column:  # AUGUSTUS names a transcript with one word.
        return {"ID": column.rstrip(";")}
    # Left to guess, gffutils would take a "; " within a product for GFF3's separator.
    dialect = constants.dialect if re.match(r"[^\s=]+=", column) else None
    column = column if dialect else re.sub(r'";(?=\w)', '"; ', column)
    line = f".\t.\t.\t1\t1\t.\t.\t.\t{column}"
    parsed = feature_from_line(line, dialect=dialect, keep_order=False).attributes
    return {key.strip(): ",".join(parsed[key]).strip() for key in parsed if key.strip() in _KEPT}


def _grouped(
    coding: list[_Row], parents: dict[tuple[str, str], _Row]
) -> dict[tuple[str, str, str], list[_Row]]:
    """Gather the pieces of each CDS, by its contig, its parent and its own name."""
    groups: dict[tuple[str, str, str], list[_Row]] = defaultdict(list)
    for row in coding:
        get = row.attributes.get
        names = get("Parent", "").split(",") if get("Parent") else [get("transcript_id", "")]
        genes = [n for n in names if (up := parents.get((row.contig, n))) and "gene" in up.type]
        for name in [name for name in names if name not in genes] or names:
            own = get("protein_id") or get("proteinId", "")
            if not name:
                others = (get(key, "") for key in ("ID", "locus_tag", "gene_id", "name"))
                own = " ".join([own, *others]).strip() or str(row.line)
            groups[row.contig, name, own].append(row)
    return groups


def _split(rows: list[_Row], parent: _Row | None) -> list[list[_Row]]:
    """Directly below a gene, pieces that overlap under different ids are different proteins."""
    rows = sorted({row.part: row for row in rows}.values(), key=lambda row: row.part)
    if parent and "gene" in parent.type and any(a.part[1] >= b.part[0] for a, b in pairwise(rows)):
        by_id = defaultdict(list)
        for row in rows:
            by_id[row.attributes.get("ID")].append(row)
        return list(by_id.values())
    return [rows]


def _in_order(rows: list[_Row], annotation: Annotation) -> list[_Row]:
    """Put the pieces, which are sorted by position, in the order of translation."""
    first, last = rows[0], rows[-1]
    if all(row.attributes.get("part", "").isdecimal() for row in rows):
        return sorted(rows, key=lambda row: int(row.attributes["part"]))
    if "trans-splicing" in first.attributes.get("exception", "") or any(
        row.part[2] != first.part[2] for row in rows
    ):
        return sorted(rows, key=lambda row: row.line)
    if (
        len(rows) > 1
        and first.part[0] == 1
        and last.part[1] == annotation.lengths.get(first.contig)
    ):
        gaps = [b.part[0] - a.part[1] for a, b in pairwise(rows)]
        if first.contig in annotation.circular:
            cut = gaps.index(max(gaps)) + 1
            rows = rows[cut:] + rows[:cut]
    return rows[:: first.part[2]]


def _model(
    rows: list[_Row], parent: str, parents: dict[tuple[str, str], _Row], annotation: Annotation
) -> Model:
    rows = _in_order(rows, annotation)
    first, contig = rows[0], rows[0].contig
    above = parents.get((contig, parent))
    transcript = above if above and "gene" not in above.type else None
    gene_id = parent if above and not transcript else first.attributes.get("gene_id", "")
    if transcript:
        gene_id = transcript.attributes.get("Parent", transcript.attributes.get("gene_id", gene_id))
    gene = parents.get((contig, gene_id))
    own, middle, top = (row.attributes if row else {} for row in (first, transcript, gene))
    is_coding, levels = first.type == "CDS", (own, middle, top)

    def value(*keys: str) -> str:
        return next((level[key] for key in keys for level in levels if level.get(key)), "")

    tag = own.get("locus_tag", "")
    own_id = own.get("ID", "") if is_coding else ""
    if re.fullmatch(r"\d+_\d+", own_id) and "start_type" in own:  # Prodigal numbers its contigs.
        own_id = f"{contig}_{own_id.partition('_')[2]}"
    spoken_for = parent == gene_id or parent.startswith("unassigned_transcript")
    names = [plain_id(own.get("protein_id", "")), own.get("protein_id"), own.get("proteinId")]
    names += [tag if tag == own_id or spoken_for or not parent else ""]
    for name in ("" if spoken_for else parent, own_id):
        names += [_PREFIX.sub("", name), name]
    names += [middle.get(key) for key in ("transcript_id", "Name", "pacid", "proteinId", "Alias")]
    names += [plain_id(own.get("orig_protein_id", "")), own.get("name"), own.get("Name")]
    of_gene = [tag, _PREFIX.sub("", gene_id), gene_id, top.get("Name"), top.get("locus_tag")]
    model = Model("", first.line, list(filter(None, names)), list(filter(None, of_gene)))
    symbols = [value(key) for key in ("gene", "gene_name", "gene_symbol", "symbol", "locus")]
    if " " not in (shown := top.get("Name", "")) and shown not in gene_id:
        symbols.append(shown)
    references = ",".join(level.get(key, "") for level in levels for key in ("Dbxref", "db_xref"))
    others = [own.get("protein_id", ""), value("transcript_id"), _PREFIX.sub("", gene_id), shown]
    others += value("old_locus_tag").split(",") + gene_names.cross_references(references.split(","))
    model.called = gene_names.names_of(symbols, value("locus_tag"), others)
    known = [*model.names, *model.gene_names, f"{contig}_{first.part[0]}"]
    model.id = "_".join(known[0].split())
    number = re.search(r"GeneID:\d+", f"{value('Dbxref')} {value('db_xref')}")
    locus = number[0] if number else f"{contig} {gene_id or tag or parent or first.line}"
    model.origin = Origin(locus, "", "the annotation")
    title = value("product", "description") or value("Note").removeprefix("Similar to ")
    model.description = descriptions.one_line(title.partition(" [Source:")[0])
    parts = [row.part for row in rows]
    model.place = place_of(contig, parts) if is_coding else Place(contig, *first.part)
    model.parts, model.phase = parts if is_coding else [], first.phase
    code, reverse = own.get("transl_table", ""), first.part[2] < 0
    model.code = int(code) if re.fullmatch("[0-9]{1,2}", code) else annotation.code
    model.lacks_start = ("end_range" if reverse else "start_range") in own or (
        own.get("start_type") == "Edge"
    )
    model.pseudo = (
        value("pseudo").lower() not in ("", "false")
        or any("pseudogene" in level or level.get("pseudo") == "" for level in levels)
        or any("pseudo" in row.type for row in (transcript, gene) if row)
        or "pseudogene" in value("transcript_biotype", "biotype", "gene_biotype")
    )
    model.recoded = own.get("transl_except", "")
    return model
