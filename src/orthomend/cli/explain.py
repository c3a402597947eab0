"""``orthomend explain``."""

from pathlib import Path

import click

from orthomend.base.errors import InputError


@click.command()
@click.argument("results", metavar="DIR", type=Path)
@click.argument("gene")
@click.argument("other", metavar="[GENE]", required=False)
def command(results: Path, gene: str, other: str | None) -> None:
    """Say why two genes are orthologs or not, or list one gene's orthologs.

    A gene goes by its id, symbol, accession or locus tag. SPECIES:NAME picks among several.
    """
    from orthomend.store.migration import open_study
    from orthomend.views.explain.gene import gene_lines
    from orthomend.views.explain.models import pseudogene_lines
    from orthomend.views.explain.order import order_lines
    from orthomend.views.explain.pair import pair_lines
    from orthomend.views.finding import find_gene

    study = open_study(results)
    study.require_evidence()
    try:
        first = find_gene(study, gene)
        second = first if other is None else find_gene(study, other)
    except InputError:
        told = [line for name in (gene, other) if name for line in pseudogene_lines(study, name)]
        if not told:
            raise
        click.echo("\n".join(told))
        return
    lines = gene_lines(study, first) if first == second else pair_lines(study, first, second)
    click.echo("\n".join([*lines, *order_lines(study, first, second)]))
