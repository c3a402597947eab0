"""``orthomend tree``."""

import re
from pathlib import Path

import click

from orthomend.base.files import whole_file
from orthomend.views import histories, trees
from orthomend.views.exports.output import require_replaceable
from orthomend.views.tables import Folder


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
    folder = Folder(results)
    if history and cotree:
        raise click.UsageError("Give --history or --cotree, not both.")
    if history or (re.fullmatch(r"H\d{6,}", name) and not _is_gene(folder, name)):
        group = folder.homolog_group(name)
        text = folder.newick(group, "histories.nwk")
        nodes = histories.drawable(*next(histories.Histories(folder).each(group)))
    else:
        group = folder.family(name)
        text = folder.newick(group, "cotrees.nwk" if cotree else "gene_trees.nwk")
        nodes = trees.parse(text)
    if svg or not newick:
        described = {gene.leaf: gene.description for gene in folder.genes(f"\t{group}")}
        for node in nodes:
            node.description = described.get(node.leaf, "")
    if svg:
        require_replaceable([svg], results)
        with whole_file(svg) as scratch:
            scratch.write_text(trees.as_svg(nodes), encoding="utf-8")
        click.echo(f"Wrote {svg}", err=True)
    if newick or not svg:
        click.echo(text if newick else trees.as_text(nodes))


def _is_gene(folder: Folder, name: str) -> bool:
    return any(gene.gene == name for gene in folder.genes(name))
