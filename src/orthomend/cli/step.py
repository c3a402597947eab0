"""``orthomend step``: one job of the workflow."""

import atexit
import gc
import json
import os
import resource
import shlex
import sys
from pathlib import Path

import click

from orthomend.base import messages
from orthomend.base.errors import InputError, describe, named
from orthomend.base.settings import Settings
from orthomend.pipeline.steps import STAGE_OF, run_job

_THREAD_LIMITS = "OMP OPENBLAS MKL NUMBA NUMEXPR".split()
_NEED_SCIPY = ("edit", "triples")


class _Without:
    """Hides packages that Arrow and numba load if they can, which takes longer than many a job."""

    def __init__(self, *packages: str) -> None:
        self._packages = packages

    def find_spec(self, name: str, *context: object) -> None:
        if name in self._packages:
            raise ModuleNotFoundError(f"this step does not use {name}", name=name)


@click.command(hidden=True)
@click.argument("name", type=click.Choice(list(STAGE_OF)))
@click.option("--out", required=True, type=Path, help="The results folder.")
@click.option("--settings", required=True, help="The config keys that the step reads, as JSON.")
@click.option("--stamp", required=True, help="The name of the file that marks the job as done.")
@click.option(
    "--first",
    nargs=3,
    multiple=True,
    metavar="NAME STAMP SETTINGS",
    help="A step of one job to do before, unless it is done.",
)
@click.option("--shard", default=0)
@click.option("--threads", default=1)
@click.option("--searches", default=0, help="The number of search jobs in the run.")
@click.option("--log", type=Path, help="Write all output here.")
def command(
    name: str,
    out: Path,
    settings: str,
    stamp: str,
    first: tuple[tuple[str, str, str], ...],
    shard: int,
    threads: int,
    searches: int,
    log: Path | None,
) -> int:
    """Run one job of the workflow. The first line of each job's log has its call."""
    os.environ.update({f"{library}_NUM_THREADS": str(threads) for library in _THREAD_LIMITS})
    os.environ.update(ARROW_IO_THREADS="1", ARROW_DEFAULT_MEMORY_POOL="system")
    os.environ["JE_ARROW_MALLOC_CONF"] = "background_thread:false"
    due = [own for own in first if not (out / "work" / own[0] / "0" / f"{own[1]}.done").exists()]
    due.append((name, stamp, settings))
    needs_scipy = any(own[0] in _NEED_SCIPY for own in due)
    sys.meta_path.insert(0, _Without("pandas", *(() if needs_scipy else ("scipy",))))
    gc.disable()  # Steps make no cycles, and collecting takes a fifth of a short job's time.
    try:
        if log:
            messages.log_to(log)
            print(shlex.join([sys.executable, *sys.orig_argv[1:]]), flush=True)
        for name, stamp, settings in due:
            run_job(name, out, Settings.only(json.loads(settings)), stamp, shard, threads, searches)
    except (InputError, OSError) as error:
        placed = named(error, (log or out).absolute()) if isinstance(error, OSError) else error
        messages.say(messages.ERROR, describe(placed))
        return 1
    except MemoryError:
        remedy = "Give it more, or use more --shards or a smaller --max-group-size."
        messages.say(messages.ERROR, f"the step {name} ran out of memory.\n{remedy}")
        return 1
    if log:
        print(_usage())
    # All is written and closed, and unloading the libraries would take a tenth of a short job.
    atexit._run_exitfuncs()
    sys.stdout.flush()
    os._exit(0)


def _usage() -> str:
    """Word what the job and its aligner took, from which to choose a cluster's requests."""
    both = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    seconds = sum(used.ru_utime + used.ru_stime for used in both)
    peak = max(used.ru_maxrss for used in both) * (1 if sys.platform == "darwin" else 1024)
    return f"Done in {seconds:.1f} CPU seconds, with at most {peak / 1e9:.2f} GB in a process."
