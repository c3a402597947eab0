"""Jobs keep to their threads and their memory request on a node that seems to have 128 cores."""

import itertools
import os
import resource
import shutil
import sys

import networkx as nx
import pytest
from helpers import INPUT, process, table, write_rows

from orthomend.pipeline.rules import Rules

MANY_CORES = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <sched.h>
#include <unistd.h>
int get_nprocs(void) { return 128; }
int get_nprocs_conf(void) { return 128; }
long sysconf(int name) {
    if (name == _SC_NPROCESSORS_ONLN || name == _SC_NPROCESSORS_CONF) return 128;
    return ((long (*)(int))dlsym(RTLD_NEXT, "sysconf"))(name);
}
int sched_getaffinity(pid_t pid, size_t size, cpu_set_t *cores) {
    CPU_ZERO_S(size, cores);
    for (int core = 0; core < 128; core++) CPU_SET_S(core, size, cores);
    return 0;
}
"""
WATCH = """
import atexit, os, sys
threads = lambda: len(os.listdir("/proc/self/task"))
atexit.register(lambda: print("threads", threads(), "scipy.optimize" in sys.modules))
"""


@pytest.fixture(scope="module")
def large_node(tmp_path_factory):
    if sys.platform != "linux" or not shutil.which("cc"):
        pytest.skip("needs Linux and a C compiler")
    folder = tmp_path_factory.mktemp("node")
    (folder / "cores.c").write_text(MANY_CORES)
    (folder / "sitecustomize.py").write_text(WATCH)
    process(["cc", "-shared", "-fPIC", "-o", "cores.so", "cores.c", "-ldl"], cwd=folder)
    paths = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    return os.environ | {"LD_PRELOAD": str(folder / "cores.so"), "PYTHONPATH": paths}


def run_jobs(config, environment):
    """Run each job with its first request as the limit of its address space, as SGE does.

    Return the number of threads that each step ended with, and whether it had loaded HiGHS.
    """
    rules, seen = Rules(config, ()), {}
    for name, step in rules._plan.steps.items():
        limit = rules.memory(name)(None, 1) << 20
        for shard in range(step.jobs):
            said = process(
                f"{rules.command(name)(None)} --shard {shard}",
                shell=True,
                env=environment,
                preexec_fn=lambda size=limit: resource.setrlimit(resource.RLIMIT_AS, (size, size)),
            )
            threads, highs = said.split("threads ")[-1].split()
            seen[name] = int(threads), highs == "True"
    return seen


def test_a_proof_by_highs(tmp_path, large_node):
    sparse = nx.gnp_random_graph(24, 0.15, seed=3)
    edges = [(f"s{a}_g", f"s{b}_g", 1) for a, b in sparse.edges]
    # A heavy clique in the place of one gene makes additions dear, and so the proof short.
    clique = [f"t{n}_g" for n in range(12)]
    edges += [(a, b, 100) for a, b in itertools.combinations(["s0_g", *clique], 2)]
    edges += [(a, f"s{b}_g", 0.01) for a in clique for b in sparse[0]]
    graph = write_rows(tmp_path / "graph.tsv", edges)
    config = {"graph": str(graph), "species_pattern": "^(.*)_", "effort": "thorough"}
    seen = run_jobs(config | {"out": str(tmp_path / "out")}, large_node)
    assert seen["edit"][1] and table(tmp_path / "out/families.tsv")[0]["optimal"] == "true"
    assert max(threads for threads, _ in seen.values()) <= 2  # Arrow's reader keeps an idle one.


def test_a_run_from_proteomes_with_mmseqs(tmp_path, large_node):
    if not shutil.which("mmseqs"):
        pytest.skip("needs MMseqs2")
    config = {"proteomes": str(INPUT["proteomes"]), "aligner": "mmseqs", "out": str(tmp_path)}
    seen = run_jobs(config, large_node)
    assert max(threads for threads, _ in seen.values()) <= 2
    assert len(table(tmp_path / "orthologs.tsv")) > 1500


def test_highs_still_proves_after_the_caller_has_used_it(large_node):
    code = """
import networkx, orthomend, scipy.optimize
scipy.optimize.milp([1], integrality=[1])
print(orthomend.edit(networkx.gnp_random_graph(24, 0.15, seed=3), effort="thorough").optimal)
"""
    assert process([sys.executable, "-c", code], env=large_node).startswith("True")
