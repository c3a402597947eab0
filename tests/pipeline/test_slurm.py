"""Runs on a real one-node Slurm."""

import os
import shutil
import subprocess
import sys

import pytest
from helpers import INPUT, ORTHOMEND, ROOT, RUN_EXAMPLE, contents, process, steps

# Cancels the estimate job once it has begun.
CANCELLING = """
"$@" & run=$!
until [ -e logs/estimate.0.log ]; do kill -0 $run || exit 1; sleep 0.02; done
scancel --me
wait $run
"""
# Kills the command outright once its job for the step $1 has begun, and waits for an empty queue.
KILLING = """
step=$1; shift
"$@" & run=$!
until [ -e "logs/$step.0.log" ]; do kill -0 $run || exit 1; sleep 0.02; done
kill -9 $run
while [ -n "$(squeue -h)" ]; do sleep 0.2; done
"""
TWO_CLUSTERS = """
import os, signal, subprocess, sys, time
from pathlib import Path
from orthomend.pipeline.slurm import GONE, Tracker

def say(*command):
    return subprocess.check_output(command, text=True).strip()

def submit(command, name="ours"):
    return say("sbatch", "--parsable", "-M", "other", "-J", name, "--wrap", command)

def wait_for(expected):
    for _ in range(600):
        if (states := tracker.states(list(expected))) == expected:
            return
        time.sleep(0.2)
    sys.exit(f"{states} never became {expected}")

os.environ["SQUEUE_PARTITION"] = "a-filter-of-the-user"
tracker, generic = Tracker("ours"), sys.argv[1]
jobs = [submit("true"), submit("false"), submit("sleep 300"), submit("sleep 300", "theirs")]
assert jobs == ["1;other", "2;other", "3;other", "4;other"]
wait_for({"1": "COMPLETED", "2": "FAILED", "3": "RUNNING", "99": GONE})
assert say(f"{generic}/status.sh", "3;other") == "running"
tracker.cancel()
wait_for({"3": "CANCELLED"})
assert say(f"{generic}/status.sh", "4;other") == "running"
say(f"{generic}/cancel.sh", "4;other")
tracker = Tracker("theirs")
wait_for({"4": "CANCELLED"})

submit("sleep 5", "theirs")
wait_for({"5": "RUNNING"})
controller = Path(os.environ["SLURM_CONF"]).parents[1] / "other/slurmctld.pid"
os.kill(int(controller.read_text()), signal.SIGKILL)
assert tracker.states(["5"]) == {}, "a silent cluster has not lost its jobs"
print("all followed")
"""


def slurm(*options, needs=()):
    programs = ("sbatch", "slurmctld", "munged", "ip", "unshare", *needs)
    apart = ["unshare", "--net", "--pid", "--mount-proc", "--kill-child", "true"]
    if not all(map(shutil.which, programs)) or subprocess.run(apart).returncode:
        pytest.skip(f"needs root and {', '.join(programs)}")
    return ["timeout", "-k", "10", "500", ROOT / "scripts/local_slurm.sh", *options]


def test_the_fast_search_where_every_job_vanishes_and_one_is_cancelled(tmp_path):
    """There are no accounts, and the queue drops a job as it ends."""
    start, out = [*slurm(needs=["diamond"]), "sh", "-c", CANCELLING, "sh"], tmp_path / "out"
    squeue = tmp_path / "squeue"
    squeue.write_text(f'#!/bin/sh\nexec {shutil.which("squeue")} "$@" --states=PD,R,CG\n')
    squeue.chmod(0o755)
    out.mkdir()
    command = [*ORTHOMEND, "run", "--proteomes", INPUT["proteomes"], "--out", "."]
    command += ["--profile", "slurm", "--", "--latency-wait", "2"]
    command += ["--slurm-init-seconds-before-status-checks", "1"]
    path = f"{tmp_path}{os.pathsep}{os.environ['PATH']}"
    process([*start, *command], cwd=out, env=os.environ | {"PATH": path})
    log = (out / "logs/snakemake.log").read_text()
    assert log.count("is in no queue and no account") == 1
    assert all(f"slurm_logs/rule_{step}/" in log for step in ("cluster", "compare", "ingest"))
    assert contents(out) == contents(steps(tmp_path / "local", proteomes=INPUT["proteomes"]))


def test_an_addition_that_is_killed_goes_on(tmp_path):
    """Jobs are slow to start, so the steps between the kill and the last ones run here."""
    start, out = slurm(needs=["diamond"]), tmp_path / "out"
    old = steps(tmp_path / "old", exclude=["S02", "S05"], replicates=12, **INPUT)
    new = {"add_to": old, "proteomes": INPUT["proteomes"] / "S05.faa"}
    out.mkdir()
    command = [*ORTHOMEND, "add", old, "--proteomes", new["proteomes"], "--out", "."]
    command += ["--shards", "1", "--profile", "slurm", "--"]
    command += ["--slurm-init-seconds-before-status-checks", "1"]
    process([*start, "sh", "-c", KILLING, "sh", "seek", *command], cwd=out)
    [stamp] = out.glob("work/anchor/0/*.done")
    stamped = stamp.stat().st_mtime_ns
    assert not (out / "run.json").exists()
    steps(out, before="resolve", shards=1, aligner="diamond", **new)
    assert "Orthogroups in changes.tsv" in process([*start, *command], cwd=out)
    assert (out / "logs/snakemake.log").read_text().count("submitted with SLURM") == 1
    assert stamp.stat().st_mtime_ns == stamped
    assert contents(out) == contents(steps(tmp_path / "local", **new))


def test_the_generic_profile_with_a_cancelled_job(tmp_path, example):
    command = [*RUN_EXAMPLE, "--out", ".", "--profile", "cluster-generic", "--"]
    command += ["--seconds-between-status-checks", "1"]
    script = f"{CANCELLING.rstrip()} && squeue -h -t all -o 'job %T'"
    said = process([*slurm(), "sh", "-c", script, "sh", *command], cwd=tmp_path)
    assert said.count("job CANCELLED") == 1 and said.count("job COMPLETED") >= 7
    assert contents(tmp_path) == contents(example)


def test_jobs_on_another_cluster_are_followed_and_cancelled(tmp_path):
    start = slurm("--accounting", "--forgetful", needs=["slurmdbd", "mariadbd"])
    command = [sys.executable, "-c", TWO_CLUSTERS, ROOT / "workflow/profiles/cluster-generic"]
    assert "all followed" in process([*start, *command], cwd=tmp_path)
