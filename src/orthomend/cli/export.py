"""``orthomend export``."""

import math
import signal
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

import click

from orthomend.base.cores import available_cores
from orthomend.base.files import whole_file
from orthomend.store.migration import open_study
from orthomend.store.study import Study
from orthomend.views.exports import (
    cafe,
    graphs,
    orthofinder,
    pangenome,
    proteins,
    recphyloxml,
    supermatrix,
)
from orthomend.views.exports.output import require_replaceable, whole_folder


class _Format(NamedTuple):
    """A folder's function is given an ``Output`` to fill, and a file's returns its text."""

    write: Callable[..., Any]
    options: tuple[str, ...]
    is_folder: bool


def _alignments(
    study: Study, out: Path, cores: int, builder: str | None = None, profile: str | None = None
) -> list[str]:
    """Its jobs fill the folder, so it is given that and no ``Output``."""
    from orthomend.alignment.builders import BUILDERS, find_builder
    from orthomend.pipeline.alignments import export_alignments

    def watch(done: int, total: int) -> None:
        click.echo(f"{done:,} of {total:,} files are done", err=True)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    program = find_builder(*([builder] if builder else BUILDERS[::-1]))
    return export_alignments(study, out, program, cores, profile, watch)


_FORMATS = {
    "pairs": _Format(graphs.ortholog_pairs, ("species",), False),
    "qfo": _Format(graphs.quest_pairs, ("accessions",), False),
    "graphml": _Format(graphs.family_graphml, ("family", "removed"), False),
    "recphyloxml": _Format(recphyloxml.document, ("family",), False),
    "orthofinder": _Format(orthofinder.write, ("species",), True),
    "cafe": _Format(cafe.write, ("root_age", "cores"), True),
    "supermatrix": _Format(supermatrix.write, ("allow_missing", "single_copy", "cores"), True),
    "fasta": _Format(proteins.write_fasta, ("header",), True),
    "pangenome": _Format(pangenome.write, ("cores",), True),
    "alignments": _Format(_alignments, ("cores", "builder", "profile"), True),
}
_TOLERATED = ("accessions", "removed")  # These flags have always been taken with any format.


@click.command()
@click.argument("results", metavar="DIR", type=Path)
@click.option(
    "--format",
    "form",
    type=click.Choice(list(_FORMATS)),
    required=True,
    help="One file: ortholog pairs, pairs for Quest for Orthologs, a family's graph for "
    "Cytoscape, or the histories as recPhyloXML. A folder: OrthoFinder's tables, CAFE's input, "
    "a gene of each species from many orthogroups aligned end to end, each group's proteins, "
    "Roary's matrices with a core alignment, or each group's alignment and likelihood tree.",
)
@click.option(
    "--species",
    multiple=True,
    metavar="NAME",
    help="For pairs and orthofinder, list only the pairs among these species. Repeat it.",
)
@click.option(
    "--family",
    metavar="FAMILY|GENE",
    help="For graphml, the family. For recphyloxml, write only the history that holds it.",
)
@click.option("--removed", is_flag=True, help="For graphml, add the pairs that editing removed.")
@click.option("--accessions", is_flag=True, help="For qfo, shorten sp|P12345|NAME to P12345.")
@click.option(
    "--root-age",
    type=click.FloatRange(1e-3, 1e12),
    metavar="AGE",
    help="For cafe, the age of the species tree's root, as in millions of years.",
)
@click.option(
    "--allow-missing",
    type=click.IntRange(0),
    metavar="N",
    help="For supermatrix, also take the orthogroups that up to N species lack.",
)
@click.option(
    "--single-copy",
    is_flag=True,
    default=None,
    help="For supermatrix, take no orthogroup that has two genes in a species.",
)
@click.option(
    "--cores",
    type=click.IntRange(1),
    metavar="N",
    help="For the formats that align proteins, use so many. [default: all]",
)
@click.option(
    "--builder",
    type=click.Choice(["iqtree", "fasttree"]),
    help="For alignments, what builds the trees. [default: fasttree]",
)
@click.option(
    "--profile",
    metavar="NAME|DIR",
    help="For alignments, a Snakemake profile that runs the jobs on a cluster, such as slurm.",
)
@click.option(
    "--header",
    metavar="TEXT",
    help="For fasta, with {species}, {gene}, {leaf} or {description}. [default: {species}|{gene}]",
)
@click.option(
    "--out",
    type=Path,
    metavar="PATH",
    help="Write here. [default: the terminal for a file, and DIR/exports/FORMAT for a folder]",
)
def command(results: Path, form: str, out: Path | None, **options: Any) -> None:
    """Write results in a form that another tool takes."""
    chosen = _FORMATS[form]
    if form == "graphml" and options["family"] is None:
        raise click.UsageError("--format graphml and --family go together.")
    if math.isnan(options["root_age"] or 0):
        raise click.UsageError("--root-age takes a number.")
    given = {name: value for name, value in options.items() if value not in (None, ())}
    for name in sorted(given.keys() - {*chosen.options, *_TOLERATED}):
        forms = " or ".join(key for key, other in _FORMATS.items() if name in other.options)
        raise click.UsageError(f"--{name.replace('_', '-')} goes with --format {forms}.")
    study = open_study(results)
    given.setdefault("cores", available_cores())
    own = {name: given[name] for name in chosen.options if name in given}
    if chosen.is_folder:
        out = out or results / "exports" / form
        if form == "alignments":
            notes = chosen.write(study, out, **own)
        else:
            with whole_folder(out, results) as output:
                chosen.write(study, output, **own)
            notes = output.notes
        click.echo("\n".join([f"Wrote {out}", *notes]), err=True)
    else:
        require_replaceable([out] if out else [], results)
        _write_text(chosen.write(study, **own), out)
    if len(set(options["species"])) == 1:
        click.echo("One species has no pairs. Repeat --species to name others.", err=True)


def _write_text(lines: Iterable[str], out: Path | None) -> None:
    if out is None:
        sys.stdout.writelines(lines)
        return
    with whole_file(out) as scratch, scratch.open("w", encoding="utf-8") as file:
        file.writelines(lines)
    click.echo(f"Wrote {out}", err=True)
