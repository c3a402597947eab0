"""From the user's proteomes, annotations or ids to a proteome for each species."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from orthomend.base.job import Notes
from orthomend.base.plurals import counted, some
from orthomend.base.settings import Settings
from orthomend.formats import headers, orthofinder, paths, text
from orthomend.formats.genome_files import GenomeFile, Kind
from orthomend.formats.genome_folders import Collected, Genome
from orthomend.formats.products import Product
from orthomend.formats.proteins import Reading, blank_placeholders, read_genome
from orthomend.ingest import labels
from orthomend.ingest.proteome import Keep, Proteome
from orthomend.ingest.sources import genomes_of, wanted
from orthomend.ingest.subsets import without_repeats

Stored = Callable[[Genome], Reading | None]


@dataclass
class Gathered:
    proteomes: list[Proteome] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # names of genomes that --exclude spared
    given: list[GenomeFile] = field(default_factory=list)  # annotations that only ids can place
    found: list[GenomeFile] = field(default_factory=list)  # the same, from among the proteomes


def gather(settings: Settings, notes: Notes, keep: Keep, stored: Stored) -> Gathered:
    found = genomes_of(settings)
    genomes = wanted(found, settings)
    read = {genome.name for genome in genomes}
    gathered = Gathered(given=found.loose)
    gathered.unread = [n for g in found.genomes if g.name not in read for n in (g.name, *g.aliases)]
    gathered.unread += [file.stem for file in found.unannotated]
    parts: dict[str, list[Proteome]] = defaultdict(list)
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    label = labels.labeller(settings, notes.warnings) if genomes else None
    lacking = [f"{file.path} is not annotated" for file in found.unannotated]
    for name, path, genome, reading in _readings(genomes, settings, notes, stored):
        notes.warnings += reading.warnings
        for phrase, count in (+reading.tally).items():
            tallies[phrase][name] += count
        if genome and reading.lack:
            if genome.source.kind is Kind.GFF and not genome.contigs:
                gathered.found.append(genome.source)
            else:
                lacking.append(f"{path}: {reading.lack}")
            gathered.unread.append(name)
            continue
        by_species: dict[str, list[Product]] = defaultdict(list)
        for product in reading.products if label else ():
            by_species[label(name, path, product) if label else name].append(product)
        for species, products in (by_species or {name: reading.products}).items():
            parts[species].append(Proteome.of(species, path, products, reading.placeholders, keep))
            if genome and not label:
                parts[species][-1].genome, parts[species][-1].aliases = genome, [*genome.aliases]
                parts[species][-1].organism = genome.organism or reading.organism
    gathered.proteomes = [Proteome.joined(own) for own in parts.values()]
    if genomes and not label:
        gathered.proteomes = without_repeats(gathered.proteomes, notes.warnings)
    if lacking:
        notes.warnings.append(f"Genomes with no proteins are no species: {some(lacking)}.")
    for phrase, counts in tallies.items():
        listed = some([f"{name} ({count:,})" for name, count in sorted(counts.items())])
        notes.warnings.append(f"{phrase}, in: {listed}.")
    notes.warnings += _files_warning(found, gathered.proteomes)
    return gathered


def _readings(
    genomes: list[Genome], settings: Settings, notes: Notes, stored: Stored
) -> Iterator[tuple[str, Path, Genome | None, Reading]]:
    for genome in genomes:
        if not (reading := stored(genome)):
            reading = read_genome(genome, settings.genetic_code)
            notes.inputs |= {str(path): text.checksum(path) for path in genome.files()}
        yield genome.name, genome.source.path, genome, reading
    if settings.proteomes:
        return
    if not (settings.species_map or settings.species_pattern) and settings.hits:
        seen: set[str] = set()
        for folder in paths.orthofinder_folders(settings.hits):
            readings: dict[str, Reading] = defaultdict(Reading)
            for _, name, protein in orthofinder.proteins_in(folder, sequences=True):
                readings[name].products.append(headers.product(protein))
            notes.inputs[str(folder / "SequenceIDs.txt")] = text.checksum(
                folder / "SequenceIDs.txt"
            )
            for name in [name for name in readings if name not in seen]:
                blank_placeholders(readings[name])
                yield name, folder / "SequenceIDs.txt", None, readings[name]
            seen |= readings.keys()
        return
    ids: dict[str, set[str]] = defaultdict(set)
    for species, name in labels.genes_without_sequences(settings, notes.warnings):
        ids[species].add(name)
    source = Path(settings.species_map or settings.graph or settings.hits[0])
    for species, names in ids.items():
        yield species, source, None, Reading([Product(name, b"", 0) for name in names])


def _files_warning(found: Collected, proteomes: list[Proteome]) -> list[str]:
    """Say what was skipped, and then also what was taken."""
    if not found.skipped:
        return []
    names = list(dict.fromkeys(path.name for path in found.skipped))
    taken = [f"{p.name} from {p.files[0].name}" for p in sorted(proteomes, key=lambda p: p.name)]
    return [
        f"Took {some(taken, 3)}. Beside them, skipped "
        f"{counted(len(found.skipped), 'file or folder', 'files or folders')} with no further "
        f"proteome: {some(names, 12)}."
    ]
