"""Which steps a run has, and what each depends on.

Each job leaves a stamp named after a digest of its code, its settings, its input files and the
digests of the steps before it. The stamps are what Snakemake sees, so a change repeats exactly the
steps whose digest it alters, and no path or name of the user's becomes a wildcard pattern.
"""

import hashlib
import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from orthomend.base.settings import Settings
from orthomend.formats.text import unpacked_size

_CHANGE_NO_RESULT = ("out", "cores", "profile", "verbose")
_MOST_JOBS = 200  # for each step, unless shards are set
_LEAST_MB, _MOST_MB = 8, 350  # of hit tables in a shard


@dataclass(frozen=True)
class Step:
    """``settings`` are the config keys that the step's jobs may read."""

    name: str
    jobs: int
    after: tuple[str, ...]
    settings: dict[str, Any]
    digest: str

    def stamp(self, shard: int | str) -> str:
        """Return the path of a job's stamp within the results folder."""
        return f"work/{self.name}/{shard}/{self.digest}.done"


@dataclass
class Plan:
    """The steps in order, and the sizes that they follow from. ``make_plan`` fills it in."""

    settings: Settings
    files: dict[str, list[Path]]  # the input files of each config key
    code_of: Callable[[str, Mapping[str, Any]], str]  # a digest, from a step's name and settings
    species: int = 0
    proteome_mb: float = 0
    hits_mb: float = 0
    searches: int = 0  # the number of search jobs
    shards: int = 1
    steps: dict[str, Step] = field(default_factory=dict)
    from_earlier: set[str] = field(default_factory=set)  # the steps that read the study ``add_to``
    leader: dict[str, str] = field(default_factory=dict)  # the step whose job does another first
    why_whole: str = ""  # why that study's hits and calls are not used

    def shards_on(self, cores: int) -> int:
        """Adding to a small study is so little work that further jobs would mostly start up."""
        small = "ingest" in self.from_earlier and self.hits_mb <= _MOST_MB
        return 1 if small else shards_for(self.hits_mb, cores)

    def megabytes(self, key: str) -> float:
        return sum(map(unpacked_size, self.files.get(key, []))) / 1e6

    def share(self, name: str) -> float:
        """Return the megabytes of hits that fall to each job of a step."""
        return self.hits_mb / (self.steps[name].jobs if name in self.steps else 1)

    def usual_needs(self, name: str, held: float = 0) -> tuple[float, float]:
        """Return the megabytes and minutes for a job that holds the genes and ``held`` MB more."""
        genes = 3 * self.proteome_mb or self.hits_mb / 10
        return 1000 + genes + held, 15 + (self.share(name) + genes) / 200

    def add(self, name: str, jobs: int, after: str, keys: str) -> None:
        """Add a step. It waits for those of ``after`` that this run has, and reads ``keys``."""
        given = vars(self.settings) | {"shards": self.shards}
        values = {
            key: given[key] for key in keys.split() + ["add_to"] * (name in self.from_earlier)
        }
        before = tuple(step for step in after.split() if step in self.steps)
        files = [file for key in values for file in self.files.get(key, [])]
        facts = [
            [self.code_of(name, values), name, jobs, *(self.steps[step].digest for step in before)],
            {key: value for key, value in values.items() if key not in _CHANGE_NO_RESULT},
            [(str(file), (stat := file.stat()).st_size, stat.st_mtime_ns) for file in files],
        ]
        digest = hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]
        self.steps[name] = Step(name, jobs, before, values, digest)


def shards_for(megabytes: float, cores: int) -> int:
    """Use all cores unless the shards would be tiny, and more where memory asks for it."""
    rounds = max(math.ceil(megabytes / _MOST_MB / cores), 1)
    return max(min(rounds * cores, math.ceil(megabytes / _LEAST_MB), _MOST_JOBS), 1)
