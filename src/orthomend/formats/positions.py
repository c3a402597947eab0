"""Reading a table of the genes' positions."""

import re
from collections.abc import Iterator
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.base.plurals import counted
from orthomend.formats import fields, gene_names, text
from orthomend.formats.products import Place

# The titles of each column, the likeliest first. Many are those of BioMart, biomaRt and NCBI.
_COLUMNS = {
    "gene": """gene geneid protein proteinid id locustag name proteinstableidversion proteinstableid
        ensemblpeptideidversion ensemblpeptideid proteinaccession productaccession proteinproduct
        transcriptstableidversion transcriptstableid ensembltranscriptid transcriptid transcript
        genestableidversion genestableid ensemblgeneid""",
    "species": "species genome organism taxon strain",
    "contig": """contig chromosome chrom chr scaffold seqid seqname seqnames replicon
        chromosomescaffoldname chromosomename genomicaccession accession""",
    "start": """start begin from genestartbp transcriptstartbp startposition transcriptstart
        genestart startbp chromstart txstart""",
    "end": """end stop to geneendbp transcriptendbp endposition transcriptend geneend endbp chromend
        txend""",
    "strand": "strand orientation direction",
}
_STRANDS = dict.fromkeys(
    ("+", "1", "+1", "1.0", "f", "forward", "plus", ".", "?", "*", "NA", ""), 1
)
_STRANDS |= dict.fromkeys(("-", "-1", "-1.0", "r", "reverse", "minus"), -1)
_HEADER = "Start the table with the header: gene species contig start end strand."


def read_positions(path: Path, warnings: list[str]) -> Iterator[tuple[int, list[str], str, Place]]:
    """Yield the line, the gene's ids, the species and the place of each row that has them.

    The species is "" if there is no such column.
    """
    header: list[str] = []
    columns: list[int] = []
    unplaced = []
    for line, cells in fields.rows_without_numbers(path, warnings):
        if not columns:
            header, columns = _layout(cells, path, line)
            id_columns = _titled("gene", header) or columns[:1]
        if cells == header:
            continue
        _, species, contig, start, end, strand = (_cell(cells, at) for at in columns)
        names = [name for at in id_columns if (name := _cell(cells, at))]
        if not names or (gene_names.is_no_value(start) and gene_names.is_no_value(end)):
            unplaced.append(line)
            continue
        if len(cells) <= max(columns[2:5]) or not contig:
            needed = max(max(columns[:5]) + 1, len(header))
            cause = fields.wrong_width(list(filter(None, cells)), needed)
            raise InputError(cause, "Complete the row, or remove it.", path, line)
        way = _STRANDS.get(strand) or _STRANDS.get(re.sub("[\u2212\u2013]", "-", strand.lower()))
        if not way:
            raise InputError(f"the strand is {strand[:20]!r}", "Write + or -.", path, line)
        first, last = _base(start, "start", path, line), _base(end, "end", path, line)
        if first > last:
            first, last, way = last, first, way if strand else -1
        yield line, names, species, Place(text.checked_name(contig, path, line), first, last, way)
    if unplaced:
        skipped = counted(len(unplaced), "row")
        warnings.append(
            f"{path}: skipped {skipped} with no id or no place, from line {unplaced[0]}."
        )


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if 0 <= column < len(cells) else ""


def _titled(what: str, header: list[str]) -> list[int]:
    titles = [re.sub("[^a-z]", "", cell.lower()) for cell in header]
    return [titles.index(title) for title in _COLUMNS[what].split() if title in titles]


def _layout(cells: list[str], path: Path, line: int) -> tuple[list[str], list[int]]:
    """Return the header, if this row is one, and the place of each column or -1."""
    columns = [[*_titled(what, cells), -1][0] for what in _COLUMNS]
    if len(cells) == 6 and all(fields.is_number(cell) or cell == "NA" for cell in cells[3:5]):
        return [], list(range(6))
    if cells == [f"V{number}" for number in range(1, 7)]:  # R's titles for a table that had none
        return cells, list(range(6))
    lacking = [name for name, at in zip(_COLUMNS, columns, strict=True) if at < 0]
    if lacking := [name for name in lacking if name not in ("species", "strand")]:
        raise InputError(f"the header has no column {lacking[0]!r}", _HEADER, path, line)
    return cells, columns


def _base(cell: str, what: str, path: Path, line: int) -> int:
    if not (cell.isascii() and cell.isdigit() and len(cell) < 13):
        if re.fullmatch(r"[1-9][0-9]{0,2}([,.'\s][0-9]{3}){1,3}", cell):  # A base has no fraction.
            return int(re.sub(r"\D", "", cell))
        value = float(fields.unquoted(cell).replace(",", ".")) if fields.is_number(cell) else -1.0
        if not (0 <= value < 1e12 and value.is_integer()):
            remedy = "Write the number of a base, counted from 1."
            raise InputError(f"the {what} is {cell[:40]!r}", remedy, path, line)
        return max(int(value), 1)
    return max(int(cell), 1)
