"""A stamp holds only while all that its job wrote is still there.

Snakemake sees the stamps and the usual results, but not the other files, whose names are known
only once they are written. So each stamp lists its job's files, and ``publish`` lists the results.
"""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from orthomend.base.manifest import is_whole
from orthomend.export.publishing import PUBLISHED
from orthomend.pipeline.plan import Step


def withdraw_stamps(steps: Iterable[Step], out: Path) -> None:
    """Make each job due again that has lost a file, and with it the steps that follow."""
    due: set[str] = set()
    for step in steps:
        holds = due.isdisjoint(step.after)
        if step.name == "export":
            holds = not due and is_whole(out / PUBLISHED, out)
        for shard in range(step.jobs):
            stamp = out / step.stamp(shard)
            if not (holds and is_whole(stamp, stamp.parent)):
                due.add(step.name)
                with suppress(FileNotFoundError, NotADirectoryError):
                    stamp.unlink()
