"""``orthomend add``."""

from itertools import takewhile
from pathlib import Path
from typing import Any

import click

from orthomend.cli.options import config_file, config_options, settings_from
from orthomend.cli.run import carry_out

_KEYS = """out proteomes annotations positions genetic_code genetic_code_of species_map
    species_pattern species_names exclude species_tree outgroup polyploid isoform_map
    longest_isoform aligner pair_tables tree_files orthogroup_fasta cores shards profile
    verbose""".split()


@click.command(options_metavar="--proteomes PATH --out PATH [OPTIONS]")
@click.argument("results", metavar="DIR")
@config_file
@config_options(_KEYS)
@click.argument("extra", nargs=-1, metavar="[-- SNAKEMAKE_ARGS]")
def command(results: str, config: Path | None, extra: tuple[str, ...], **options: Any) -> None:
    """Add genomes to the results in DIR, and write the grown study to a new folder.

    DIR stays as it is, and its groups keep their ids. The method's settings are those of DIR.
    """
    more = list(takewhile(lambda word: not word.startswith("-"), extra))
    given: dict[str, Any] = {"add_to": results}
    if more and options["proteomes"]:  # as from a pattern that the shell has expanded
        given["proteomes"] = [*options["proteomes"], *more]
        extra = extra[len(more) :]
    carry_out(settings_from(config, options, given), extra)
