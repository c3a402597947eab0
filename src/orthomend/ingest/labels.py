"""Which species a gene is of: by its proteome, a map or a pattern."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.base.settings import Settings
from orthomend.formats import fields, hit_columns, orthofinder, paths, text
from orthomend.formats.calls import read_calls
from orthomend.formats.hit_table import HitTable
from orthomend.formats.maps import read_map
from orthomend.formats.products import Product
from orthomend.ingest.matching import Matcher, check_subject

_NAME_SPECIES = "Give --proteomes, --species-map or --species-pattern."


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


def _species_map(path: Path, warnings: list[str]) -> list[tuple[str, str]]:
    """Return each id with its species. Ids outnumber species, which shows swapped columns."""
    rows = [(name, species) for _, name, species in read_map(path, "species", warnings)]
    firsts, seconds = ({row[column] for row in rows} for column in (0, 1))
    if len(firsts) > 1 and len(seconds) == len(rows) >= 2 * len(firsts):
        warnings.append(f"{path}: the species is in the first column, and was read from there.")
        return [(second, first) for first, second in rows]
    return rows


def labeller(settings: Settings, warnings: list[str]) -> Callable[[str, Path, Product], str] | None:
    """Return a function that overrules the species of a protein's file, if one is called for."""
    if settings.species_pattern:
        pattern = compiled_pattern(settings.species_pattern)
        return lambda own, path, protein: match_species(pattern, protein.id, path, protein.line)
    if not settings.species_map:
        return None
    mapped: dict[str, set[str]] = {}
    for name, species in _species_map(Path(settings.species_map), warnings):
        mapped.setdefault(name, set()).add(species)

    def by_map(own: str, path: Path, protein: Product) -> str:
        options = mapped.get(protein.id, set())
        if own in options or (not options and own in settings.exclude):
            return own
        if len(options) != 1:
            cause = f"the species map gives {protein.id!r} {len(options)} species"
            raise InputError(cause, "Give it one in the map.", path, protein.line)
        return min(options)

    return by_map


def genes_without_sequences(settings: Settings, warnings: list[str]) -> Iterator[tuple[str, str]]:
    """Yield the species and id of each gene that a map, a graph or the hits name."""
    if settings.species_map:
        for name, own in _species_map(Path(settings.species_map), warnings):
            yield own, name
        return
    pattern = compiled_pattern(settings.species_pattern or "")
    if settings.graph:
        for path in paths.all_graph_files(settings.graph_paths):
            for call in read_calls(path, (), []):
                for side, name in enumerate(call.ids):
                    if settings.species_pattern:
                        own = match_species(pattern, name, path, call.line)
                    elif call.species:
                        own = text.checked_name(call.species[side], path, call.line)
                    else:
                        cause = f"nothing says which species {name[:80]!r} is of"
                        raise InputError(cause, _NAME_SPECIES, path, call.line)
                    yield own, text.checked_name(name, path, call.line)
        return
    seen: set[str] = set()
    for path in paths.table_files(settings.hits, "--hits").files:
        for rows in HitTable(path, hit_columns.given_layout(settings.columns), []):
            for raw in [raw for raw in (*rows.names[0], *rows.names[1]) if raw not in seen]:
                seen.add(raw)
                try:
                    check_subject(raw, path, 0)
                    name = text.checked_name(fields.unquoted(raw), path, None)
                    yield match_species(pattern, name, path, None), name
                except InputError as error:  # Looking for a line is slow, so it waits until now.
                    raise InputError(error.cause, error.remedy, path, rows.line_of(raw)) from None


def not_in_tables(species: list[str], settings: Settings, matcher: Matcher) -> list[str]:
    """Return those species of no proteome that the hits or the graph cannot be holding either."""
    if settings.graph:
        files = paths.all_graph_files(settings.graph_paths)
    else:
        files = paths.table_files(settings.hits, "--hits").files
    named = set[str]().union(*map(matcher.names_in, files))
    left = set(species) - named
    if len(named - matcher.absent) > 1:  # The tables are named after their species.
        return sorted(left)
    if folders := paths.orthofinder_folders(settings.hits):
        return sorted(left.difference(*(orthofinder.species_in(f).values() for f in folders)))
    for path in files if left else ():
        if matcher.is_of_absent(path):
            continue
        if settings.graph:
            for call in read_calls(path, matcher.species_number, []):
                left.difference_update(call.species or ())
                if not left or not (call.species or all(map(matcher.candidates, call.ids))):
                    return []
        else:
            for rows in HitTable(path, hit_columns.given_layout(settings.columns), []):
                if not all(map(matcher.candidates, (*rows.names[0], *rows.names[1]))):
                    return []
    return sorted(left)
