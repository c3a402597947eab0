"""What the Snakemake rules ask of a plan: files, commands and resources."""

import hashlib
import json
import math
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from enum import Enum
from pathlib import Path
from typing import Any

from orthomend.base.errors import InputError, describe
from orthomend.pipeline.config import make_settings
from orthomend.pipeline.plan import Plan, Step
from orthomend.pipeline.planning import code_of, make_plan
from orthomend.pipeline.stamps import withdraw_stamps
from orthomend.pipeline.steps import stage_of
from orthomend.pipeline.upstream import Upstream
from orthomend.store.layout import ALWAYS_WRITTEN, PAIR_TABLES, XENOLOGS

_ENTRY = Path(__file__).parents[1] / "__main__.py"
_TINY_MB = 200  # Steps that only list genes or join files run in place, up to this much input.


class Rules:
    """A step that the plan lacks has files too, but no other rule asks for them."""

    def __init__(self, config: Mapping[str, Any], deployment: Iterable[Enum]) -> None:
        try:
            self._settings = make_settings(config)
            self._plan = self._first_plan()
            if set("{}") & set(self._settings.out):
                remedy = "Choose another, or use `orthomend run`, which takes any name."
                raise InputError("Snakemake reads braces in `out` as wildcards", remedy)
        except (InputError, OSError) as error:
            sys.exit(f"Error: {describe(error)}")
        conda = any(method.name == "CONDA" for method in deployment)
        self._python = "python" if conda else sys.executable
        self._out = Path(self._settings.out)
        names = (*ALWAYS_WRITTEN, *(*PAIR_TABLES, XENOLOGS) * self._settings.pair_tables)
        self.results = [str(self._out / name) for name in names]
        self.few_genes = bool(self._plan and self._plan.proteome_mb < _TINY_MB)
        self.few_hits = bool(self._plan and self._plan.hits_mb < _TINY_MB)

    def _first_plan(self) -> Plan | None:
        return make_plan(self._settings)

    def _current_plan(self) -> Plan | None:
        return self._plan

    def _step(self, name: str) -> Step:
        plan = self._current_plan()
        return (plan and plan.steps.get(name)) or Step(name, 1, (), {}, "unused")

    def withdraw_stamps(self) -> None:
        """Have deleted files made again. This is for the main process, before any job starts."""
        if self._plan:
            withdraw_stamps(self._planned_steps(self._plan), self._out)

    def _planned_steps(self, plan: Plan) -> list[Step]:
        return list(plan.steps.values())

    def inputs(self, name: str) -> Any:
        before = [self._step(earlier) for earlier in self._step(name).after]
        if name == "export" and (plan := self._current_plan()):  # It reads what every job wrote.
            before = [step for step in plan.steps.values() if step.name != name]
        if (plan := self._current_plan()) and plan.leader.get(name) == name:
            before = [step for step in before if plan.leader[step.name] == step.name]
        return [str(self._out / step.stamp(n)) for step in before for n in range(step.jobs)]

    def stamp(self, name: str, shard: int | str = 0) -> str:
        return str(self._out / self._step(name).stamp(shard))

    def log(self, name: str, shard: int | str = 0) -> str:
        return str(self._out / "logs" / f"{name}.{shard}.log")

    def command(self, name: str) -> Callable[[Any], str]:
        """Return a function, because Snakemake would look for wildcards in a plain string."""

        def line(wildcards: Any) -> str:
            step, plan = self._step(name), self._current_plan()
            words = [self._python, "-P", str(_ENTRY), "step", name, "--stamp", step.digest]
            words += ["--out", str(self._out), "--searches", str(plan.searches if plan else 0)]
            for first in self._done_first(name):
                words += ["--first", first.name, first.digest, json.dumps(first.settings)]
            return shlex.join([*words, "--settings", json.dumps(step.settings)])

        return line

    def _done_first(self, name: str) -> list[Step]:
        """Return the steps that have no job of their own, but are done in this one's."""
        plan = self._current_plan()
        leaders = plan.leader.items() if plan else ()
        return [self._step(own) for own, leader in leaders if own != leader == name]

    def memory(self, name: str) -> Callable[[Any, int], int]:
        """Megabytes, doubled with each retry."""
        return lambda wildcards, attempt: math.ceil(self._needs(name)[0]) * 2 ** (attempt - 1)

    def runtime(self, name: str) -> Callable[[Any, int], int]:
        """Minutes, doubled with each retry."""
        return lambda wildcards, attempt: math.ceil(self._needs(name)[1]) * 2 ** (attempt - 1)

    def _needs(self, name: str) -> tuple[float, float]:
        plan = self._current_plan()
        if not plan:
            return 0, 0
        steps = [self._step(name), *self._done_first(name)]
        needs = [stage_of(step.name, step.settings).needs(plan, step.name) for step in steps]
        return max(memory for memory, _ in needs), sum(minutes for _, minutes in needs)


class ImportedRules(Rules):
    """The same within another workflow, whose rules may make our inputs.

    No digest is known while the rules are read, so it is a wildcard. The results have names without
    one, so the stamp of ``export`` is named after its code and the settings alone.
    """

    def __init__(self, config: Mapping[str, Any], workflow: Any, checkpoints: Any) -> None:
        super().__init__(config, workflow.deployment_settings.deployment_method)
        self.upstream = Upstream(self._settings, workflow, checkpoints)
        self._planned_for: int | None = None
        settings = json.dumps([code_of("export", {}), vars(self._settings)]).encode()
        self._last = Step("export", 1, (), {}, hashlib.sha256(settings).hexdigest()[:16])

    def _first_plan(self) -> Plan | None:
        with suppress(InputError, OSError):
            return make_plan(self._settings)
        return None

    def _current_plan(self) -> Plan | None:
        if (inputs := self.upstream.wait()) is None:
            return None
        if inputs != self._planned_for:
            try:  # New settings, because what is found in the folders is kept for each object.
                self._plan = make_plan(replace(self._settings))
                self._planned_for = inputs
            except (InputError, OSError) as error:
                from snakemake.exceptions import WorkflowError

                hint = "If rules make the input, list their output files in orthomend's config."
                raise WorkflowError(f"{describe(error)}\n{hint}") from None
        return self._plan

    def _step(self, name: str) -> Step:
        return self._as_stamped(super()._step(name))

    def _planned_steps(self, plan: Plan) -> list[Step]:
        return list(map(self._as_stamped, plan.steps.values()))

    def _as_stamped(self, step: Step) -> Step:
        return replace(step, digest=self._last.digest) if step.name == self._last.name else step

    def inputs(self, name: str) -> Any:
        def files(wildcards: Any) -> list[str]:
            made = self.upstream.made if name == self._last.name else []
            return [*Rules.inputs(self, name), *made, *([self.upstream.mark] if made else [])]

        return files

    def stamp(self, name: str, shard: int | str = 0) -> str:
        step = self._last if name == self._last.name else Step(name, 1, (), {}, "{digest}")
        return str(self._out / step.stamp(shard))

    def log(self, name: str, shard: int | str = 0) -> str:
        return super().log(name, shard if name == self._last.name else f"{shard}.{{digest}}")
