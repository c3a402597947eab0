"""Kills, rivals and full disks."""

import os
import resource
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from helpers import INPUT, ORTHOMEND, RUN_EXAMPLE, call, contents, process, steps

from orthomend.export import publishing
from orthomend.pipeline.failures import failure
from orthomend.pipeline.folder import claimed

ARGUMENTS = RUN_EXAMPLE[3:]


def started(out, until):
    """Start a run, and return it and all its processes once a file exists."""
    run = subprocess.Popen([*RUN_EXAMPLE, "--out", out, "--shards", "2"], stdout=subprocess.DEVNULL)
    while not (out / until).exists():
        assert run.poll() is None
        time.sleep(0.005)
    return run, psutil.Process(run.pid).children(recursive=True)


def started_at(out, step):
    """The same for a run that is at a step. The earlier ones are done here, which is quicker."""
    with claimed(out):
        steps(out, before=step, shards=2, **INPUT)
    return started(out, f"logs/{step}.0.log")


def assert_gone(processes):
    def alive(child):
        with suppress(psutil.NoSuchProcess):
            return child.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + 20
    while any(map(alive, processes)):
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("everything", [False, True])
def test_sigkill_at_many_moments_then_the_same_command(tmp_path, example, everything):
    for step in (
        ("genes.0", "score.1", "estimate.0", "export.0") if everything else ("ingest.0", "edit.1")
    ):
        run, children = started(tmp_path, f"logs/{step}.log")
        run.kill()
        for child in children if everything else ():
            with suppress(psutil.NoSuchProcess):
                child.kill()
        run.wait()
        assert_gone(children)
    finished = {path: path.stat().st_mtime_ns for path in tmp_path.glob("work/ingest/*/*.done")}
    process([*RUN_EXAMPLE, "--out", tmp_path, "--shards", "2"])
    assert contents(tmp_path) == contents(example)
    assert len(finished) == 2 and finished == {path: path.stat().st_mtime_ns for path in finished}


def test_ctrl_c(tmp_path):
    run, children = started_at(tmp_path, "estimate")
    run.send_signal(signal.SIGINT)
    assert run.wait() == 130
    assert_gone(children)
    assert not contents(tmp_path)


def test_a_folder_in_use_is_refused_and_unharmed(capsys, tmp_path, example):
    run, _ = started_at(tmp_path, "resolve")
    code, said = call(capsys, *ARGUMENTS, "--out", tmp_path, "--method", "greedy")
    assert code == 1 and "in use" in said
    assert run.wait() == 0 and contents(tmp_path) == contents(example)


