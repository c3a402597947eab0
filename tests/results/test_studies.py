"""The tutorials of three studies print what they show. Their commands run in this process."""

import doctest
import re
import shlex

import pytest
from helpers import EXAMPLE, ROOT, call, process

# What the fixture ``annotated`` has done already.
RUN = (
    "orthomend run --proteomes example/annotated/genomes "
    "--species-tree example/annotated/species.nwk --out study"
)


@pytest.mark.parametrize("page", ["pangenome", "gene-family", "expansions"])
def test_a_study_prints_what_it_shows(capsys, tmp_path, monkeypatch, annotated, page):
    (tmp_path / "example").symlink_to(EXAMPLE)
    (tmp_path / "study").symlink_to(annotated)
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```console\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(), re.S)
    first, *steps = re.split(r"^\$ ", "".join(blocks), flags=re.M)[1:]
    assert first == f"{RUN}\n...\n" and len(steps) > 2
    for command, shown in (step.split("\n", 1) for step in steps):
        if command.startswith("orthomend"):
            code, printed = call(capsys, *shlex.split(command)[1:])
            assert code == 0, printed
        else:
            printed = process(["sh", "-c", command])
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(shown, printed, flags), command + printed
