"""``orthomend branch``."""

import sys
from pathlib import Path

import click

from orthomend.base.files import whole_file
from orthomend.cli.annotate import terms_option


@click.command()
@click.argument("results", metavar="DIR", type=Path)
@click.argument("names", metavar="BRANCH|SPECIES...", nargs=-1, required=True)
@terms_option
@click.option(
    "--out",
    type=Path,
    metavar="FILE",
    help="Write the table here, and with --terms the tests to a file beside it, such as "
    "N3.enrichment.tsv for N3.tsv. [default: the terminal]",
)
def command(
    results: Path, names: tuple[str, ...], terms: tuple[str, ...], out: Path | None
) -> None:
    """List the groups that were gained, expanded, contracted or lost on a branch.

    Name the node or species below the branch, or several species whose last common ancestor it
    leads to.
    """
    from orthomend.store.migration import open_study
    from orthomend.views import branch
    from orthomend.views.annotation.enrichment import enrichment_lines
    from orthomend.views.annotation.given import read_given
    from orthomend.views.exports.output import require_replaceable
    from orthomend.views.finding import chosen_species

    study = open_study(results)
    changes = branch.changes_on(study, branch.find_branch(study, names))
    tables = [list(branch.change_lines(study, changes))]
    notes = branch.summary_lines(study, changes)
    if terms:
        given = read_given(study, terms, chosen_species(study, ()))
        lines, outcome = enrichment_lines(study, changes, given)
        tables.append(lines)
        notes += [*given.notes, outcome]
    if out is None:
        sys.stdout.write("\n".join(map("".join, tables)))
        sys.stdout.flush()
    else:
        paths = [out, out.parent / f"{out.stem}.enrichment{out.suffix}"][: len(tables)]
        require_replaceable(paths, results)
        for path, lines in zip(paths, tables, strict=True):
            with whole_file(path) as scratch:
                scratch.write_text("".join(lines), encoding="utf-8")
            notes.append(f"Wrote {path}")
    click.echo("\n".join(notes), err=True)
