"""Files that give genes their terms: GAF, eggNOG-mapper, InterProScan and plain tables; and OBO."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from orthomend.base.errors import InputError
from orthomend.formats import text
from orthomend.formats.descriptions import one_line
from orthomend.formats.gene_names import is_no_value

_GO = re.compile(r"GO:\d{7}")
_EGGNOG_TERMS = {
    "GOs": "",
    "EC": "EC:",
    "KEGG_ko": "",
    "KEGG_Pathway": "",
    "KEGG_Module": "",
    "CAZy": "CAZy:",
    "PFAMs": "Pfam:",
}
_HEADING = re.compile(
    r"(?:go|gene|protein|locus|query|id|name|term|symbol|accession|description|stable|tag"
    r"|annotation|function|pathway|s|[\W_])+",
    re.IGNORECASE,
)
_KINDS = "Give GAF, eggNOG-mapper's annotations, InterProScan's TSV, or a gene and a term a line."


class Annotation(NamedTuple):
    """What one line says of one gene."""

    names: tuple[str, ...]  # that the gene may go by, the surest first
    terms: dict[str, str]  # with their descriptions, or ""
    symbol: str = ""


class Ontology(NamedTuple):
    names: dict[str, str]
    parents: dict[str, list[str]]  # by is_a and part_of; an alternative id has its term


_Reader = Callable[[str], Annotation | None]


def is_ontology(path: Path) -> bool:
    return re.match(rb"\s*(?:format-version:|\[Term\])", text.head(path, 1000)) is not None


def read_ontology(path: Path) -> Ontology:
    ontology = Ontology({}, {})
    term = ""
    stanza = ""
    for _, line in text.lines(path):
        key, _, value = (part.strip() for part in line.partition(":"))
        words = value.split()
        if key.startswith("["):
            stanza = key
        elif stanza != "[Term]" or not words:
            continue
        elif key == "id":
            term = words[0]
        elif key == "name":
            ontology.names[term] = one_line(value)
        elif key == "alt_id":
            ontology.parents[words[0]] = [term]
        elif key == "is_a":
            ontology.parents.setdefault(term, []).append(words[0])
        elif key == "relationship" and words[0] == "part_of":
            ontology.parents.setdefault(term, []).extend(words[1:2])
    return ontology


def read_annotations(path: Path) -> Iterator[Annotation]:
    """The kind of file is told by its first row and the comments before it."""
    lines = (numbered for numbered in text.lines(path) if numbered[1].strip(" \t,;"))
    header: list[str] = []
    for first in lines:
        line = first[1]
        if re.match(r'"?#?query(?:_name)?"?\t', line) and "seed_" in line:
            header = _cells(line.lstrip("#"))
        elif not _is_comment(line):
            break
    else:
        raise InputError("this file has no gene with a term", _KINDS, path)
    reader, has_heading = _choose_reader(line, header)
    for at, row in chain([] if has_heading else [first], lines):
        try:
            if not _is_comment(row) and (annotation := reader(row)):
                yield annotation
        except (ValueError, csv.Error) as error:
            raise InputError(str(error), _KINDS, path, at) from None


def _is_comment(line: str) -> bool:
    return line.lstrip(' "').startswith(("#", "!"))


def _cells(line: str, least: int = 0, separator: str = "\t") -> list[str]:
    if separator == " ":
        cells = line.split(maxsplit=1)
    elif line.startswith('"') or separator != "\t":
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split("\t")
    if len(cells) < least:
        raise ValueError(f"this line has {len(cells)} of the {least} columns that it needs")
    return [re.sub(r'^"(.*)"$', r"\1", cell.strip()) for cell in cells]


def _choose_reader(line: str, header: list[str]) -> tuple[_Reader, bool]:
    """Also tell whether the first row only names the columns."""
    cells = line.split("\t")
    if header:
        return lambda row: _eggnog(row, header), False
    if len(cells) >= 13 and _GO.search(cells[4]):
        return _gaf, False
    if len(cells) >= 11 and all(cells[column].strip('" ').isdecimal() for column in (2, 6, 7)):
        return _interproscan, False
    found = re.search("\t", line) or re.search("[,; ]", re.sub('".*?"', "", line.strip()))
    separator = found[0] if found else "\t"
    first = [cell.strip('" ') for cell in line.strip().split(separator)]
    has_heading = len(first) > 1 and all(map(_HEADING.fullmatch, first[:2]))
    return lambda row: _plain(row, separator), has_heading


def _gaf(line: str) -> Annotation | None:
    """A row with NOT denies its term, and one with the evidence ND says that nothing is known."""
    cells = _cells(line, 13)
    if not _GO.fullmatch(cells[4]):
        raise ValueError(f"{cells[4][:40]!r} in the fifth column is not a GO term")
    if "NOT" in cells[3].upper().split("|") or cells[6] == "ND":
        return None
    names = cells[1], f"{cells[0]}:{cells[1]}", cells[2], *cells[10].split("|")
    return Annotation(names, {cells[4]: ""}, cells[2])


def _eggnog(line: str, header: list[str]) -> Annotation:
    row = dict(zip(header, _cells(line, len(header)), strict=False))
    terms = [
        prefix + term
        for column, prefix in _EGGNOG_TERMS.items()
        for term in row.get(column, "").split(",")
        if not (column == "KEGG_Pathway" and term.startswith("ko"))  # Each is there as map... too.
        if term not in ("", "-")
    ]
    terms += [f"COG:{letter}" for letter in row.get("COG_category", "") if letter.isupper()]
    return Annotation((row[header[0]],), dict.fromkeys(terms, ""), row.get("Preferred_name", ""))


def _interproscan(line: str) -> Annotation:
    """Take the InterPro entry and its GO terms, and a Pfam family even if it has no entry."""
    cells = [*_cells(line, 11), "", "", ""]
    terms = dict.fromkeys(_GO.findall(cells[13]), "")
    if cells[11].startswith("IPR"):
        terms[cells[11]] = one_line(cells[12])
    if cells[3] == "Pfam":
        terms[cells[4]] = one_line(cells[5])
    return Annotation((cells[0],), terms)


def _plain(line: str, separator: str) -> Annotation:
    """Several terms may share a cell if they are ids. A third column describes a single term."""
    name, *cells = _cells(line, 0, separator)
    if not cells and len(name.split()) > 1:
        raise ValueError("this line's columns are not parted as those of the first line")
    cells = [cell for cell in cells if not is_no_value(cell)]
    if all(map(_are_ids, cells)):
        return Annotation((name,), dict.fromkeys(_words(" ".join(cells)), ""))
    if len(cells) > 2 or (len(cells) == 2 and _are_ids(cells[1])):
        raise ValueError("this line is not a gene, its term and perhaps the term's description")
    terms = _words(cells[0]) if _are_ids(cells[0]) else [one_line(cells[0])]
    description = one_line("".join(cells[1:])) if len(terms) == 1 else ""
    return Annotation((name,), dict.fromkeys(terms, description))


def _words(cell: str) -> list[str]:
    return re.findall(r"[^\s,;|]+", cell)


def _are_ids(cell: str) -> bool:
    return all(re.search(r"[A-Za-z].*\d", word) for word in _words(cell))
