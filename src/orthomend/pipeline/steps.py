"""Running one job: in a scratch folder, which takes its final name once it is whole."""

import os
import shutil
import time
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from orthomend.base.errors import named
from orthomend.base.files import sync, sync_tree
from orthomend.base.job import Job
from orthomend.base.kernel_cache import fall_back_to
from orthomend.base.manifest import manifest_of
from orthomend.base.settings import Settings
from orthomend.formats.paths import RUN_MARK
from orthomend.pipeline.stages import adding, families, inputs, results, search

STAGE_OF = {
    name: stage for stage in (adding, search, inputs, families, results) for name in stage.STEPS
}


def stage_of(name: str, settings: Mapping[str, Any]) -> ModuleType:
    """The fast search has an ``ingest`` step of its own, which hands on the same records."""
    if settings.get("add_to") and name in adding.STEPS:
        return adding
    return search if name == "ingest" and settings.get("search") == "fast" else STAGE_OF[name]


def module_of(name: str, settings: Mapping[str, Any]) -> str:
    """Return the name of the module whose ``run`` does a step."""
    return f"orthomend.{stage_of(name, settings).STEPS[name][0]}"


def run_job(
    name: str,
    out: Path,
    settings: Settings,
    stamp: str,
    shard: int = 0,
    threads: int = 1,
    searches: int = 0,
) -> None:
    start, final = time.perf_counter(), out / "work" / name / str(shard)
    for leftover in final.parent.glob(f".{shard}.*"):
        shutil.rmtree(leftover, ignore_errors=True)
    scratch = final.with_name(f".{shard}.{os.getpid()}")
    scratch.mkdir(parents=True)
    try:
        (out / RUN_MARK).touch()
        fall_back_to(out / "work")
        job = Job(out / "work", settings, scratch, shard, threads, searches)
        notes = import_module(module_of(name, vars(settings))).run(job)
        notes.seconds = {name: round(time.perf_counter() - start, 2)}
        notes.save(scratch)
        (scratch / f"{stamp}.done").write_text(manifest_of(scratch))
        sync_tree(scratch)  # Else a crash could leave the stamp over empty files.
        if final.exists():  # Renamed first, so that a stamp never outlives its files.
            old = final.rename(f"{scratch}.old")
            sync(final.parent)
            shutil.rmtree(old)
        scratch.rename(final)
        sync(final.parent)
    except OSError as error:
        raise named(error, final.absolute()) from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
