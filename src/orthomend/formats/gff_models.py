"""The model of one protein, from the attributes of its CDS rows, its transcript and its gene."""

import re
from dataclasses import dataclass

from orthomend.formats import descriptions, gene_names, headers, recoding
from orthomend.formats.gff_rows import Attributes, Contig, Row
from orthomend.formats.products import (
    ANNOTATION,
    PSEUDOGENES,
    Model,
    Names,
    Origin,
    Place,
    place_of,
    plain_id,
    stated_code,
)

_PREFIX = re.compile(r"^(?:cds|rna|gene|CDS|transcript|Transcript|mRNA|Gene)[-:]|^cds\.")


@dataclass(frozen=True)
class Ancestry:
    """What stands above a CDS. A file may give an id without a row for it."""

    parent: str  # the id of its transcript or its gene, or ""
    transcript: Row | None
    gene_id: str
    gene: Row | None
    has_siblings: bool = False  # The parent has other proteins.


def model_of(rows: list[Row], above: Ancestry, contig: Contig) -> Model:
    """``rows`` are CDS rows in the order of translation, or the row of a transcript with none."""
    first = rows[0]
    own = first.attributes
    levels = [row.attributes if row else {} for row in (first, above.transcript, above.gene)]
    model = Model("", first.line, _protein_names(first, above, contig), _gene_names(own, above))
    known = [*model.names, *model.gene_names, f"{contig.label}_{first.part[0]}"]
    model.id = "_".join(known[0].split())
    model.source = first.source
    model.called = _called(levels, above.gene_id)
    model.origin = _origin(levels, above, contig, first.source)
    title = _value(levels, "product", "description")
    title = title or _value(levels, "Note").removeprefix("Similar to ")
    model.description = descriptions.one_line(title.partition(" [Source:")[0])
    model.left_out = PSEUDOGENES if _is_pseudogene(levels, above) else ""
    if first.type != "CDS":
        model.place = Place(contig.label, *first.part)
        return model
    model.parts = [row.part for row in rows]
    model.place = place_of(contig.label, model.parts)
    model.phase = first.phase
    model.code = stated_code(_value([own], "transl_table", "genetic_code")) or contig.code
    model.organelle = contig.organelle
    open_end = "end_range" if first.part[2] < 0 else "start_range"
    model.lacks_start = open_end in own or own.get("start_type") == "Edge"
    model.protein = re.sub("[^A-Za-z]", "", own.get("translation", "")).encode()
    for exception in dict.fromkeys(row.attributes.get("transl_except", "") for row in rows):
        recoding.add_exceptions(model, exception, model.parts)
    recoding.add_read_stops(model, contig.recoded)
    return model


def _value(levels: list[Attributes], *keys: str) -> str:
    return next((level[key] for key in keys for level in levels if level.get(key)), "")


def _protein_names(first: Row, above: Ancestry, contig: Contig) -> list[str]:
    """Return what a FASTA file may call the protein. The first is its id."""
    own = first.attributes
    transcript = above.transcript.attributes if above.transcript else {}
    tag = own.get("locus_tag", "")
    own_id = own.get("ID", "") if first.type == "CDS" else ""
    if re.fullmatch(r"\d+_\d+", own_id) and "start_type" in own:  # Prodigal numbers its contigs.
        own_id = f"{contig.label}_{own_id.partition('_')[2]}"
    parent = above.parent
    if parent == above.gene_id or parent.startswith("unassigned_transcript"):
        parent = ""
    names = [plain_id(own.get("protein_id", "")), own.get("protein_id"), own.get("proteinId")]
    names.append(tag if tag == own_id or not parent else "")
    for name in (own_id, parent) if above.has_siblings else (parent, own_id):
        names += [_PREFIX.sub("", name), name]
    names += [transcript.get(k) for k in ("transcript_id", "Name", "pacid", "proteinId", "Alias")]
    names += [plain_id(own.get("orig_protein_id", "")), own.get("name"), own.get("Name")]
    return list(filter(None, names))


def _gene_names(own: Attributes, above: Ancestry) -> list[str]:
    gene = above.gene.attributes if above.gene else {}
    names = [own.get("locus_tag"), _PREFIX.sub("", above.gene_id), above.gene_id]
    return list(filter(None, [*names, gene.get("Name"), gene.get("locus_tag")]))


def _references(levels: list[Attributes]) -> list[str]:
    cells = (level.get(key) for level in levels for key in ("Dbxref", "db_xref"))
    return [entry for cell in cells if cell for entry in cell.split(",")]


def _called(levels: list[Attributes], gene_id: str) -> Names:
    keys = ("gene", "gene_name", "gene_symbol", "symbol", "locus")
    symbols = [_value(levels, key) for key in keys]
    shown = levels[2].get("Name", "")
    if " " not in shown and shown not in gene_id:
        symbols.append(shown)
    others = [levels[0].get("protein_id", ""), _value(levels, "transcript_id")]
    others += [_PREFIX.sub("", gene_id), shown, *_value(levels, "old_locus_tag").split(",")]
    others += gene_names.cross_references(_references(levels))
    return gene_names.names_of(symbols, _value(levels, "locus_tag"), others)


def _origin(levels: list[Attributes], above: Ancestry, contig: Contig, source: str) -> Origin:
    """An id holds on its own contig. A GeneID, or the gene of a transcript, holds on all."""
    # TransDecoder annotates transcripts, and gives each ORF a gene of its own: GENE~~ORF.
    if assembled := headers.gene_of_transcript(contig.name):
        return Origin(assembled, basis=ANNOTATION)
    if "~~" in above.gene_id:
        return Origin(above.gene_id.partition("~~")[0], basis=ANNOTATION)
    locus = f"{contig.label} {above.gene.line}" if above.gene else ""
    name = above.gene_id if above.gene or above.gene_id != above.parent else ""
    name = name or levels[0].get("locus_tag", "")
    gene = locus or ("" if gene_names.is_no_value(name) else f"{contig.label} {name}")
    # A copy that was lifted over from another genome still has the original's GeneID.
    is_lifted = _value(levels, "extra_copy_number", "copy_num_ID") or "lift" in source.lower()
    if not is_lifted:
        gene = next((own for own in _references(levels) if own.startswith("GeneID:")), gene)
    return Origin(gene, "", ANNOTATION, "" if above.has_siblings else locus)


def _is_pseudogene(levels: list[Attributes], above: Ancestry) -> bool:
    return (
        _value(levels, "pseudo").lower() not in ("", "false")
        or any("pseudogene" in level or level.get("pseudo") == "" for level in levels)
        or any("pseudo" in row.type for row in (above.transcript, above.gene) if row)
        or "pseudogene" in _value(levels, "transcript_biotype", "biotype", "gene_biotype")
    )
