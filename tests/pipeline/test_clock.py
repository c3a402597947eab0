"""The time left that the progress lines give."""

import pytest
from helpers import INPUT, steps

from orthomend.cli import progress
from orthomend.pipeline.config import make_settings
from orthomend.pipeline.forecast import Clock
from orthomend.pipeline.planning import make_plan


@pytest.mark.parametrize("pace", [0.1, 0.5, 3])
def test_the_clock_learns_the_pace_of_the_machine(pace):
    """Ten steps are foretold at 100 CPU seconds each, and take ``pace`` times that."""
    clock = Clock(1000, 2, 0)
    assert clock.left(1000, 900, 0) == 500
    for done in range(2, 10):
        for within in (0, 50):
            left = clock.left(1000 - 100 * done, 900 - 100 * done, (100 * done + within) * pace)
            assert left == pytest.approx((1000 - 100 * done - within) * pace, rel=0.4)


def test_a_step_that_overruns_never_leaves_no_time():
    assert Clock(10, 1, 0).left(10, 0, 1000) > 100


def test_a_long_steps_line_has_the_time_left(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(progress, "_HEARTBEAT", -1)
    steps(tmp_path, before="ingest", **INPUT)
    plan = make_plan(make_settings({key: str(path) for key, path in INPUT.items()}))
    lines = progress.Progress(plan, tmp_path, animated=False)
    lines.update("")
    lines.update("")
    assert capsys.readouterr().err.endswith(" seconds left in all\n")
