"""The command, through Snakemake."""

import os
import re
import resource
import shutil
import sys

import numpy as np
import pytest
from helpers import (
    INPUT,
    ORTHOMEND,
    ROOT,
    RUN_EXAMPLE,
    assert_consistent,
    call,
    contents,
    example_hits,
    process,
    run_record,
    steps,
    study,
    write_rows,
)

from orthomend.base.balance import balance
from orthomend.pipeline.steps import STAGE_OF

SNAKEMAKE = [sys.executable, "-m", "snakemake"]


def stamps(out):
    return {path.parts[-3]: path.stat().st_mtime_ns for path in out.glob("work/*/0/*.done")}


def test_odd_paths_other_cores_hash_seed_and_processor(tmp_path, example):
    folder = tmp_path / 'it\'s "{odd}" $HOME `é`'
    shutil.copytree(ROOT / "example", folder)
    command = [*ORTHOMEND, "run", "--hits", "hits", "--proteomes", "proteomes", "--out", "{x} out"]
    environment = os.environ | {"PYTHONHASHSEED": "7", "PATH": os.defpath}
    # As on a cluster's older nodes, where numpy has other code for its functions.
    newer = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    environment["NPY_DISABLE_CPU_FEATURES"] = " ".join(newer)
    said = process([*command, "--cores", "2", "--shards", "2"], cwd=folder, env=environment)
    assert "Editing to cographs" in said and str(folder) in said and "localrule" not in said
    assert contents(folder / "{x} out") == contents(example)
    run = run_record(folder / "{x} out")
    assert (
        len(run["inputs"]) == 7
        and run["timings"]["estimate"] > 0
        and "snakemake" in run["versions"]
    )


def test_only_what_changed_is_repeated(tmp_path):
    out, command = tmp_path / "out", [*RUN_EXAMPLE, "--out", tmp_path / "out"]

    def repeated(*options):
        before = stamps(out)
        process([*command, *options])
        return {step for step, time in stamps(out).items() if time != before.get(step)}

    assert len(repeated("--cores", "2")) == 12
    assert repeated("--cores", "1") == set()
    deleted = [out / "orthologs.orthoxml", next(out.glob("evidence/*"))]
    for path in deleted:
        path.unlink()
    assert repeated() == {"export"} and all(path.exists() for path in deleted)
    shutil.rmtree(out / ".snakemake")
    assert repeated("--method", "greedy") == {"edit", "resolve", "history", "export"}
    before, call_in_log = stamps(out), (out / "logs/edit.0.log").read_text().splitlines()[0]
    process(call_in_log, shell=True, cwd=out)
    assert {step for step, time in stamps(out).items() if time != before[step]} == {"edit"}


def test_a_removed_input_leaves_no_trace(tmp_path):
    shutil.copytree(INPUT["proteomes"], tmp_path / "proteomes")
    rows, inputs = example_hits(), {key: tmp_path / key for key in INPUT}
    for name, gone in (("kept", False), ("gone", True)):
        write_rows(tmp_path / "hits" / name, [r for r in rows if ("S06" in r[0] + r[1]) == gone])
    out = steps(tmp_path / "out", **inputs, shards=3, tree_files=True)
    (tmp_path / "hits/gone").unlink()
    (tmp_path / "proteomes/S06.faa").unlink()
    assert contents(steps(out, **inputs)) == contents(steps(tmp_path / "fresh", **inputs))
    assert not any(
        b"S06" in path.read_bytes() for path in [out / "run.json", *out.glob("evidence/*.arrow")]
    )


def test_bad_input_is_named_on_the_terminal(tmp_path):
    rows = example_hits()
    rows[41].pop()
    hits, out = write_rows(tmp_path / "hits.tsv", rows), tmp_path / "out"
    said = process(
        [*ORTHOMEND, "run", "--hits", hits, "--proteomes", INPUT["proteomes"], "--out", out], 1
    )
    assert f"{hits}, line 42: this row has 11 fields" in said and "Traceback" not in said
    assert not contents(out) and not (out / "run.json").exists()


@pytest.mark.parametrize(
    "arguments",
    [
        "--out x",
        "--hits h --proteomes p",
        "--out x --hits h --graph g",
        "--out x --hits a b",
        "--cores x",
    ],
)
def test_bad_usage(capsys, arguments):
    assert call(capsys, "run", *arguments.split())[0] == 2


def test_500_species_with_few_open_files(tmp_path):
    ids = [f"g{i}" for i in range(500)]
    scores = {
        (a, b): 150 - j
        for i, a in enumerate(ids)
        for j, b in enumerate(ids[i + 1 : i // 25 * 25 + 25])
    }
    inputs = study(tmp_path, {f"S{name}": [name] for name in ids}, scores)
    command = [
        *ORTHOMEND,
        "run",
        "--hits",
        inputs["hits"],
        "--proteomes",
        inputs["proteomes"],
        "--out",
        tmp_path / "out",
    ]
    process(command, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256)))
    assert len(list(tmp_path.glob("out/work/*/*/*.done"))) == 12
    assert run_record(tmp_path / "out")["counts"]["genes_in_families"] > 450
    assert_consistent(tmp_path / "out")


def test_a_giant_keeps_its_shard_to_itself():
    shards = balance([1] * 30 + [100], 4)
    assert sorted(map(shards.count, range(4))) == [1, 10, 10, 10]


def test_snakemake_at_the_root(tmp_path, example):
    for name in ("Snakefile", "workflow", "config", "envs", "example"):
        (shutil.copy if name == "Snakefile" else shutil.copytree)(ROOT / name, tmp_path / name)
    process([*SNAKEMAKE, "--lint"], cwd=tmp_path)
    process([*SNAKEMAKE, "-c2"], cwd=tmp_path)
    assert contents(tmp_path / "results") == contents(example)
    assert "Nothing to be done" in process([*SNAKEMAKE, "-c2"], cwd=tmp_path)
    (tmp_path / "results/orthologs.orthoxml").unlink()
    next(tmp_path.glob("results/work/edit/0/*.npy")).unlink()
    said = process([*SNAKEMAKE, "-c2"], cwd=tmp_path)
    assert "rule edit" in said and "rule estimate" not in said
    assert contents(tmp_path / "results") == contents(example)


@pytest.mark.parametrize("extra", [[], ["--", "--sdm", "conda"]])
def test_the_wait_for_conda_is_announced(tmp_path, capsys, monkeypatch, extra):
    monkeypatch.setattr("orthomend.cli.run.run_workflow", lambda *_: None)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    code, said = call(capsys, "run", "--proteomes", INPUT["proteomes"], "--out", tmp_path, *extra)
    assert code == 0
    assert ("conda builds" in said) == bool(extra)


def test_the_conda_environments_hold_what_the_steps_import():
    searches = {"search", "compare"}
    for environment, names in (("search", searches), ("orthomend", set(STAGE_OF) - searches)):
        listed = set(re.findall(r"- (\w+)", (ROOT / "envs" / f"{environment}.yaml").read_text()))
        others = {
            "yaml",
            "jsonschema",
            "networkx",
            "pandas",
            "rich",
            "snakemake",
            "ete3",
            "numba",
            "scipy",
            "jinja2",
            "pyarrow",
            "numpy",
            "click",
        } - listed
        modules = "".join(f", orthomend.{STAGE_OF[name].STEPS[name][0]}" for name in names)
        code = f"import sys; sys.modules.update(dict.fromkeys({others}))\n"
        code += f"import orthomend.cli.step{modules}; print('ok')"
        assert process([sys.executable, "-c", code]) == "ok\n"
