"""``orthomend run``."""

import json
import signal
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from orthomend.base.cores import available_cores
from orthomend.base.kernel_cache import cache_folder, fall_back_to
from orthomend.base.settings import Settings
from orthomend.cli.options import config_file, config_options, settings_from
from orthomend.cli.progress import Progress
from orthomend.pipeline.config import config_keys
from orthomend.pipeline.folder import claimed
from orthomend.pipeline.launch import profile_folder, run_workflow
from orthomend.pipeline.plan import Plan, shards_for
from orthomend.pipeline.planning import make_plan
from orthomend.pipeline.stamps import withdraw_stamps
from orthomend.search import aligners
from orthomend.store.layout import read_run
from orthomend.views.summary import summary

_CLUSTER_CORES = 32  # what the number of shards is chosen for, with a profile


@click.command(options_metavar="--out PATH [OPTIONS]")
@config_file
@config_options(config_keys())
@click.argument("extra", nargs=-1, metavar="[-- SNAKEMAKE_ARGS]")
def command(config: Path | None, extra: tuple[str, ...], **options: Any) -> None:
    """Find orthologs and gene trees, from hits, proteomes or another tool's graph.

    The same command goes on after an interruption, and repeats only what has changed.
    """
    carry_out(settings_from(config, options), extra)


def carry_out(settings: Settings, extra: tuple[str, ...]) -> None:
    """Run the workflow, with ``extra`` arguments for Snakemake, and say how it went."""
    if extra and not extra[0].startswith("-"):
        remedy = "Give a folder, or repeat the option for each file."
        raise click.UsageError(f"Got the extra argument {extra[0]!r}. {remedy}")
    settings = replace(
        settings,
        cores=settings.cores or available_cores(),
        profile=settings.profile and profile_folder(settings.profile, settings.out),
        verbose=settings.verbose or bool({"-n", "--dry-run", "--dryrun"} & set(extra)),
    )
    plan = make_plan(settings)
    out = Path(settings.out)
    conda = any("conda" in word for word in extra)
    if plan.searches and not conda and not settings.profile:
        aligners.require(settings.aligner)
    if plan.searches and not conda:
        # Named now, so that a run never goes on with another aligner than it began with.
        settings = replace(settings, aligner=aligners.chosen(settings.aligner))
    if plan.why_whole:
        click.echo(f"{plan.why_whole}, so all genes are compared again.", err=True)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    with claimed(out) as lock:
        fall_back_to(out / "work")
        settings = replace(settings, shards=settings.shards or _shards(settings, plan))
        plan = make_plan(settings)
        withdraw_stamps(plan.steps.values(), out)
        with Progress(plan, out, animated=not settings.verbose) as progress:
            if not progress.left:
                click.echo("All steps are up to date.", err=True)
            elif not any(cache_folder().rglob("*.nbi")):
                click.echo("First run: compiling adds a minute or two.", err=True)
            if progress.left and conda:
                click.echo("Before the first step, conda builds what it lacks.", err=True)
            run_workflow(settings, extra, lock, progress.update)
        if progress.left or not (out / "run.json").exists():
            click.echo("Snakemake stopped before the last step, as its arguments asked.", err=True)
            return
        run = read_run(out)
    for warning in run["warnings"]:
        click.echo(f"Warning: {warning}", err=True)
    click.echo("\n".join(["", *summary(run["counts"]), "", f"Results are in {out}"]))
    pairs = (
        "orthologs.tsv has" if settings.pair_tables else "`orthomend export --format pairs` gives"
    )
    click.echo(f"Start with report.html; {pairs} the pairs, gene_trees.nwk the trees.")


def _shards(settings: Settings, plan: Plan) -> int:
    """Keep the number that the folder's last run had, so that other cores repeat nothing."""
    with suppress(OSError, ValueError, LookupError):
        before = json.loads(Path(settings.out, "work", "config.json").read_bytes())["shards"]
        if before >= shards_for(plan.hits_mb, 1):
            return before
    return plan.shards_on(_CLUSTER_CORES if settings.profile else settings.cores)
