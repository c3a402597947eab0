"""The gene models of a GFF3 or GTF file: each CDS with its transcript and its gene."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from orthomend.formats.gff_models import Ancestry, model_of
from orthomend.formats.gff_pieces import is_trans_spliced, proteins_among
from orthomend.formats.gff_rows import Contig, Row
from orthomend.formats.products import Model


class _Key(NamedTuple):
    """What the rows of one protein share."""

    parent: str
    parent_line: int
    own_name: str
    derives_from: str


class _Features:
    """The transcripts or the genes of a contig, of which several may use one id."""

    def __init__(self, rows: dict[str, list[Row]], contig: Contig) -> None:
        self.by_id = {name: _separate(own, contig) for name, own in rows.items()}

    def above(self, row: Row, name: str) -> Row | None:
        """Return the feature of this id that holds the row, or else the nearest one."""
        named = self.by_id.get(name)
        if not named or len(named) == 1:
            return named[0] if named else None
        latest = named[bisect(named, row.line, key=lambda other: other.line) - 1]
        if _holds(latest, row):
            return latest
        return min(named, key=lambda own: (not _holds(own, row), abs(own.part[0] - row.part[0])))


def _holds(outer: Row, inner: Row) -> bool:
    is_within = outer.part[0] <= inner.part[0] and inner.part[1] <= outer.part[1]
    return is_within and outer.part[2] == inner.part[2]


def _separate(rows: list[Row], contig: Contig) -> list[Row]:
    """Return a row for each feature with one id. GFF3 also lets a single one have several rows."""
    rows = list({row.part: row for row in rows}.values())
    if len(rows) == 1:
        return rows
    parts = sorted(row.part for row in rows)
    parents = {row.attributes.get("Parent", "") for row in rows}
    parent = min(parents)
    has_one_gene = len(parents) == 1 and ("," in parent or len(contig.genes.get(parent, ())) == 1)
    crosses_origin = parts[0][0] == 1 and parts[-1][1] == contig.length
    are_apart = all(first[1] < second[0] for first, second in pairwise(parts))
    if is_trans_spliced(rows[0]) or (are_apart and (has_one_gene or crosses_origin)):
        return rows[:1]
    return sorted(rows, key=lambda row: row.line)


def models_on(contig: Contig, dna: bytes = b"") -> list[Model]:
    """Return a model for each protein, and one without parts for each mRNA that has no CDS."""
    transcripts = _Features(contig.transcripts, contig)
    genes = _Features(contig.genes, contig)
    groups: dict[_Key, list[Row]] = defaultdict(list)
    for row in contig.coding:
        for key in _keys(row, transcripts, genes):
            groups[key].append(row)
    proteins = [(k, own) for k, rows in groups.items() for own in proteins_among(rows, contig, dna)]
    below = Counter(key[:2] for key, _ in proteins)
    models = []
    for key, rows in proteins:
        above = _ancestry(rows[0], key.parent, transcripts, genes)
        if key.parent and below[key[:2]] > 1:
            above = replace(above, has_siblings=True)
        models.append(model_of(rows, above, contig))
    for name, rows in transcripts.by_id.items():
        for row in rows:
            if (name, row.line) not in below and (row.type == "mRNA" or not contig.coding):
                models.append(model_of([row], _ancestry(row, name, transcripts, genes), contig))
    return models


def _keys(row: Row, transcripts: _Features, genes: _Features) -> Iterator[_Key]:
    """Yield a key for each protein that a CDS row is a piece of."""
    get = row.attributes.get
    written = get("Parent") or get("transcript_id", "")
    is_one_id = written in transcripts.by_id or written in genes.by_id or not get("Parent")
    names = [written] if is_one_id else [name.strip() for name in written.split(",")]
    no_genes = [name for name in names if name in transcripts.by_id or name not in genes.by_id]
    for name in no_genes or names:
        own = get("protein_id") or get("proteinId", "")
        if not name:
            others = (get(key, "") for key in ("ID", "locus_tag", "gene_id", "name"))
            own = " ".join([own, *others]).strip() or str(row.line)
        elif not get("Parent"):  # In GTF, genes may number their transcripts alike.
            own += f" {get('gene_id', '')}"
        parent = transcripts.above(row, name) or genes.above(row, name)
        yield _Key(name, parent.line if parent else 0, own, get("Derives_from", ""))


def _ancestry(row: Row, parent: str, transcripts: _Features, genes: _Features) -> Ancestry:
    transcript = transcripts.above(row, parent)
    gene_id = row.attributes.get("gene_id", "")
    if transcript:
        get = transcript.attributes.get
        gene_id = get("Parent") or get("gene_id") or get("geneID") or gene_id
    elif parent in genes.by_id:
        gene_id = parent
    if row.attributes.get("Derives_from") in genes.by_id:  # One gene of an operon's mRNA.
        gene_id = row.attributes["Derives_from"]
    elif "," in gene_id and gene_id not in genes.by_id:
        own = (
            name for name in gene_id.split(",") if (g := genes.above(row, name)) and _holds(g, row)
        )
        gene_id = next(own, gene_id)
    return Ancestry(parent, transcript, gene_id, genes.above(transcript or row, gene_id))
