"""``orthomend annotate``."""

from pathlib import Path

import click

terms_option = click.option(
    "--terms",
    multiple=True,
    metavar="[SPECIES:]FILE",
    help="Genes' terms: GAF, eggNOG-mapper, InterProScan, or a gene and a term a line. An OBO file "
    "adds the terms above those. Repeat it.",
)


@click.command()
@click.argument("results", metavar="DIR", type=Path)
@terms_option
@click.option(
    "--from",
    "sources",
    multiple=True,
    metavar="SPECIES",
    help="Use only the symbols and terms of these species. Repeat it. [default: all]",
)
@click.option("--out", type=Path, required=True, metavar="FOLDER", help="Write the tables here.")
def command(results: Path, terms: tuple[str, ...], sources: tuple[str, ...], out: Path) -> None:
    """Hand genes' symbols and terms on to their orthologs."""
    from orthomend.store.migration import open_study
    from orthomend.views.annotation.files import write_annotations
    from orthomend.views.annotation.given import read_given
    from orthomend.views.exports.output import whole_folder
    from orthomend.views.finding import chosen_species

    study = open_study(results)
    study.require_evidence()
    chosen = chosen_species(study, sources)
    given = read_given(study, terms, chosen)
    with whole_folder(out, results) as output:
        write_annotations(study, output, given, chosen)
    click.echo("\n".join([*given.notes, *output.notes, f"Wrote {out}"]))
