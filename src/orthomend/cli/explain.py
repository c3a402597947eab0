"""``orthomend explain``."""

from pathlib import Path

import click

from orthomend.views.tables import Folder


@click.command()
@click.argument("results", metavar="DIR", type=Path)
@click.argument("gene")
@click.argument("other", metavar="[GENE]", required=False)
def command(results: Path, gene: str, other: str | None) -> None:
    """Say why two genes are orthologs or not, or list one gene's orthologs.

    Write ID@SPECIES for an id that several species have.
    """
    from orthomend.views.explanation import Explainer
    from orthomend.views.neighbours import order_lines

    folder = Folder(results)
    first = folder.gene(gene)
    second = first if other is None else folder.gene(other)
    explainer = Explainer(folder)
    lines = explainer.one(first) if first == second else explainer.two(first, second)
    click.echo("\n".join([*lines, *order_lines(results, first, second)]))
