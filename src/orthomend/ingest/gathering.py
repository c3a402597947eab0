"""From the user's proteomes, annotations or ids to a proteome for each species."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from orthomend.base.job import Notes
from orthomend.base.plurals import counted, some
from orthomend.base.settings import Settings
from orthomend.formats import headers, orthofinder, paths, text
from orthomend.formats.genome_files import Genome, GenomeFile, Kind
from orthomend.formats.genome_listing import Collected
from orthomend.formats.products import Product, Reading
from orthomend.formats.proteins import blank_placeholders
from orthomend.ingest import codes, labels, loci
from orthomend.ingest.account import Account
from orthomend.ingest.proteome import Proteome
from orthomend.ingest.residues import Residues
from orthomend.ingest.sources import genomes_of, wanted
from orthomend.ingest.subsets import without_repeats

Stored = Callable[[Genome], Reading | None]
EXCLUDED = "--exclude names its species"
_ALTERNATIVE = (
    "Found proteins on alternative haplotypes or patches, which count as isoforms of the gene with "
    "their symbol or sequence"
)


@dataclass
class Gathered:
    proteomes: list[Proteome] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # names of genomes that --exclude spared
    given: list[GenomeFile] = field(default_factory=list)  # annotations that only ids can place
    found: list[GenomeFile] = field(default_factory=list)  # the same, from among the proteomes
    account: Account = field(default_factory=Account)


def gather(settings: Settings, notes: Notes, store: Residues, stored: Stored) -> Gathered:
    found = genomes_of(settings)
    codes.check_species(found.genomes, settings)
    genomes = wanted(found, settings)
    gathered = _before_reading(found, genomes)
    parts: dict[str, list[Proteome]] = defaultdict(list)
    remarks = _Remarks(lacking=[f"{file.path} is not annotated" for file in found.unannotated])
    label = labels.labeller(settings, notes.warnings) if genomes else None
    for name, path, genome, reading in _readings(genomes, settings, notes, stored):
        notes.warnings += reading.warnings
        remarks.add(name, reading)
        if genome:
            _enter(genome, reading, gathered.account)
        if genome and reading.lack:
            if genome.source.kind is Kind.GFF and not genome.contigs:
                gathered.found.append(genome.source)
            else:
                remarks.lacking.append(f"{path}: {reading.lack}")
            gathered.unread.append(name)
            continue
        by_species: dict[str, list[Product]] = defaultdict(list)
        for product in reading.products if label else ():
            by_species[label(name, path, product) if label else name].append(product)
        for species, products in (by_species or {name: reading.products}).items():
            proteome = Proteome.of(species, path, products, reading.placeholders, store)
            if genome and not label:
                proteome.genome = genome
                proteome.add_pseudogenes(reading.pseudogenes, store)
                proteome.aliases = [*genome.aliases]
                proteome.organism = genome.organism or reading.organism
            parts[species].append(proteome)
    gathered.proteomes = [Proteome.joined(own) for own in parts.values()]
    if genomes and not label:
        gathered.proteomes = without_repeats(gathered.proteomes, notes.warnings, gathered.account)
    notes.warnings += remarks.warnings(settings.genetic_code)
    notes.warnings += found.warnings + _files_warning(found, gathered.proteomes)
    return gathered


def _before_reading(found: Collected, genomes: list[Genome]) -> Gathered:
    gathered = Gathered(given=found.loose)
    gathered.account.add_passed_over(found.ignored | found.skipped)
    for path in found.reports:
        gathered.account.use(path, "the names of organisms")
    read = {genome.name for genome in genomes}
    for genome in (genome for genome in found.genomes if genome.name not in read):
        gathered.unread += [genome.name, *genome.aliases]
        gathered.account.leave_out(genome.files(), EXCLUDED)
    gathered.unread += [file.stem for file in found.unannotated]
    return gathered


def _enter(genome: Genome, reading: Reading, account: Account) -> None:
    purposes = dict.fromkeys(genome.contigs, "genome")
    purposes[genome.source.path] = "proteins"
    if genome.annotation:
        purposes[genome.annotation.path] = "annotation"
    if genome.coding:
        purposes[genome.coding] = "coding sequences"
    for path, purpose in purposes.items():
        account.use(path, f"the {purpose} of {genome.name}", reading.counts.get(str(path)))
        if reason := reading.lack or reading.unused.get(str(path)):
            account.leave_out([path], reason)


@dataclass
class _Remarks:
    """What is said once for all genomes."""

    lacking: list[str]
    tallies: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    took_code: list[str] = field(default_factory=list)

    def add(self, name: str, reading: Reading) -> None:
        contigs = Counter(product.place.contig for product in reading.products)
        elsewhere = sum(count for contig, count in contigs.items() if loci.is_alternative(contig))
        for phrase, count in (reading.tally + Counter({_ALTERNATIVE: elsewhere})).items():
            self.tallies[phrase][name] += count
        if reading.took_users_code:
            self.took_code.append(name)

    def warnings(self, code: int) -> Iterator[str]:
        if self.lacking:
            yield f"Genomes with no proteins are no species: {some(self.lacking)}."
        for phrase, counts in self.tallies.items():
            listed = some([f"{name} ({count:,})" for name, count in sorted(counts.items())])
            yield f"{phrase}, in: {listed}."
        if len(self.took_code) > 1 and code not in (1, 11):
            yield (
                f"--genetic-code {code} was used for every species whose files state none: "
                f"{some(self.took_code)}. For one species, write --genetic-code-of SPECIES={code}."
            )


def _readings(
    genomes: list[Genome], settings: Settings, notes: Notes, stored: Stored
) -> Iterator[tuple[str, Path, Genome | None, Reading]]:
    for genome in genomes:
        if not (reading := stored(genome)):
            reading = codes.read_with_codes(genome, settings)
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
    source = Path(settings.species_map or [*settings.graph_paths, *settings.hits][0])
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
        f"{counted(len(found.skipped), 'file or folder', 'files or folders')}: {some(names, 12)}. "
        "`orthomend check --verbose` gives the reason for each."
    ]
