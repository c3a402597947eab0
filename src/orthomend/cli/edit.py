"""``orthomend edit``."""

from pathlib import Path

import click

from orthomend.base.plurals import counted
from orthomend.cli.options import config_options
from orthomend.formats.paths import existing


@click.command()
@click.argument("graph", type=Path)
@click.option("--out", required=True, type=Path, metavar="DIR", help="The results folder.")
@config_options(["method", "effort", "seed", "samples"])
def command(graph: Path, out: Path, method: str, effort: str, seed: int, samples: int) -> None:
    """Edit any graph into a cograph.

    GRAPH is an edge list (two vertices and an optional cost on each line), GraphML or PACE .gr.
    """
    from orthomend.cograph.api import edit
    from orthomend.formats.edge_list import read_graph
    from orthomend.views.graph_edit import check_folder, write_edit

    warnings: list[str] = []
    given, costs = read_graph(existing(str(graph), "GRAPH"), warnings)
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)
    check_folder(out, graph)
    result = edit(given, method, effort, seed, dict(costs.items()), samples=samples)
    settings = {"method": method, "effort": effort, "seed": seed, "samples": samples}
    write_edit(result, costs, settings, out)
    proof = (
        "proved minimal" if result.optimal else f"the minimum is at least {result.lower_bound:g}"
    )
    click.echo(
        f"{counted(len(given), 'vertex', 'vertices')} and {counted(len(given.edges), 'edge')}: "
        f"added {len(result.added):,} and removed {len(result.removed):,}, "
        f"at a cost of {result.cost:g} ({proof}).\nResults are in {out}"
    )
