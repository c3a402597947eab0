"""``export --format alignments``: a workflow of its own, in a hidden folder of the export.

Its jobs write each group's files into a folder that is named after the run and the tree builder.
A group that is there, or in an earlier export of that name, is not done again.
"""

import hashlib
import json
import shlex
import shutil
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from orthomend import __version__
from orthomend.alignment.builders import Builder, find_builder
from orthomend.base.balance import balance
from orthomend.base.files import link_or_copy
from orthomend.pipeline.config import make_settings
from orthomend.pipeline.folder import claimed
from orthomend.pipeline.launch import profile_folder, run_workflow
from orthomend.store.migration import open_study
from orthomend.store.study import Study
from orthomend.views.exports.alignments import file_names, group_genes, work_of, write_groups
from orthomend.views.exports.output import require_free, whole_folder
from orthomend.views.exports.proteins import Proteins

_WORK = ".orthomend-alignments"
_SOURCE = ".orthomend-source"  # in a finished export: what it was made from
_ENTRY = Path(__file__).parents[1] / "__main__.py"
_PAUSE = 15  # seconds between two reports of progress
_CLUSTER_SHARDS = 64
_SHARDS_PER_CORE = 2  # so that a misjudged shard does not end long after the others


def export_alignments(
    study: Study,
    out: Path,
    builder: Builder,
    cores: int,
    profile: str | None,
    watch: Callable[[int, int], None],
) -> list[str]:
    """Return notes for the user. ``watch`` is told how many files are done, and of how many."""
    Proteins(study)  # It says what a run without sequences lacks.
    groups = group_genes(study)
    files = {number: file_names(study, number, genes) for number, genes in groups.items()}
    names = [name for own in files.values() for name in own]
    require_free(out, [*names, _SOURCE], study.path)
    work = (out / _WORK).absolute()
    profile = profile and profile_folder(profile, str(work))
    source = f"{__version__} {builder.name} {json.dumps(study.run)}"
    done = work / hashlib.sha256(source.encode()).hexdigest()[:16]
    with claimed(work) as lock:
        done.mkdir(exist_ok=True)
        _take_over(out, done, names)
        there = {path.name for path in done.iterdir()}
        left = [number for number, own in files.items() if not there.issuperset(own)]
        if left:
            count = min(len(left), _CLUSTER_SHARDS if profile else _SHARDS_PER_CORE * cores)
            shards: list[list[int]] = [[] for _ in range(count)]
            dealt = balance([work_of(study, groups[number]) for number in left], count)
            for number, shard in zip(left, dealt, strict=True):
                shards[shard].append(number)
            _write_plan(work, study, builder, done, shards)
            settings = replace(make_settings({}), out=str(work), cores=cores, profile=profile)
            run_workflow(
                settings, (), lock, _counting(done, len(names), watch), snakefile="alignments.smk"
            )

        with whole_folder(out, study.path) as output:
            for name in names:
                output.link(name, done / name)
            output.add(_SOURCE, done.name)
            trees = len(names) - len(groups)
            output.notes.append(f"It has {len(groups):,} alignments and {trees:,} trees.")
            output.notes.append(f"The trees are by {builder.method}.")
            if earlier := len(groups) - len(left):
                output.notes.append(f"{earlier:,} of the groups had been done before.")
            if lacking := study.placement.any_group().max() + 1 - len(groups):
                output.notes.append(f"It lacks {lacking:,}, of which the run has no two proteins.")

        shutil.rmtree(work, ignore_errors=True)
    return output.notes


def _take_over(out: Path, done: Path, names: list[str]) -> None:
    """Keep what an earlier export of the same run has."""
    with suppress(FileNotFoundError):
        if (out / _SOURCE).read_bytes() == done.name.encode():
            for name in names:
                if (out / name).exists() and not (done / name).exists():
                    link_or_copy(out / name, done / name)


def _counting(done: Path, total: int, watch: Callable[[int, int], None]) -> Callable[[str], None]:
    """The workflow calls back several times a second, and a folder may be slow to list."""
    due = time.monotonic() + _PAUSE

    def count(_: str) -> None:
        nonlocal due
        if time.monotonic() > due:
            watch(sum(1 for _ in done.glob("OG*")), total)
            due = time.monotonic() + _PAUSE

    return count


def _write_plan(
    work: Path, study: Study, builder: Builder, done: Path, shards: list[list[int]]
) -> None:
    shutil.rmtree(work / "stamps", ignore_errors=True)
    path = work / "plan.json"
    plan = {
        "command": shlex.join([sys.executable, "-P", str(_ENTRY), "align", str(path)]),
        "results": str(study.path.absolute()),
        "builder": builder.kind,
        "folder": done.name,
        "shards": shards,
    }
    path.write_text(json.dumps(plan))


def run_shard(path: Path, shard: int) -> None:
    plan = json.loads(path.read_bytes())
    study = open_study(Path(plan["results"]))
    folder = path.parent / plan["folder"]
    write_groups(study, plan["shards"][shard], find_builder(plan["builder"]), folder)
