"""``orthomend check``."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from orthomend.base.plurals import counted
from orthomend.cli.options import config_file, config_options, settings_from
from orthomend.pipeline.config import config_keys
from orthomend.pipeline.planning import make_plan
from orthomend.search import aligners
from orthomend.views.summary import input_summary


@click.command()
@config_file
@config_options(config_keys())
def command(config: Path | None, **options: Any) -> None:
    """Check the input as a run would, and write nothing.

    It takes the options of `orthomend run`. With --verbose it says what became of every file and
    coding feature.
    """
    from orthomend.ingest.checking import check_input

    del options["out"]
    settings = settings_from(config, options)
    if make_plan(settings).searches:
        aligners.require(settings.aligner)
    notes, account = check_input(replace(settings, shards=1))
    for warning in dict.fromkeys(notes.warnings):
        click.echo(f"Warning: {warning}", err=True)
    if settings.verbose:
        click.echo("\n".join(account.lines()))
    if settings.verbose or not all(map(_is_plain, notes.facts["species"])):
        click.echo("\n".join(map(_species_line, notes.facts["species"])))
    click.echo("\n".join([*input_summary(notes.counts), "No error was found."]))


def _is_plain(species: dict[str, Any]) -> bool:
    """Tell a species about which its line would say nothing new."""
    is_annotated = species["with_positions"] or species["genes_read_from"]
    return not is_annotated and not species["named_otherwise"]


def _species_line(species: dict[str, Any]) -> str:
    files = " and ".join(Path(name).name for name in species["files"][:2])
    line = f"{species['name']}: {counted(species['genes'], 'protein')} from {files}"
    if species["with_positions"]:
        line += f"; {species['with_positions']:,} with a position"
    if basis := species["genes_read_from"]:
        line += f"; {counted(species['shorter_isoforms'], 'shorter isoform')} by {basis}"
    return f"{line}."
