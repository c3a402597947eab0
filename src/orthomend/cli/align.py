"""``orthomend align``: one job of ``export --format alignments``."""

import os
import shlex
import sys
from pathlib import Path

import click

from orthomend.base import messages
from orthomend.base.errors import InputError, describe


@click.command(hidden=True)
@click.argument("plan", type=Path)
@click.option("--shard", default=0)
@click.option("--log", type=Path, help="Write all output here.")
def command(plan: Path, shard: int, log: Path | None) -> int:
    """Align one shard's groups and build their trees. The first line of its log has its call."""
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", ARROW_IO_THREADS="1")
    from orthomend.pipeline.alignments import run_shard

    try:
        if log:
            messages.log_to(log)
            print(shlex.join([sys.executable, *sys.orig_argv[1:]]), flush=True)
        run_shard(plan, shard)
    except (InputError, OSError) as error:
        messages.say(messages.ERROR, describe(error))
        return 1
    return 0