@pytest.mark.parametrize("name", ["genes.tsv", "work/thesis.txt", "run.json", "evidence/x"])
def test_files_of_others_under_our_names_are_refused(capsys, tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    code, said = call(capsys, *ARGUMENTS, "--out", tmp_path)
    assert code == 1 and "another folder" in said
    assert [p for p in tmp_path.rglob("*") if p.is_file()] == [tmp_path / name]


def test_other_files_of_others_stay(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with claimed(tmp_path):
        steps(tmp_path, **INPUT)
        steps(tmp_path, **INPUT, seed=1)
    assert (tmp_path / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("limit", [200_000, 2000])
def test_a_write_that_fails(tmp_path, limit):
    def limited():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    said = process([*RUN_EXAMPLE, "--out", tmp_path], 1, preexec_fn=limited)
    assert "space" in said and "Traceback" not in said and not contents(tmp_path)


def with_small_disk(folder, size, script, *command):
    """Run a shell script, in which $0 is a folder with a disk of its own."""
    if not shutil.which("unshare") or subprocess.run(["unshare", "-m", "true"]).returncode:
        pytest.skip("cannot make a small disk")
    script = f'mount -t tmpfs -o size={size} none "$0" || exit 77; {script}'
    done = subprocess.run(
        ["unshare", "-m", "sh", "-c", script, folder, *command], capture_output=True, text=True
    )
    if done.returncode == 77:
        pytest.skip("cannot make a small disk")
    return done


@pytest.mark.parametrize("size", ["16k", "700k", "1700k"])
def test_a_full_disk(tmp_path, size):
    script = '"$@" --out "$0"; code=$?; ls "$0"; exit $code'
    done = with_small_disk(tmp_path, size, script, *RUN_EXAMPLE)
    assert done.returncode == 1 and "space" in done.stderr and "Traceback" not in done.stderr
    assert f"Error: {tmp_path}" in done.stderr and done.stdout.split() == ["logs", "work"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_log_that_cannot_be_written_is_named(tmp_path):
    command = [*ORTHOMEND, "step", "genes", "--settings", "{}", "--stamp", "x", "--out", tmp_path]
    said = subprocess.run([*command, "--log", "/dev/full"], capture_output=True, text=True)
    assert said.returncode and "/dev/full: No space left" in said.stderr


def test_a_full_home_is_passed_over(tmp_path):
    (home := tmp_path / "home").mkdir()
    script = 'mkdir -p "$0/.cache/orthomend"; cat /dev/zero >"$0/thesis"; '
    script += 'unset NUMBA_CACHE_DIR XDG_CACHE_HOME; HOME=$0 "$@"'
    command = [*RUN_EXAMPLE, "--out", tmp_path / "out"]
    command += ["--max-group-size", "5", "--", "--until", "group"]  # Splitting takes one kernel.
    done = with_small_disk(home, "64k", script, *command)
    assert done.returncode == 0, done.stderr
    assert list(tmp_path.glob("out/work/group/0/*.done"))
    assert list(tmp_path.glob("out/work/cache/orthomend/**/*.nbc"))


def test_the_path_that_failed_is_named(tmp_path):
    said = "OSError: [Errno 122] Disk quota exceeded: '/home/me/.conda/x'"
    assert str(failure(tmp_path, [], said, 0)).startswith("/home/me/.conda/x: Disk quota exceeded")
    unnamed = str(failure(tmp_path, [], "OSError: [Errno 28] No space left on device", 0))
    assert "$TMPDIR" in unnamed and not unnamed.startswith(f"{tmp_path}: ")


def test_nothing_takes_its_final_name_before_it_is_on_the_disk(tmp_path, monkeypatch):
    synced, renamed, rename = set(), [], os.rename

    def state(stat):
        return stat.st_ino, stat.st_size, stat.st_mtime_ns

    def checked(source, target):
        for path in filter(Path.is_file, [Path(source), *Path(source).rglob("*")]):
            assert state(path.stat()) in synced, path
            renamed.append(path.suffix)
        rename(source, target)

    monkeypatch.setattr(os, "fsync", lambda handle: synced.add(state(os.fstat(handle))))
    monkeypatch.setattr(os, "rename", checked)
    steps(tmp_path, **INPUT, tree_files=True)
    assert {".done", ".npy", ".tsv", ".nwk"} <= set(renamed)


def test_an_unwritable_folder(capsys, tmp_path):
    (tmp_path / "file").touch()
    code, said = call(capsys, *ARGUMENTS, "--out", tmp_path / "file" / "out")
    assert code == 1 and str(tmp_path / "file") in said and "permissions" in said


@pytest.mark.parametrize("moves", [0, 5, 17])
def test_an_interrupted_publication_mixes_no_runs(tmp_path, monkeypatch, moves):
    old = contents(steps(tmp_path, **INPUT, estimator="best-hit"))
    rename, left = Path.rename, iter(range(moves))

    def failing(path, target):
        if Path(target).parent == tmp_path and next(left, None) is None:
            raise OSError("no space")
        return rename(path, target)

    monkeypatch.setattr(publishing.Path, "rename", failing)
    with pytest.raises(OSError, match="no space"):
        steps(tmp_path, **INPUT)
    partial = contents(tmp_path)
    assert not (tmp_path / "run.json").exists()
    monkeypatch.undo()
    assert partial.items() <= contents(steps(tmp_path, **INPUT)).items() != old.items()
