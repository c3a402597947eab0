"""The folder of compiled kernels, which all jobs share."""

import os
import subprocess
import sys
from pathlib import Path

from helpers import process

import orthomend

# Waits for a line, calls a kernel, and prints its result and how often it was compiled.
JOB = """
import numpy
from orthomend.base.components import _labels as kernel
print(flush=True)
input()
print(kernel(numpy.zeros(2, int)), len(kernel.stats.cache_misses))
"""


def test_of_jobs_that_start_together_one_compiles(tmp_path):
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, "text": True}
    command, pipes = [sys.executable, "-c", JOB], {"stdin": -1, "stdout": -1}
    jobs = [subprocess.Popen(command, **options, **pipes) for _ in range(3)]
    for job in jobs:
        job.stdout.readline()
    for job in jobs:
        print(file=job.stdin, flush=True)
    assert sorted(job.communicate()[0] for job in jobs) == ["[0 0] 0\n"] * 2 + ["[0 0] 1\n"]
    assert not list(Path(orthomend.__file__).parent.rglob("*.nbi")), "the install may be read-only"

    next(tmp_path.rglob("*.nbi")).write_bytes(b"")  # as a crash may leave it
    runs = [process(command, input="\n", env=options["env"]).strip() for _ in range(2)]
    assert runs == ["[0 0] 1", "[0 0] 0"]


# A package with a kernel that takes something from each of several files.
TOY = {
    "model/sizes.py": "import numpy\nSTEP = 1\nTABLE = numpy.array([10])\nUNUSED = 5\n",
    "model/more.py": "BONUS = 100\n",
    "model/pairs.py": "import collections\nPair = collections.namedtuple('Pair', 'a b')\n",
    "lower/inner.py": """
from orthomend.base.kernels import kernel
from toy.model.sizes import STEP, TABLE
@kernel
def inner():
    return STEP + TABLE[0]
""",
    "upper/outer.py": """
from orthomend.base.kernels import kernel
from toy.lower.inner import inner
from toy.model import more
@kernel
def outer(pair):
    return inner() + more.BONUS + pair.a
""",
}
# Imports the toy anew after each change, and prints the result and how often it was compiled.
CHANGES = """
import pathlib, sys
for name, old, new in {changes}:
    path = pathlib.Path("toy", name)
    path.write_text(path.read_text().replace(old, new))
    for module in [module for module in sys.modules if module.startswith("toy.")]:
        del sys.modules[module]
    from toy.model.pairs import Pair
    from toy.upper.outer import outer
    print(outer(Pair(1000, 2000)), len(outer.stats.cache_misses))
"""


def test_a_kernel_is_compiled_again_only_when_something_in_it_changes(tmp_path):
    for name, text in TOY.items():
        (tmp_path / "toy" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "toy" / name).write_text(text)
    expected = {
        ("model/sizes.py", "", ""): "1111 1",
        ("model/sizes.py", "UNUSED = 5", "UNUSED = 6"): "1111 0",
        ("model/sizes.py", "STEP = 1", "STEP = 2"): "1112 1",
        ("model/sizes.py", "[10]", "[20]"): "1122 1",
        ("model/more.py", "100", "200"): "1222 1",
        ("lower/inner.py", "STEP + TABLE[0]", "TABLE[0] - STEP"): "1218 1",
    }
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def results(*changes):
        command = [sys.executable, "-B", "-c", CHANGES.format(changes=changes)]
        return process(command, cwd=tmp_path, env=environment).splitlines()

    assert results(*expected) == list(expected.values())
    assert results(("model/pairs.py", "'a b'", "'b a'")) == ["2218 1"]


def test_every_kernel_has_one_digest_in_all_processes():
    """Otherwise each job would compile it again."""
    code = """
import importlib, pathlib, orthomend
from orthomend.base.kernel_digest import kernel_digest
package = pathlib.Path(orthomend.__file__).parent
for path in sorted(package.glob("*/**/*.py")):
    if b"\\n@kernel" in path.read_bytes():
        name = ".".join(path.relative_to(package.parent).with_suffix("").parts)
        for value in vars(importlib.import_module(name)).values():
            if hasattr(value, "py_func"):
                print(name, value.__name__, kernel_digest(value))
"""
    first, second = (
        process([sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second and first.count("\n") > 50
