import subprocess
from pathlib import Path

import pytest
from helpers import EXAMPLE, steps


@pytest.fixture(scope="session")
def annotated(tmp_path_factory):
    """The results of the annotated example, whose generator lists what was planted in it."""
    folder = EXAMPLE / "annotated"
    out = tmp_path_factory.mktemp("annotated")
    return steps(out, proteomes=folder / "genomes", species_tree=folder / "species.nwk")


@pytest.fixture(scope="session")
def old(tmp_path_factory):
    """The stored results of the earlier formats, by version. Tests must not change them."""
    folders = {version: tmp_path_factory.mktemp(f"format-{version}") for version in (1, 2)}
    for version, folder in folders.items():
        archive = Path(__file__).parent / f"stored/format-{version}.tar.gz"
        subprocess.run(["tar", "-xf", archive, "-C", folder], check=True)
    return folders
