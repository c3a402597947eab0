"""An aligner that is too old for our options is passed over, or named."""

import pytest

from orthomend import InputError
from orthomend.search import aligners


@pytest.mark.parametrize(
    ("program", "said", "is_usable"),
    [
        ("diamond", "diamond version 2.0.7", False),
        ("diamond", "diamond version 0.9.30", False),
        ("diamond", "diamond v2.0.9.147", False),
        ("diamond", "diamond version 2.0.10", True),
        ("diamond", "diamond version 2.1.3", True),
        ("mmseqs", "10.6d92c", False),
        ("mmseqs", "9-d36de+ds-4", False),
        ("mmseqs", "14-7e284+ds-1+b2", True),
        ("mmseqs", "1" + "0" * 39, True),
        ("mmseqs", "GITDIR-NOTFOUND", True),
    ],
)
def test_least_versions(tmp_path, monkeypatch, program, said, is_usable):
    for name, text in {program: said, "blastp": "blastp: 2.12.0+", "makeblastdb": ""}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\necho '{text}'\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr("sys.executable", str(tmp_path / "python"))
    monkeypatch.setattr(aligners, "_from_wheel", lambda: None)
    assert aligners.require("auto") == (program if is_usable else "blast")
    if not is_usable:
        with pytest.raises(InputError, match="the least version is"):
            aligners.require(program)
