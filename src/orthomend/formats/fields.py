"""Splitting the lines of small tables, however a spreadsheet or a person has written them."""

import csv
import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.base.plurals import counted
from orthomend.formats import text

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_TWO_WAYS = re.compile(r"[1-9]\d{0,2},\d{3}")
_DELIMITERS = ("\t", ",", ";", " ")
_HEAD = 30  # rows that tell the layout of a table


def unquoted(field: str) -> str:
    """Strip padding, and the double quotes of a field that has them at both ends."""
    field = field.strip()
    if len(field) > 1 and field[0] == field[-1] == '"':
        return field[1:-1].replace('""', '"').strip()
    return field


def split(line: str, delimiter: str) -> list[str]:
    """Return the fields. Between tabs or spaces quotes stay, since an id may hold them."""
    if delimiter == " ":
        return line.split()
    if delimiter != "\t" and '"' in line:
        try:
            fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            fields = line.split(delimiter)
    else:
        fields = line.split(delimiter)
    return [field.strip() for field in fields]


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(unquoted(field)) is not None


def is_blank(line: str) -> bool:
    """Spreadsheets write an empty row as its delimiters."""
    return not line.strip(' \t,;"\xa0')


def is_comment(line: str) -> bool:
    return line.lstrip().startswith("#")


def delimiter_of(sample: list[str]) -> str:
    """Return the delimiter that most lines hold. A tab wins, then the steadier of , and ;."""

    # A line of one word, such as an isolated vertex, says nothing about the delimiter.
    sample = [line for line in sample if re.search(r"[\t,; ]", line.strip())]

    def merit(delimiter: str) -> tuple[bool, bool, bool, bool]:
        widths = [len(split(line, delimiter)) for line in sample]
        usual = max(widths, key=widths.count, default=1)
        common = 2 * sum(width > 1 for width in widths) >= max(len(widths), 1)
        steady = usual > 1 and widths.count(usual) >= len(widths) - 1
        return common, common and delimiter == "\t", steady, common and delimiter == ";"

    return max(_DELIMITERS, key=merit)


def _content(path: Path) -> Iterator[tuple[int, str]]:
    lines = (item for item in text.lines(path) if not is_blank(item[1]) and not is_comment(item[1]))
    return itertools.dropwhile(lambda item: re.fullmatch(r"sep=.", item[1]), lines)


def delimiter_in(path: Path) -> str:
    head = [line for _, line in itertools.islice(_content(path), _HEAD)]
    if not any(re.search(r"[\t,; ]", line) for line in head):
        later = (line for _, line in text.lines(path) if re.search(r"^[^#]+[\t,; ]", line))
        head = list(itertools.islice(later, _HEAD))
    return delimiter_of(head)


def rows(path: Path, warnings: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Yield the numbered rows of a table, without comments, a title or what is empty."""
    delimiter = delimiter_in(path)
    if text.is_western(text.head(path, 1_000_000)):
        warnings.append(f"{path} is not UTF-8, and was read as Windows-1252.")

    def cells_of(line: str) -> list[str]:
        cells = split(line, delimiter)
        return list(map(unquoted, cells)) if '"' in line else cells

    numbered = ((number, cells_of(line)) for number, line in _content(path))
    head = list(itertools.islice(numbered, _HEAD))
    if len(head) > 1 and " " in (title := head[0][1][0]) and not any(head[0][1][1:]):
        warnings.append(title_warning(path, head.pop(0)[0], title))
    filled = {column for _, cells in head for column, cell in enumerate(cells) if cell}
    empty = [column for column in range(max(filled, default=0)) if column not in filled]
    for number, cells in itertools.chain(head, numbered):
        if empty:  # What turns up in such a column further down is kept, at the row's end.
            late = [cells[column] for column in empty if column < len(cells)]
            cells = [cell for column, cell in enumerate(cells) if column not in empty] + late
        while cells and not cells[-1]:
            cells.pop()
        yield number, cells


def rows_without_numbers(path: Path, warnings: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Yield ``rows``, but not the row names of R or the index of pandas.

    Their column has an empty title, or none: then the header is one field short. Row names that are
    no numbers stay, under the title "id".
    """
    numbered = rows(path, warnings)
    head = list(itertools.islice(numbered, _HEAD))
    header, *body = [cells for _, cells in head] or [[]]
    firsts = [cells[0] for cells in body if cells]
    are_numbers = all(map(str.isdecimal, firsts))
    is_short = 2 * sum(len(cells) == len(header) + 1 for cells in body) > len(body) > 0
    is_short = is_short and (are_numbers or next(_content(path))[1].startswith('"'))
    has_names = bool(body) and len(set(firsts)) == len(firsts) and (is_short or header[:1] == [""])
    if has_names:
        head[0] = head[0][0], ["id", *(header if is_short else header[1:])]
    for number, cells in itertools.chain(head, numbered):
        yield number, cells[1:] if has_names and are_numbers else cells


def title_warning(path: Path, number: int, line: str) -> str:
    return f"{path}, line {number}: taken for a title and skipped: {line.strip()[:60]!r}"


def wrong_width(cells: list[str], needed: int | None = None) -> str:
    """Return the cause of the error for a row with too few or too many fields."""
    expected = "" if needed is None else f", and {needed} were expected"
    return f"this row has {counted(len(cells), 'field')}{expected}"


def number(field: str, what: str, path: Path, line: int | None) -> float:
    """Return a finite number that is not negative. A comma may stand for the decimal point."""
    if _TWO_WAYS.fullmatch(field):
        remedy = "Write it with a decimal point, and with no separator for thousands."
        raise InputError(f"the {what} {field!r} can be read in two ways", remedy, path, line)
    if not is_number(field) or not 0 <= (value := float(unquoted(field).replace(",", "."))) < 1e30:
        remedy = f"A {what} must be a finite number, and not negative."
        raise InputError(f"the {what} is {field[:40]!r}", remedy, path, line)
    return value


def has_decimal_commas(cells: list[str]) -> bool:
    """Tell a column in which some comma cannot be a separator of thousands."""
    return any("," in cell and is_number(cell) and not _TWO_WAYS.fullmatch(cell) for cell in cells)
