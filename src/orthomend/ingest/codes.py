"""The genetic codes that the user has stated for each genome."""

import difflib

from orthomend.base.errors import InputError
from orthomend.base.settings import Settings
from orthomend.formats.genome_files import Genome
from orthomend.formats.products import Reading
from orthomend.formats.proteins import read_genome


def read_with_codes(genome: Genome, settings: Settings) -> Reading:
    stated = _stated_for(genome, settings)
    own = stated.pop("", 0)
    reading = read_genome(genome, own or settings.genetic_code, stated)
    reading.took_users_code &= not own  # What is left is the code that was given for all.
    contigs = {product.place.contig for product in reading.products}
    if unknown := sorted(stated.keys() - contigs):
        cause = f"--genetic-code-of names {unknown[0]!r}, and {genome.name} has no gene on it"
        raise InputError(cause, "Write the contig as the annotation does.", genome.source.path)
    return reading


def _stated_for(genome: Genome, settings: Settings) -> dict[str, int]:
    """Return the code of each contig that has one, and that of the whole genome under ""."""
    stated = {}
    for entry in settings.genetic_code_of:
        target, _, code = entry.rpartition("=")
        for name in (genome.name, *genome.aliases):
            if f"{target}:".startswith(f"{name}:"):
                stated[target[len(name) + 1 :]] = int(code)
    return stated


def check_species(genomes: list[Genome], settings: Settings) -> None:
    names = [name for genome in genomes for name in (genome.name, *genome.aliases)]
    for entry in settings.genetic_code_of:
        if not any(entry.startswith((f"{name}=", f"{name}:")) for name in names):
            near = difflib.get_close_matches(entry, names, n=1, cutoff=0)
            cause = f"--genetic-code-of {entry} names no species"
            cause += f"; the nearest is {near[0]!r}" if near else ""
            raise InputError(cause, "Write its name as found, before any --species-names.")
