"""No work outlives the code that did it, and no stamp the files that it stands for."""

import shutil
import sys

import grimp
import pytest
from helpers import INPUT, contents, process, steps

from orthomend.base.code_digest import PACKAGE, Code
from orthomend.pipeline.config import make_settings
from orthomend.pipeline.planning import make_plan
from orthomend.pipeline.stamps import withdraw_stamps
from orthomend.pipeline.steps import module_of

PROTEOMES = {"proteomes": str(INPUT["proteomes"])}
ALL_FILES = {key: str(path) for key, path in INPUT.items()} | {
    "tree_files": True,
    "orthogroup_fasta": True,
}


@pytest.fixture
def package(tmp_path):
    """A copy of the code, elsewhere and with other times, as an install makes it."""
    ignore = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(PACKAGE, tmp_path / "site", ignore=ignore, copy_function=shutil.copy)


def digests(package, monkeypatch):
    monkeypatch.setattr("orthomend.pipeline.planning._CODE", Code(package))
    return {step.name: step.digest for step in make_plan(make_settings(PROTEOMES)).steps.values()}


def test_each_module_has_the_imports_that_a_parser_finds():
    graph = grimp.build_graph("orthomend", cache_dir=None)
    for module in graph.find_modules_directly_imported_by("orthomend"):
        graph.remove_import(importer="orthomend", imported=module)  # only for type checkers
    code = Code()
    for module in graph.modules:
        parsed = graph.find_upstream_modules(module) | {module}
        found = code.closure(module)
        assert parsed <= found
        assert all(graph.find_children(extra) for extra in found - parsed), "only their packages"


def test_changed_code_repeats_its_step_and_the_later_ones(package, monkeypatch):
    before = digests(PACKAGE, monkeypatch)
    (package / "_bundle").mkdir(exist_ok=True)
    (package / "_bundle/Snakefile").touch()
    assert digests(package, monkeypatch) == before

    def repeated(path):
        source = path.read_bytes()
        path.write_bytes(source + b"\n")
        after = digests(package, monkeypatch)
        path.write_bytes(source)
        return [name for name in before if after[name] != before[name]]

    names = list(before)
    for name in ("cluster", "edit", "export"):
        module = package.joinpath(*module_of(name, {}).split(".")[1:]).with_suffix(".py")
        assert repeated(module) == names[names.index(name) :]
    for constants in package.glob("phylo/constants.py"):
        assert "estimate" in repeated(constants) and "compare" not in repeated(constants)
    assert repeated(next(package.rglob("report.css")))[-1] == "export"
    assert "estimate" not in repeated(next(package.rglob("report.css")))
    assert "compare" not in repeated(package / "__init__.py"), "a version number is not code"
    assert repeated(package / "cli/explain.py") == []


def test_a_plan_imports_no_numba():
    code = f"""
import sys
from orthomend.pipeline.rules import Rules
Rules({PROTEOMES}, [])
print("numba" in sys.modules)
"""
    assert process([sys.executable, "-c", code]) == "False\n"


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return steps(tmp_path_factory.mktemp("whole"), **ALL_FILES)


def due(out):
    planned = make_plan(make_settings(ALL_FILES)).steps.values()
    withdraw_stamps(planned, out)
    return [step.name for step in planned if not (out / step.stamp(0)).exists()]


def results(out):
    found = (path.relative_to(out) for path in out.rglob("*") if path.is_file())
    return sorted(path for path in found if path.parts[0] != "work")


def test_the_loss_of_any_result_is_noticed(tmp_path, whole):
    out = shutil.copytree(whole, tmp_path / "out")
    (out / "notes.txt").write_text("mine")
    assert due(out) == []
    stamp = next(out.glob("work/export/0/*.done"))
    listed = stamp.read_bytes()
    kinds = {path.parent if path.parent.name else path: path for path in results(whole)}
    assert {"evidence", "tree_files", "orthogroup_fasta"} < set(map(str, kinds))
    for name in {*kinds, *kinds.values()}:
        (out / name).rename(tmp_path / "aside")
        assert due(out) == ["export"], name
        (tmp_path / "aside").rename(out / name)
        stamp.write_bytes(listed)


def test_results_are_remade_when_their_sources_are_gone_too(tmp_path, whole):
    out = shutil.copytree(whole, tmp_path / "out")
    shutil.rmtree(out / "evidence")
    next(out.glob("work/edit/0/*.npy")).unlink()
    repeated = due(out)
    assert repeated[0] == "edit" and repeated[-1] == "export"
    assert results(steps(out, **ALL_FILES)) == results(whole)
    assert contents(out) == contents(whole) and due(out) == []
