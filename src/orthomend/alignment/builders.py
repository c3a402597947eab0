"""Running a maximum-likelihood tree builder, under the model LG with rates that vary by site."""

import os
import shutil
import subprocess
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from orthomend.alignment.columns import GAP
from orthomend.base.errors import InputError
from orthomend.formats.newick import read_newick
from orthomend.model.species_tree import SpeciesTree

BUILDERS = ("iqtree", "fasttree")
_PROGRAMS = {
    "iqtree": ("iqtree3", "iqtree2", "iqtree"),
    "fasttree": ("VeryFastTree", "FastTree", "fasttree"),
}


class Builder(NamedTuple):
    kind: str  # one of BUILDERS
    program: str

    @property
    def name(self) -> str:
        if self.kind == "iqtree":
            return "IQ-TREE"
        return "VeryFastTree" if "Very" in Path(self.program).name else "FastTree"

    @property
    def method(self) -> str:
        if self.kind == "iqtree":
            return f"{self.name}, LG+G4, with SH-aLRT supports"
        return f"{self.name}, LG+CAT, with SH-like supports"


def find_builder(*kinds: str) -> Builder:
    """Return the first of these kinds that is installed."""
    for kind in kinds:
        programs = list(_PROGRAMS[kind])
        if kind == "fasttree" and (package := find_spec("veryfasttree")) and package.origin:
            # The package takes a second to choose among its builds. This one runs on any processor,
            # and so rounds alike on all nodes of a cluster.
            programs.insert(0, str(Path(package.origin).parent / "bin" / "VeryFastTree-sse2"))
        for program in filter(None, map(shutil.which, programs)):
            return Builder(kind, program)
    names = ", ".join(name for kind in kinds for name in _PROGRAMS[kind])
    remedy = "Install IQ-TREE or FastTree, as with conda, Homebrew or apt."
    raise InputError(f"no tree builder was found: none of {names} is on PATH", remedy)


def build_tree(rows: np.ndarray, builder: Builder, seed: int, supports: bool = True) -> SpeciesTree:
    """Return a tree whose first nodes are the rows, which must differ. Its root means nothing."""
    if len(rows) < 3:
        return _small_tree(rows)
    if builder.kind == "iqtree":
        options = "-s rows.faa -st AA -m LG+G4 -fast -nt 1 -keep-ident -quiet -pre built"
        options += " -alrt 1000" if supports and len(rows) > 3 else ""
    else:
        options = "-lg -gamma -quiet -nopr -out built.treefile rows.faa"
        options = options if supports else f"-nosupport {options}"
        if builder.name == "VeryFastTree":  # Else no branch would be shorter than 0.0005.
            options = f"-double-precision {options}"
    return _run(rows, builder, ["-seed", str(seed % 2**30 + 1), *options.split()])


def _small_tree(rows: np.ndarray) -> SpeciesTree:
    """Return the tree of one row, or of two at their distance if all changes are equally likely."""
    if len(rows) == 1:
        return SpeciesTree(np.array([-1]), np.zeros(1), np.full(1, np.nan))
    both = (rows != GAP).all(axis=0)
    differ = min(np.sum(both & (rows[0] != rows[1])) / max(both.sum(), 1), 0.9)
    half = -0.95 * np.log(1 - differ / 0.95) / 2
    return SpeciesTree(np.array([2, 2, -1]), np.array([half, half, 0]), np.full(3, np.nan))


def _run(rows: np.ndarray, builder: Builder, options: list[str]) -> SpeciesTree:
    with tempfile.TemporaryDirectory(prefix="orthomend-") as scratch:
        records = (b">s%d\n%s\n" % (number, row.tobytes()) for number, row in enumerate(rows))
        Path(scratch, "rows.faa").write_bytes(b"".join(records))
        done = subprocess.run(
            [builder.program, *options],
            cwd=scratch,
            env=os.environ | {"OMP_NUM_THREADS": "1"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
        )
        path = Path(scratch, "built.treefile")
        if done.returncode or not path.exists():
            said = (done.stdout + done.stderr).decode(errors="replace").strip().splitlines()
            cause = f"{builder.name} failed with code {done.returncode}: {' '.join(said[-3:])}"
            raise InputError(cause, "Install it again, or choose another builder.", builder.program)
        parents, labels, lengths, _ = read_newick(path)
    return _numbered(parents, labels, lengths, 100 if builder.kind == "iqtree" else 1)


def _numbered(
    parents: list[int], labels: list[str], lengths: list[float], full_support: int
) -> SpeciesTree:
    """Put the leaves first, in the order of the rows, and then the inner nodes, children first."""
    inner = sorted(set(parents[1:]), reverse=True)
    leaves = sorted(set(range(len(parents))) - set(inner), key=lambda node: int(labels[node][1:]))
    order = [*leaves, *inner]
    number = np.append(np.argsort(order), -1)
    support = np.full(len(order), np.nan)
    support[len(leaves) :] = [float(labels[node] or "nan") / full_support for node in inner]
    return SpeciesTree(number[parents][order], np.nan_to_num(lengths)[order], support)
