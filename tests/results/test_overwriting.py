"""An export replaces an earlier export, and no other file."""

import json
import shutil

import pytest
from helpers import INPUT, call, contents, steps

ONE_FILE = {
    "pairs": "export --format pairs --out",
    "qfo": "export --format qfo --out",
    "graphml": "export --format graphml --family F000002 --out",
    "recphyloxml": "export --format recphyloxml --family F000002 --out",
    "svg": "tree F000002 --svg",
    "history": "tree F000002 --history --svg",
}
MINE = [
    "notes\n",
    "S01_0001\tS01\n",
    '<?xml version="1.0"?>\n<graphml xmlns="x">\n<graph/></graphml>',
    '<svg xmlns="http://www.w3.org/2000/svg"/>',
]


def write(capsys, kind, results, path):
    command, *options = ONE_FILE[kind].split()
    return call(capsys, command, results, *options, path)


@pytest.fixture
def results(tmp_path, example):
    return shutil.copytree(example, tmp_path / "results", ignore=shutil.ignore_patterns("work"))


@pytest.mark.parametrize("kind", ONE_FILE)
def test_one_file(capsys, tmp_path, results, kind):
    path = results / "mine"
    path.touch()
    for _ in range(2):
        assert write(capsys, kind, results, path)[0] == 0 and path.stat().st_size
    for text in MINE:
        path.write_text(text)
        code, said = write(capsys, kind, results, path)
        assert code == 1 and "no export has made it" in said and path.read_text() == text

    (tmp_path / "link").symlink_to(results / "orthologs.tsv")
    (results / "hogs.tsv").unlink()
    before = contents(results)
    names = ["genes.tsv", "orthologs.tsv", "hogs.tsv", "evidence/../run.json", "../link", "work/x"]
    for own in [*(results / name for name in names), *sorted(results.glob("evidence/*"))[:1]]:
        code, said = write(capsys, kind, results, own)
        assert code == 1 and "a run's own file" in said, own
    assert contents(results) == before
    assert write(capsys, kind, results, tmp_path)[0] == 1


def test_another_run_and_the_input_are_safe(capsys, tmp_path, results, example):
    assert "own file" in write(capsys, "pairs", example, results / "orthologs.tsv")[1]
    graph = shutil.copy(results / "orthologs.tsv", tmp_path)
    run = json.loads((results / "run.json").read_text())
    run["inputs"][graph] = {}
    (results / "run.json").write_text(json.dumps(run))
    assert "the run's input" in write(capsys, "pairs", results, graph)[1]


def test_a_name_is_free_until_a_run_writes_it(capsys, tmp_path):
    out = steps(tmp_path, **INPUT, pair_tables=False)
    fasta = ["export", out, "--format", "fasta", "--out", out / "orthogroup_fasta"]
    for _ in range(2):
        assert write(capsys, "pairs", out, out / "orthologs.tsv")[0] == 0
        assert call(capsys, *fasta)[0] == 0
    steps(out, **INPUT, pair_tables=False, orthogroup_fasta=True)
    before = contents(out / "orthogroup_fasta")
    code, said = call(capsys, *fasta, "--header", "{gene}")
    assert code == 1 and "own file" in said and contents(out / "orthogroup_fasta") == before
