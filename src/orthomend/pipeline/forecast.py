"""What the rest of a run will need in time, memory and disk.

The rates were fitted to the runs in docs/speed.md. The fast search is foretold from its clusters,
because its cost follows the proteins' diversity; other runs from the genes and the tables' size.
"""

import math
import shutil
from dataclasses import dataclass
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.base.job import Notes
from orthomend.pipeline.plan import Plan

_ROW_BYTES, _HITS_IN_A_SPECIES = 70, 4  # of a table's row; for each gene
_PRESENT = 0.7  # the share of the species in which a gene has an ortholog
_SLOWNESS = {"mmseqs": 2, "blast": 20}  # beside DIAMOND
_JOB_SECONDS = 1.5
_TRUSTED = 20  # CPU seconds: the forecast weighs as much as this much finished work


@dataclass(frozen=True)
class Forecast:
    cpu_seconds: float
    job_seconds: dict[str, float]  # of CPU time, for one job of each step
    memory: float  # bytes, of the largest job
    disk: float  # bytes, with the pair tables
    pair_tables: float  # bytes

    def __str__(self) -> str:
        return (
            f"The remaining steps need about {duration(self.cpu_seconds)} of CPU time, "
            f"{_size(self.memory)} of memory for a job and {_size(self.disk)} of disk space."
        )

    def require_room(self, out: Path) -> None:
        free = shutil.disk_usage(out).free
        if self.disk <= free:
            return
        remedy = "Free some space, or choose another --out."
        if self.pair_tables:
            remedy = (
                "Add --no-pair-tables, which leaves out the files with a row per pair and needs "
                f"about {_size(self.disk - self.pair_tables)}. The trees hold the same pairs, and "
                "`orthomend export --format pairs` lists them. Or free some space. Finished steps "
                "are kept."
            )
        cause = f"the run needs about {_size(self.disk)} more, and this disk has {_size(free)} free"
        raise InputError(cause, remedy, out)


def forecast(plan: Plan, out: Path) -> Forecast | None:
    """Return the needs of the jobs that are not done, or None while it is too early to tell."""
    basis = plan.steps.get("cluster") or plan.steps["genes"]
    if not (out / basis.stamp(0)).exists():
        return None
    from orthomend.store.genes import load_genes

    catalogue = load_genes(out / "work" / "genes" / "0")
    genes, species = len(catalogue), len(catalogue.species_names)
    names = catalogue.ids.nbytes / genes - 4 + sum(map(len, catalogue.species_names)) / species
    residues, slowness = int(catalogue.lengths.sum()), _SLOWNESS.get(plan.settings.aligner, 1)
    hits, seconds = plan.hits_mb * 1e6 / _ROW_BYTES, {}
    if plan.searches:
        hits = _HITS_IN_A_SPECIES * genes * species
        seconds["search"] = slowness * (residues * species * 2.5e-6 + residues**2 * 2e-12)
    pairs = min(_PRESENT * genes * (species - 1) / 2, hits / (1 if plan.settings.graph else 4))
    scored, seconds["ingest"] = pairs, hits * 2e-6
    if extent := Notes.load(out / "work" / basis.name / "0").facts.get("extent"):
        pairs, scored = extent["ortholog_pairs"], extent["scored_pairs"]
        chosen, hits = extent["representative_residues"], 4 * scored
        seconds["compare"] = slowness * (chosen * 7e-6 + chosen**2 * 2e-13)
        seconds["ingest"] = extent["cells"] * 4e-10 + scored * 5e-5
    seconds |= {"score": hits * 1e-6, "estimate": scored * 2.5e-5, "resolve": genes * 2e-4}
    # hogs.tsv has a row for each gene and each level above it.
    levels = math.sqrt(species) * (40 + names)
    disk = {"search": 25 * hits, "ingest": 32 * hits, "score": 12 * hits, "estimate": 30 * scored}
    disk |= {"resolve": genes * (300 + 5 * names), "export": genes * (350 + 7 * names + levels)}
    left = {
        name: 1 - sum((out / step.stamp(job)).exists() for job in range(step.jobs)) / step.jobs
        for name, step in plan.steps.items()
    }
    # There are two large tables, which resolve writes in parts and export joins.
    tables = 2 * pairs * (2 * names + 20) * (left["resolve"] + left["export"])
    tables *= plan.settings.pair_tables
    seconds["export"] = tables * 3e-9
    each = {
        name: seconds.get(name, 0) / step.jobs + _JOB_SECONDS for name, step in plan.steps.items()
    }
    return Forecast(
        sum(share * each[name] * plan.steps[name].jobs for name, share in left.items()),
        each,
        (1.2e9 if left.get("search") or left.get("compare") else 4e8)
        + 700 * genes
        + 50 * species**2,
        sum(share * disk.get(name, 0) for name, share in left.items()) + tables,
        tables,
    )


class Clock:
    """Tells the time left. The foretold work is scaled by the pace of the jobs finished so far."""

    def __init__(self, work: float, cores: int, now: float) -> None:
        """``work`` is the CPU seconds that are foretold for the jobs that are not done."""
        self._first = work, now
        self._latest = work, now
        self._cores = cores

    def left(self, work: float, later: float, now: float) -> float:
        """Return seconds. ``later`` is the part of ``work`` that comes after the step at hand."""
        if work != self._latest[0]:
            self._latest = work, now
        spent = self._latest[1] - self._first[1]
        pace = (spent + _TRUSTED / self._cores) / (self._first[0] - work + _TRUSTED)
        running = now - self._latest[1]
        # A step that overruns is taken to need a quarter as long again.
        return later * pace + max((work - later) * pace - running, running / 4)


def _rounded(number: float) -> str:
    return f"{float(f'{number:.2g}'):,g}"


def duration(seconds: float) -> str:
    unit, length = next(
        (unit, length)
        for unit, length in (("hours", 3600), ("minutes", 60), ("seconds", 1))
        if seconds >= 2 * length or length == 1
    )
    return f"{_rounded(round(seconds / length))} {unit}"


def _size(size: float) -> str:
    power = min(max(int(math.log10(max(size, 1))) // 3, 1), 4)
    return f"{_rounded(size / 1000**power)} {'kMGT'[power - 1]}B"
