"""``orthomend family``."""

from pathlib import Path

import click


@click.command()
@click.argument("results", metavar="DIR", type=Path)
@click.argument("name")
@click.option("--out", type=Path, required=True, metavar="FOLDER", help="Write the files here.")
@click.option(
    "--homologs",
    is_flag=True,
    help="Take all its relatives: the whole homolog group, with the genes that have no ortholog.",
)
@click.option(
    "--builder",
    type=click.Choice(["iqtree", "fasttree"]),
    help="What builds the tree. [default: IQ-TREE if it is installed, unless the group is large]",
)
def command(results: Path, name: str, out: Path, homologs: bool, builder: str | None) -> None:
    """Align a gene's orthogroup, and build and draw its maximum-likelihood tree.

    NAME is a gene's id, symbol, accession or locus tag, or a group's id. SPECIES:NAME picks among
    several.
    """
    from orthomend.store.migration import open_study
    from orthomend.views.exports.output import whole_folder
    from orthomend.views.family.files import chosen_genes, write_family

    study = open_study(results)
    title, genes = chosen_genes(study, name, homologs)
    if len(genes) > 200:
        click.echo(f"{title} has {len(genes):,} genes, so this may take many minutes.", err=True)
    with whole_folder(out, results) as output:
        write_family(study, output, title, genes, builder)
    click.echo("\n".join([*output.notes, f"Wrote {out}"]))
