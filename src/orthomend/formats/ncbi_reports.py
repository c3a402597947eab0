"""The organisms of NCBI's assemblies, from a download's reports or a GenBank record."""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from orthomend.base.errors import InputError
from orthomend.formats import descriptions, text

ACCESSION = re.compile(r"GC[AF]_\d+\.\d+")
_BELOW_SPECIES = ("strain", "isolate", "cultivar", "ecotype", "breed")
_UNNAMED = re.compile(r"[\s.]*$|Genus species|[Uu]n(known|classified|identified|specified)\W*$")


def is_report(path: Path) -> bool:
    return path.name == "assembly_data_report.jsonl" or path.name.endswith("_assembly_report.txt")


def organisms(reports: Iterable[Path]) -> dict[str, str]:
    """Return a name such as "Escherichia coli K-12" for each accession."""
    names = {}
    for path in reports:
        for accession, organism, strain in (_jsonl if path.suffix == ".jsonl" else _text)(path):
            names[accession] = _with_strain(organism, strain)
    return names


def refseq_copies(reports: Iterable[Path]) -> dict[str, str]:
    """Return RefSeq's accession for each of GenBank's that the reports pair with one."""
    pairs = {}
    for path in (path for path in reports if path.suffix == ".jsonl"):
        for report in _reports(path):
            own = sorted(str(_field(report, key)) for key in ("accession", "pairedaccession"))
            if all(map(ACCESSION.fullmatch, own)):
                pairs[own[0]] = own[1]
    return pairs


def organism_of_record(head: bytes) -> str:
    """Return the organism and strain of a GenBank or EMBL record, or "" if a tool was told none."""
    record = head.decode(errors="replace").partition("\n//")[0].replace("\nFT ", "\n")
    told = dict(reversed(re.findall(r'/(\w+)="([^"]*)"', record)))
    above = re.search(r"^(?:  ORGANISM|OS) +(.*)", record, re.MULTILINE)
    name = told.get("organism") or (above[1] if above else "")
    strain = next((told[rank] for rank in _BELOW_SPECIES if told.get(rank, rank) != rank), "")
    return "" if _UNNAMED.match(name) else _with_strain(name, strain)


def _with_strain(organism: str, strain: str) -> str:
    is_told = _letters(strain) in _letters(organism)
    return descriptions.one_line(organism if is_told else f"{organism} {strain}")


def species_name(organism: str) -> str:
    """Return a name that suits a file or a tree, such as Escherichia_coli_K-12."""
    return "_".join(re.findall(r"[\w.-]+", organism))[:200]


def _letters(name: str) -> str:
    return "".join(f" {word} " for word in re.findall(r"[^\W_]+", name.lower()))


def _reports(path: Path) -> Iterator[Any]:
    for number, line in text.lines(path):
        try:
            yield json.loads(line.strip() or "{}")
        except (ValueError, RecursionError) as error:
            remedy = "Download it again; or remove it, and the species are named by accession."
            raise InputError(f"this is not JSON ({error})", remedy, path, number) from None


def _jsonl(path: Path) -> Iterator[tuple[str, str, str]]:
    for report in _reports(path):
        organism = _field(report, "organism") or report  # Early reports had no such level.
        below = _field(organism, "infraspecificnames") or organism
        accession = _field(report, "accession") or _field(
            _field(report, "assemblyinfo"), "assemblyaccession"
        )
        strain = next(filter(None, (_field(below, rank) for rank in _BELOW_SPECIES)), "")
        if accession and (name := _field(organism, "organismname")):
            yield str(accession), str(name), str(strain)


def _field(record: Any, name: str) -> Any:
    """Keys are written like organismName by a download, and like organism_name by a summary."""
    items = record.items() if isinstance(record, dict) else ()
    return next((value for key, value in items if key.lower().replace("_", "") == name), None)


def _text(path: Path) -> Iterator[tuple[str, str, str]]:
    head = text.head(path, 8192).decode(errors="replace")
    organism = re.search(r"^# Organism name: +(.*?)(?: \([^()]*\))?\s*$", head, re.MULTILINE)
    strain = re.search(r"^# (?:Infraspecific name: +\w+=|Isolate: +)(.*)", head, re.MULTILINE)
    if organism and (accession := ACCESSION.match(path.name)):
        yield accession[0], organism[1], strain[1] if strain else ""
