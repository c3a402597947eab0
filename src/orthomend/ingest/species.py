"""Which species a gene is of: by its proteome, a map or a pattern."""

import re
from collections.abc import Iterator
from pathlib import Path

from orthomend._errors import InputError
from orthomend.ingest import fasta, fields, paths, text
from orthomend.running.settings import Settings

_COLUMN_NAME = re.compile(
    r"(gene|protein|seq|sequence|transcript|isoform|species|organism|taxon|genome|strain|id)s?"
    r"[ _.-]?(id|name)?|accession",
    re.IGNORECASE,
)
_SPECIES_COLUMN = re.compile(r"species|organism|taxon|genome|strain", re.IGNORECASE)


def read_map(path: Path, second: str, warnings: list[str]) -> Iterator[tuple[int, str, str]]:
    """Yield the line, id and value of each row of a two-column table. A header is optional."""
    swapped = False
    for position, (line, cells) in enumerate(fields.rows(path, warnings)):
        if len(cells) != 2:
            remedy = f"Write an id and its {second} on each line, with a tab between them."
            raise InputError(f"{fields.wrong_width(cells)}, not 2", remedy, path, line)
        if all(_COLUMN_NAME.fullmatch(cell) for cell in cells):
            if position == 0:
                swapped = bool(_SPECIES_COLUMN.match(cells[0])) or cells[0].lower().startswith(
                    second
                )
            continue
        name, value = (text.checked_name(cell, path, line) for cell in cells)
        name, value = (value, name) if swapped else (name, value)
        yield line, name, value.replace("\xa0", " ")  # Or else one species would become two.


def compiled_pattern(pattern: str) -> re.Pattern[str]:
    try:
        return re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        cause = f"the species pattern {pattern!r} is no regular expression ({error})"
        raise InputError(cause, "Write one such as '^([^_]+)_'.") from None


def match_species(pattern: re.Pattern[str], name: str, path: Path, line: int | None) -> str:
    """Return the group called ``species``, or else the first group, or else the whole match."""
    found = pattern.search(name)
    group = "species" if "species" in pattern.groupindex else min(pattern.groups, 1)
    if not found or not found[group]:
        cause = f"the species pattern {pattern.pattern!r} finds no species in {name[:80]!r}"
        raise InputError(cause, "Change the pattern, or use --species-map.", path, line)
    return found[group]


def labelled_proteins(
    settings: Settings, warnings: list[str]
) -> Iterator[tuple[str, Path, fasta.Protein]]:
    """Yield each protein with its species. A map or pattern overrules the names of the files."""
    assert settings.proteomes is not None
    found = paths.proteome_files(settings.proteomes)
    warnings += found.warnings
    mapped: dict[str, set[str]] = {}
    if settings.species_map:
        for _, name, species in read_map(Path(settings.species_map), "species", warnings):
            mapped.setdefault(name, set()).add(species)
    pattern = compiled_pattern(settings.species_pattern) if settings.species_pattern else None
    for path in found.files:
        species = own = paths.species_of(path.name)
        for protein in fasta.proteins(path):
            if pattern:
                species = match_species(pattern, protein.id, path, protein.line)
            elif settings.species_map:
                options = mapped.get(protein.id, set())
                if len(options) != 1 and own not in options:
                    cause = f"the species map gives {protein.id!r} {len(options)} species"
                    raise InputError(cause, "Give it one in the map.", path, protein.line)
                species = own if own in options else min(options)
            yield species, path, protein
