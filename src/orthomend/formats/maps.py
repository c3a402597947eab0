"""Reading a table that gives each id a species or a gene, or each species a name."""

import itertools
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.base.plurals import counted
from orthomend.formats import fields, gene_names, text

_COLUMN_NAME = re.compile(
    r"(?:(?:ensembl|ncbi|refseq|external)[ _.-])?"
    r"((gene|protein|peptide|seq|sequence|transcript|isoform|species|organism|taxon|genome|strain|id)"
    r"s?[ _.-]?(stable[ _.-])?(id|name|accession)?([ _.-]version)?|accession)",
    re.IGNORECASE,
)
_ID = "protein|peptide|seq|isoform|accession|transcript"
# What the columns of ids and of values may be called, the likeliest first.
_COLUMNS = {
    "species": (f"{_ID}|gene|id", "species|organism|taxon|genome|strain"),
    "gene": (f"{_ID}|id", "gene"),
}
_RENAMING = re.compile(
    r"((old|new|found|short|file|species|display)[ _.-]?)?names?|old|new|from|to|found|use|"
    r"species|file|folder|accession|assembly|genome|organism|label|id",
    re.IGNORECASE,
)
_SAMPLE = 1000  # rows by which the column of ids is told


def read_map(
    path: Path, second: str, warnings: list[str], is_known: Callable[[str], object] | None = None
) -> Iterator[tuple[int, str, str]]:
    """Yield the line, id and value of each row. ``second`` says what the values are.

    Without a header they are the first two columns. ``is_known`` tells an id, and so shows when
    those two are swapped, or which of several columns of ids is meant.
    """
    rows = fields.rows_without_numbers(path, warnings)
    if not (head := list(itertools.islice(rows, _SAMPLE))):
        return
    first = head[0][1]
    delimiter = fields.delimiter_in(path)
    titled = _header_columns(first, second)
    if not titled and len(first) > 2 and delimiter != " ":
        warnings.append(f"{path}: no header names the columns, so the first two were read.")
    choices = titled or [(0, 1)]
    if is_known and (not titled or second not in _COLUMNS):
        choices.append((1, 0))
    columns = max(choices, key=lambda own: _count(head, own[0], is_known))
    if columns == (1, 0) and not titled:
        warnings.append(f"{path}: the {second} is in the first column, and was read from there.")
    # Between spaces or commas, a further field may be the rest of a name.
    most = max(len(first) if titled or delimiter != " " else 2, 2)
    incomplete = []
    for line, cells in itertools.chain(head, rows):
        if (titled and cells == first) or (len(cells) == 2 and all(map(_is_title, cells))):
            continue
        name, value = (cells[column] if column < len(cells) else "" for column in columns)
        # BioMart leaves a cell empty for a gene with no protein, and R writes NA.
        if second == "gene" and len(first) > 1 and _lacks_one(name, value, is_known):
            incomplete.append(line)
            continue
        if len(cells) <= max(columns) or (len(cells) > most and delimiter != "\t"):
            expected = max(columns) + 1 if len(cells) <= max(columns) else most
            remedy = f"Write an id and its {second} on each line, with a tab between them."
            raise InputError(f"{fields.wrong_width(cells)}, not {expected}", remedy, path, line)
        # With a no-break space, one species would become two.
        value = text.checked_name(value, path, line).replace("\xa0", " ")
        yield line, text.checked_name(name, path, line), value
    if incomplete:
        skipped = counted(len(incomplete), "row")
        warnings.append(
            f"{path}: skipped {skipped} with no id or no gene, from line {incomplete[0]}."
        )


def _is_title(cell: str) -> bool:
    return cell in ("V1", "V2") or _COLUMN_NAME.fullmatch(cell) is not None


def _lacks_one(name: str, value: str, is_known: Callable[[str], object] | None) -> bool:
    """NA may be a protein's real id."""
    no_name = gene_names.is_no_value(name) and not (is_known and is_known(name))
    return no_name or gene_names.is_no_value(value)


def _count(
    rows: list[tuple[int, list[str]]], column: int, is_known: Callable[[str], object] | None
) -> int:
    cells = {own[column] for _, own in rows if column < len(own)}
    return sum(map(bool, map(is_known, cells))) if is_known else 0


def _header_columns(cells: list[str], second: str) -> list[tuple[int, int]]:
    """Return the columns that may hold the id and the value, or none if this row is no header."""
    if second not in _COLUMNS:
        return [(0, 1)] if len(cells) > 1 and all(map(_RENAMING.fullmatch, cells[:2])) else []
    matches = map(_COLUMN_NAME.fullmatch, cells)
    known = {column: found[1].lower() for column, found in enumerate(matches) if found}
    if len(known) < 2:
        return []
    ids, values = (
        [column for word in words.split("|") for column in known if known[column].startswith(word)]
        for words in _COLUMNS[second]
    )
    if second == "species":  # Of a gene's several ids, the leftmost is the likeliest.
        ids.sort()
    values.sort(key=lambda column: second == "gene" and known[column].endswith("name"))
    value = values[0] if values else list(known)[1]
    return [(column, value) for column in (*ids, *known) if column != value]
