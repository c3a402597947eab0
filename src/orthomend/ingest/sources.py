"""Which inputs go together, and their files. Workflow parsing calls this, so it is light."""

from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.base.settings import Settings
from orthomend.formats import archives, paths
from orthomend.formats.genome_files import Genome
from orthomend.formats.genome_folders import find_genomes
from orthomend.formats.genome_listing import Collected
from orthomend.store.layout import read_run

NAME_GENES = ("hits", "graph", "species_map", "species_pattern")  # the keys of such input


class _Last:
    settings: Settings | None = None
    found = Collected()


def source_fault(settings: Settings) -> str | None:
    """Say what is wrong with the choice of a starting point, if anything."""
    if settings.add_to and (settings.hits or settings.graph or not settings.proteomes):
        return "genomes are added from their proteins: give --proteomes, and no hits or graph"
    if settings.add_to and settings.ids_from:
        return "a study keeps its ids when it is added to: leave out --ids-from"
    if not (settings.hits or settings.graph or settings.proteomes):
        return "there is no input: give --hits, --proteomes or --graph"
    if settings.hits and settings.graph:
        return "--hits and --graph are two starting points: give one"
    if settings.species_map and settings.species_pattern:
        return "--species-map and --species-pattern do the same job: give one"
    return None


def check_sources(settings: Settings) -> None:
    if fault := source_fault(settings):
        raise InputError(fault)
    if not (settings.proteomes or settings.species_map or settings.species_pattern):
        for name in settings.hits:
            if not paths.orthofinder_folders([str(paths.existing(name, "--hits"))]):
                remedy = "Give --proteomes, --species-map or --species-pattern."
                raise InputError("nothing says which species each gene is of", remedy, name)
    if settings.orthogroup_fasta and not settings.proteomes:
        raise InputError("--orthogroup-fasta needs the sequences", "Give --proteomes too.")
    if settings.samples and settings.method not in ("auto", "randomized"):
        raise InputError(f"--samples does not go with --method {settings.method}", "Drop one.")


def genomes_of(settings: Settings) -> Collected:
    """Look through the folders once for each object of settings."""
    if _Last.settings is not settings:
        _Last.found = find_genomes(settings.proteome_paths, settings.annotations, settings.exclude)
        _Last.settings = settings
    return _Last.found


def wanted(found: Collected, settings: Settings) -> list[Genome]:
    """Return the genomes to read. An excluded one is read only if other input may hold its ids."""
    if not settings.exclude or any(getattr(settings, key) for key in NAME_GENES):
        return found.genomes
    return [g for g in found.genomes if {g.name, *g.aliases}.isdisjoint(settings.exclude)]


def input_files(settings: Settings) -> dict[str, list[Path]]:
    files = {"hits": paths.table_files(settings.hits, "--hits").files}
    for folder in paths.orthofinder_folders(settings.hits):
        for own in paths.orthofinder_chain(folder):
            files["hits"] += sorted([*own.glob("S*IDs.txt"), *own.glob("Species*.fa")])
    if settings.graph:
        files["graph"] = paths.all_graph_files(settings.graph_paths)
    found = genomes_of(settings)
    read = [path for genome in found.genomes for path in genome.files()] + found.reports
    files["proteomes"] = list(dict.fromkeys(map(archives.on_disk, read)))
    files["annotations"] = [archives.on_disk(file.path) for file in found.loose]
    for key in ("species_map", "species_names", "species_tree", "isoform_map", "positions"):
        if name := getattr(settings, key):
            path = paths.existing(name, "--" + key.replace("_", "-"))
            files[key] = paths.walk(path) if key == "isoform_map" and path.is_dir() else [path]
    for key in ("ids_from", "add_to"):
        if name := getattr(settings, key):
            files[key] = _earlier_files(Path(name), Path(settings.out))
    return files


def _earlier_files(folder: Path, out: Path) -> list[Path]:
    """Return the files by which a change of some earlier results shows."""
    read_run(folder)
    if folder.resolve() in (out.resolve(), *out.resolve().parents):
        remedy = "Give --out a new folder outside it. The earlier results stay as they are."
        raise InputError("the results would be written into the earlier ones", remedy, folder)
    return [folder / "run.json", folder / "genes.tsv"]
