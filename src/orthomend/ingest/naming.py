"""Renaming species and leaving some out."""

import difflib
from collections import Counter
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.base.plurals import some
from orthomend.base.settings import Settings
from orthomend.formats import paths
from orthomend.formats.maps import read_map
from orthomend.ingest.gathering import EXCLUDED, Gathered
from orthomend.ingest.proteome import Proteome


def rename(gathered: Gathered, settings: Settings, warnings: list[str]) -> None:
    """Apply --species-names. The name as found stays as an alias."""
    if not settings.species_names:
        return
    path = Path(settings.species_names)
    found, unused = _by_any_name(gathered.proteomes), []
    names: dict[str, tuple[str, int]] = {}
    if not (rows := list(read_map(path, "new name", warnings, lambda name: _find(name, found)))):
        raise InputError("this table names no species", "Write a name and the new one.", path)
    for line, old, new in rows:
        if proteome := _find(old, found):
            if names.setdefault(proteome.name, (new, line))[0] != new:
                cause = f"{old!r} is already named {names[proteome.name][0]!r}"
                raise InputError(cause, "Give each species one name.", path, line)
        elif old in gathered.unread:
            gathered.unread.append(new)
        elif old not in settings.exclude:
            unused.append((line, old))
    if unused and not names:
        cause = f"no name in the first column is that of a species{_nearest(unused[0][1], found)}"
        remedy = "Write the name as `orthomend check --verbose` lists it, and then the new one."
        raise InputError(cause, remedy, path, unused[0][0])
    if unused:
        listed = some([f"{old} (line {line})" for line, old in unused])
        warnings.append(f"{path}: these are no species here, so they rename none: {listed}.")
    taken = {p.name: p.name for p in gathered.proteomes if p.name not in names}
    for proteome in gathered.proteomes:
        if proteome.name in names:
            new, line = names[proteome.name]
            if taken.setdefault(new, proteome.name) != proteome.name:
                cause = f"{taken[new]!r} and {proteome.name!r} would both be named {new!r}"
                raise InputError(cause, "Give each species a name of its own.", path, line)
            proteome.aliases.append(proteome.name)
            proteome.name = new
            proteome.organism = ""


def exclude(gathered: Gathered, settings: Settings) -> tuple[list[Proteome], list[str]]:
    """Apply --exclude. Return the proteomes that were taken out, and the names that have none."""
    found = _by_any_name(gathered.proteomes)
    matches = {name: _find(name, found) for name in settings.exclude}
    names = {proteome.name for proteome in matches.values() if proteome}
    removed = [proteome for proteome in gathered.proteomes if proteome.name in names]
    gathered.proteomes = [proteome for proteome in gathered.proteomes if proteome.name not in names]
    for proteome in removed:
        if proteome.genome:  # Otherwise its file may hold other species too.
            gathered.account.leave_out(proteome.all_files(), EXCLUDED)
    return removed, [name for name, proteome in matches.items() if not proteome]


def labels_of(proteomes: list[Proteome]) -> list[str]:
    """Return what to display for each species. Two genomes of one organism keep their names too."""
    counts = Counter(proteome.organism or proteome.name for proteome in proteomes)
    return [
        f"{p.organism} ({p.name})" if counts[p.organism] > 1 else p.organism or p.name
        for p in proteomes
    ]


def unknown_species(name: str, proteomes: list[Proteome]) -> InputError:
    cause = (
        f"--exclude names {name!r}, which is no species{_nearest(name, _by_any_name(proteomes))}"
    )
    return InputError(cause, "`orthomend check --verbose` lists the species.")


def _by_any_name(proteomes: list[Proteome]) -> dict[str, Proteome]:
    aliases = {alias: proteome for proteome in proteomes for alias in proteome.aliases}
    return aliases | {proteome.name: proteome for proteome in proteomes}


def _find(name: str, found: dict[str, Proteome]) -> Proteome | None:
    spellings = name, paths.species_of(name), name.replace(" ", "_")
    return next((found[spelling] for spelling in spellings if spelling in found), None)


def _nearest(name: str, found: dict[str, Proteome]) -> str:
    near = difflib.get_close_matches(name, found, n=1, cutoff=0)
    return f"; the nearest to {name[:80]!r} is {near[0]!r}" if near else ""
