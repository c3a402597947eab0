"""``orthomend tree``."""

from pathlib import Path

import click

from orthomend.base.files import whole_file


@click.command()
@click.argument("results", metavar="DIR", type=Path)
@click.argument("name", metavar="FAMILY|GENE")
@click.option("--newick", is_flag=True, help="Print Newick, not a drawing in text.")
@click.option("--svg", type=Path, metavar="FILE", help="Draw the tree into this file.")
@click.option(
    "--cotree", is_flag=True, help="Show the cotree, with only the nodes that are proved."
)
@click.option(
    "--history",
    is_flag=True,
    help="Show the history of its homolog group, with losses and transfers. A name such as "
    "H000001 implies this.",
)
def command(
    results: Path, name: str, newick: bool, svg: Path | None, cotree: bool, history: bool
) -> None:
    """Print or draw one family's gene tree, or its history."""
    from orthomend.store.migration import open_study
    from orthomend.views import drawing, finding
    from orthomend.views.exports.output import require_replaceable

    study = open_study(results)
    if history and cotree:
        raise click.UsageError("Give --history or --cotree, not both.")
    if history or finding.names_homolog_group(study, name):
        number = finding.find_homolog_group(study, name)
        drawn, file = drawing.history_drawing(study, number), "histories.nwk"
    else:
        number = finding.find_family(study, name)
        drawn = drawing.gene_tree_drawing(study, number, cotree)
        file = "cotrees.nwk" if cotree else "gene_trees.nwk"
    if svg:
        require_replaceable([svg], results)
        with whole_file(svg) as scratch:
            scratch.write_text(drawing.as_svg(drawn), encoding="utf-8")
        click.echo(f"Wrote {svg}", err=True)
    if newick or not svg:
        click.echo(study.line(file, number) if newick else drawing.as_text(drawn))
