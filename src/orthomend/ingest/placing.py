"""Positions from a table, and annotations whose species only their ids can tell."""

import re
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from orthomend.base.errors import InputError
from orthomend.base.job import Notes
from orthomend.base.plurals import counted, some
from orthomend.formats import linking, text
from orthomend.formats.genome_files import GenomeFile
from orthomend.formats.given_proteins import count_matches
from orthomend.formats.positions import read_positions
from orthomend.formats.products import Model, Place
from orthomend.ingest.account import Account
from orthomend.ingest.matching import Matcher
from orthomend.ingest.proteome import Proteome
from orthomend.model.genes import Positions

_SAMPLE = 300  # ids of each species by which an annotation is placed


def add_annotations(
    given: list[GenomeFile],
    found: list[GenomeFile],
    proteomes: list[Proteome],
    notes: Notes,
    account: Account,
) -> None:
    """An annotation that fits no species is an error if it was given, and else a warning."""
    if not (given or found):
        return
    samples = [
        {form for name in ids[:: len(ids) // _SAMPLE + 1] for form in linking.forms(name)}
        for ids in (proteome.column("id") for proteome in proteomes)
    ]
    for file in (*given, *found):
        try:
            annotation = linking.read_models(file.path, file.kind)
            index = linking.Index(annotation)
            likely = [p for p, own in zip(proteomes, samples, strict=True) if index.has_any(own)]
            owners = _owners(index, file, likely or proteomes)
            count = count_matches(annotation, (m for _, own in owners for m in own.values()))
            account.use(file.path, f"the annotation of {some([p.name for p, _ in owners])}", count)
            for proteome, models in owners:
                proteome.annotate(models)
                proteome.files.append(file.path)
                if lacking := len(proteome) - len(models):
                    notes.warnings.append(
                        f"{file.path} lacks {counted(lacking, 'protein')} of {proteome.name}."
                    )
            notes.inputs[str(file.path)] = text.checksum(file.path)
        except InputError as error:
            if file in given:
                raise
            account.leave_out([file.path], f"it has no sequences, and {error.cause}")
            notes.warnings.append(
                f"An annotation with no sequences was skipped. {str(error).splitlines()[0]}"
            )


def _owners(
    index: linking.Index, file: GenomeFile, proteomes: list[Proteome]
) -> list[tuple[Proteome, dict[int, Model]]]:
    """Return the species with the most matches, and any whose matches are other models."""
    named = [p for p in proteomes if file.stem in (p.name, *p.aliases)]
    matches = []
    for proteome in named or proteomes:
        found = enumerate(map(index.find, proteome.column("id")))
        if models := {row: model for row, model in found if model}:
            matches.append((proteome, models))
    if not matches:
        first = (named or proteomes)[0]
        raise index.no_match(file.path, "any species", first.texts["id"][0].as_py())
    matches.sort(key=lambda match: (-len(match[1]), -len(match[1]) / len(match[0])))
    owners, used = [], set[int]()
    for proteome, models in matches:
        own = set(map(id, models.values()))
        if 2 * len(own & used) < len(own):
            owners.append((proteome, models))
            used |= own
        elif (len(models), len(proteome)) == (len(owners[0][1]), len(owners[0][0])):
            cause = f"its ids fit {owners[0][0].name} and {proteome.name} equally well"
            remedy = f"Name the file after its species, as in {proteome.name}.gff3."
            raise InputError(cause, remedy, file.path)
    return owners


def add_positions(path: Path, proteomes: list[Proteome], matcher: Matcher, notes: Notes) -> None:
    """The table overrules what an annotation says of the same gene."""
    first = np.cumsum([0, *map(len, proteomes)]).tolist()
    places: dict[int, dict[int, Place]] = defaultdict(dict)
    contigs: dict[str, str] = {}
    unknown, example, twice = Counter[str](), (0, ""), []
    for line, names, species, place in read_positions(path, notes.warnings):
        own = matcher.species_called(species) if species else None
        name = next(filter(matcher.candidates, names), names[0]) if names[1:] else names[0]
        genes = matcher.candidates(name)
        if species:
            genes = [gene for gene in genes if matcher.species_of[gene] == own]
        if len(genes) > 1:
            cause = f"the id {name!r} stands for several genes"
            raise InputError(cause, "Give the species in a column, and ids in full.", path, line)
        if not genes:
            if not matcher.is_excluded(species):
                unknown[species] += 1
                fault = f"{name[:80]!r} is no gene{f' of {species}' if species else ''}"
                if species and own is None:
                    fault = f"{species[:80]!r} is none of the species"
                example = example if example[0] else (line, fault)
        elif genes[0] < first[-1]:
            number = int(matcher.species_of[genes[0]])
            place = Place(contigs.setdefault(place.contig, place.contig), *place[1:])
            before = places[number].setdefault(genes[0] - first[number], place)
            if before != place:
                places[number][genes[0] - first[number]] = min(before, place)
                twice.append(f"{name} (line {line})")
    if not places:
        like = f"{proteomes[0].texts['id'][0].as_py()!r} of {proteomes[0].name!r}"
        cause = "no position is that of a gene" + (f": {example[1]}" if unknown else "")
        remedy = f"Name genes and species as the proteomes do, such as {like}."
        raise InputError(cause, remedy, path, example[0] or None)
    if unknown:
        notes.warnings.append(
            f"{path}: {counted(unknown.total(), 'position')} of unknown genes ignored; on line "
            f"{example[0]}, {example[1]}."
        )
    if twice:
        notes.warnings.append(
            f"{path}: genes with several positions are placed at the first: {some(twice, 3)}."
        )
    while places:
        number, own_places = places.popitem()
        proteomes[number].set_places(own_places)
    if none := [p.name for p in proteomes if (p.numbers["start"] < 0).all()]:
        notes.warnings.append(f"{path} has no position for these species: {some(none)}.")


def _as_read(contig: str) -> tuple[str, str]:
    """Put chr2 before chr10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), contig), contig


def positions_of(proteomes: list[Proteome]) -> Positions:
    names: list[str] = []
    contigs = []
    for proteome in proteomes:
        own = proteome.column("contig") if (proteome.numbers["start"] >= 0).any() else []
        number = {
            name: n for n, name in enumerate(sorted(set(own) - {""}, key=_as_read), len(names))
        }
        names += number
        contigs.append(np.array([number.get(n, -1) for n in own] or [-1] * len(proteome), np.int32))
    start, end, strand = (
        np.concatenate([proteome.numbers[key] for proteome in proteomes])
        for key in ("start", "end", "strand")
    )
    return Positions(np.concatenate(contigs), start, end, strand, names)
