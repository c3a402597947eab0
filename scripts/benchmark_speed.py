"""Time whole runs and single stages, each beside its yardstick.

    python scripts/benchmark_speed.py DATA [PART ...] [--revolutionhtl PYTHON]

DATA has the sets mycoplasma, sim-duplications and sim-60-species. The parts are start, stages,
scale, shapes and, only if named, large. PYTHON is that of an environment with the package
revolutionhtl. Runs from proteomes are timed by benchmark_search.py.
"""

import argparse
import os
import shutil
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path

import large_sets
import pandas as pd
import pyarrow as pa
import revolutionh
from measuring import ORTHOMEND, Usage, disk_gb, record, run, usage

from orthomend.base.settings import Settings
from orthomend.formats.hit_columns import STANDARD
from orthomend.formats.hit_table import HitTable
from orthomend.pipeline.config import make_settings
from orthomend.pipeline.planning import make_plan
from orthomend.pipeline.steps import run_job


def fresh(data: Path, scratch: Path, *options: str) -> Usage:
    shutil.rmtree(scratch / "results", ignore_errors=True)
    return run(data, scratch / "results", *options)


def start(data: Path, scratch: Path) -> None:
    (scratch / "Snakefile").write_text('rule one:\n    output: "one"\n    shell: "touch one"\n')
    one = min(
        usage([sys.executable, "-m", "snakemake", "-c2", "-F"], scratch).seconds for _ in range(3)
    )
    cold, *warm = (fresh(data / "mycoplasma", scratch).seconds for _ in range(3))
    print(
        f"mycoplasma: {min(warm):.1f} s, {min(warm) / one:.1f} times a one-rule run ({one:.1f} s)"
    )
    print(f"  compiling added {cold - min(warm):.0f} s")


def cpu_seconds(function: Callable[[], object]) -> float:
    """Return the least of three, so that kernels are loaded and files cached."""
    seconds = []
    for _ in range(3):
        before = time.process_time()
        function()
        seconds.append(time.process_time() - before)
    return min(seconds)


def stages(data: Path, scratch: Path) -> None:
    pa.set_cpu_count(1)

    def against_pandas(folder: Path, last: str) -> dict[str, float]:
        tables = list(folder.glob("hits/*"))
        reading = cpu_seconds(lambda: [pd.read_csv(path, sep="\t", header=None) for path in tables])
        inputs = {"hits": str(folder / "hits"), "proteomes": str(folder / "proteomes"), "shards": 1}
        ratios = {
            "reader": cpu_seconds(lambda: [deque(HitTable(t, STANDARD, []), 0) for t in tables])
            / reading
        }
        for name, step in make_plan(make_settings(inputs)).steps.items():
            job = partial(
                run_job, name, scratch / "steps", Settings.only(step.settings), step.digest
            )
            ratios[name] = cpu_seconds(job) / reading
            if name == last:
                break
        return ratios

    ratios = against_pandas(data / "sim-duplications", "estimate")
    estimating = ratios["score"] + ratios["group"] + ratios["estimate"]
    print(f"estimating sim-duplications: the CPU time of {estimating:.1f} reads by pandas")
    ratios = against_pandas(
        large_sets.tiled(data / "sim-duplications", 10, scratch / "10"), "ingest"
    )
    print(f"plain tables, read and checked: {ratios['reader']:.2f} of the time of pandas")
    print(
        f"  the whole ingest step, which also matches, surveys and writes: {ratios['ingest']:.2f}"
    )


def describe(name: str, used: Usage, scratch: Path) -> None:
    counts = record(scratch / "results")["counts"]
    print(
        f"{name}: {used.seconds:.1f} s, CPU {used.cpu_seconds:.0f} s, "
        f"largest process {used.peak_gb:.2f} GB, "
        f"disk {disk_gb(scratch / 'results'):.2f} GB; "
        f"{counts['hit_rows']:,} hits, {counts['families']:,} families"
    )


def scale(data: Path, scratch: Path, peer: str | None) -> None:
    ten = large_sets.tiled(data / "sim-duplications", 10, scratch / "10")
    runs = [(fresh(ten, scratch, "--", "--until", "edit"), fresh(ten, scratch)) for _ in range(5)]
    editing, base = (min(kind, key=lambda used: used.seconds) for kind in zip(*runs, strict=True))
    describe("tiled 10 times", base, scratch)
    gene = (scratch / "results" / "orthologs.tsv").read_text().splitlines()[1].split("\t")[:2]
    print(f"  explain: {usage([*ORTHOMEND, 'explain', scratch / 'results', *gene]).seconds:.2f} s")
    added = base.seconds / editing.seconds - 1
    print(f"  trees, tables and report add {added:.0%} to the steps before")
    sixty = fresh(data / "sim-60-species", scratch)
    print(f"sim-60-species: {sixty.seconds:.1f} s, {sixty.seconds / base.seconds:.2f} of that")
    if peer:
        theirs = revolutionh.seconds(peer, ten, scratch / "peer")
        print(f"REvolutionH-tl on 10: {theirs:.0f} s, {theirs / base.seconds:.1f} times ours")


def large(data: Path, scratch: Path) -> None:
    ten, hundred = (
        large_sets.tiled(data / "sim-duplications", n, scratch / str(n)) for n in (10, 100)
    )
    base, two = fresh(ten, scratch), fresh(hundred, scratch)
    describe("tiled 100 times", two, scratch)
    print(f"  {two.seconds / base.seconds:.1f} times the time of 10")
    print(f"  report.html: {(scratch / 'results' / 'report.html').stat().st_size / 1e6:.1f} MB")
    print(f"  one core: {fresh(hundred, scratch, '--cores', '1').seconds / two.seconds:.2f}x")


def shapes(scratch: Path) -> None:
    for name, shape in (
        ("3,000 genes of 300 species", (300, 1, 10)),
        ("500 species", (500, 20, 1)),
    ):
        describe(name, fresh(large_sets.families(*shape, scratch / name), scratch), scratch)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", default=["start", "stages", "scale", "shapes"])
    parser.add_argument("--revolutionhtl", metavar="PYTHON")
    arguments = parser.parse_args()
    parts: dict[str, Callable[[Path], None]] = {
        "start": partial(start, arguments.data),
        "stages": partial(stages, arguments.data),
        "scale": partial(scale, arguments.data, peer=arguments.revolutionhtl),
        "large": partial(large, arguments.data),
        "shapes": shapes,
    }
    with tempfile.TemporaryDirectory() as cache:
        if arguments.parts[0] == "start":  # It measures compiling.
            os.environ["NUMBA_CACHE_DIR"] = cache
        for part in arguments.parts:
            with tempfile.TemporaryDirectory() as temporary:
                parts[part](Path(temporary))
