"""Showing how far a run is."""

import sys
import time
from pathlib import Path
from typing import Self

import click

from orthomend.pipeline.forecast import Clock, duration, forecast
from orthomend.pipeline.plan import Plan, Step
from orthomend.pipeline.steps import stage_of

_HEARTBEAT = 10  # seconds between lines on a long step, where there is no terminal to redraw


class Progress:
    """A line for each finished step, and between them a line on the one at hand."""

    def __init__(self, plan: Plan, out: Path, animated: bool) -> None:
        self._plan = plan
        self._out = out
        self._detail = ""
        self._job_seconds: dict[str, float] = {}
        self._clock: Clock | None = None
        self._start = self._spoke = time.monotonic()
        self.left = [step for step in plan.steps.values() if self._done(step) < step.jobs]
        self._total, self._status = len(self.left), None
        if animated and sys.stderr.isatty():
            from rich.console import Console

            self._status = Console(stderr=True).status("Starting")

    def _done(self, step: Step) -> int:
        return sum((self._out / step.stamp(shard)).exists() for shard in range(step.jobs))

    def _line(self, text: str) -> None:
        self._spoke = time.monotonic()
        number = self._total - len(self.left) + 1
        self._print(f"[{number}/{self._total}] {self._spoke - self._start:5.0f} s  {text}")

    def _print(self, line: str) -> None:
        if self._status:
            self._status.console.print(line, markup=False, highlight=False)
        else:
            click.echo(line, err=True)

    def update(self, detail: str) -> None:
        """Raises an ``InputError`` once it is clear that the disk cannot hold the run."""
        self._show(detail)
        if self.left and not self._clock and (needs := forecast(self._plan, self._out)):
            self._job_seconds = needs.job_seconds
            cores = self._plan.settings.cores or 1
            self._clock = Clock(self._work(self.left), cores, time.monotonic())
            self._print(str(needs))
            needs.require_room(self._out)

    def _work(self, steps: list[Step]) -> float:
        return sum((step.jobs - self._done(step)) * self._job_seconds[step.name] for step in steps)

    def _time_left(self) -> str:
        if not self._clock:
            return ""
        left = self._clock.left(self._work(self.left), self._work(self.left[1:]), time.monotonic())
        return f"; about {duration(max(left, 2))} left in all"

    def _show(self, detail: str) -> None:
        self._detail = detail or self._detail
        while self.left:
            step = self.left[0]
            title, done = stage_of(step.name, step.settings).STEPS[step.name][1], self._done(step)
            if done < step.jobs:
                text = f"{title}: {done} of {step.jobs} jobs done"
                text += f"; {self._detail}" if self._detail else ""
                text += self._time_left()
                if self._status:
                    self._status.update(text)
                elif time.monotonic() > self._spoke + _HEARTBEAT:
                    self._line(text)
                return
            self._line(f"{title}: done")
            self.left, self._detail = self.left[1:], ""

    def __enter__(self) -> Self:
        if self._status:
            self._status.start()
        return self

    def __exit__(self, *failure: object) -> None:
        if self._status:
            self._status.stop()
