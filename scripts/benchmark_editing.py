"""Compare the cograph editor with tralda, through the Python API on one core.

    python scripts/benchmark_editing.py DATA [PART ...] [--plot docs/editing.png]

DATA has graphs/ (edge lists) and graph_optima.tsv. The parts are real, noisy, growth and
thorough; the last takes about a quarter of an hour.
"""

import argparse
import csv
import random
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from tralda.cograph import edit_to_cograph

import orthomend


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def our_edits(graph: nx.Graph, options: dict[str, Any]) -> tuple[float, bool, float]:
    """Edit, and build the cograph, which tralda's time includes too.

    Like tralda's, the result is dropped: the garbage collector would charge it to later calls.
    """
    result, editing = timed(partial(orthomend.edit, **options), graph)
    cograph, building = timed(getattr, result, "cograph")
    assert len(cograph) == len(graph)
    return result.cost, result.optimal, editing + building


def tralda_edits(graph: nx.Graph) -> tuple[int, float]:
    random.seed(0)
    cograph, seconds = timed(edit_to_cograph, graph)
    return len(set(map(frozenset, graph.edges)) ^ set(map(frozenset, cograph.edges))), seconds


def warm_up() -> None:
    for method in ("auto", "greedy", "randomized", "random-pairs"):
        for size in (8, 30, 450):
            orthomend.edit(nx.gnp_random_graph(size, 0.3, seed=1), method)


def real(data: Path, thorough: bool) -> dict[str, tuple[float, float]]:
    """Return each method's excess over the minimum in percent, and its time over tralda's."""
    with (data / "graph_optima.tsv").open() as file:
        minima = {
            row["file"]: int(row["minimum_edits"]) for row in csv.DictReader(file, delimiter="\t")
        }
    graphs = [nx.read_edgelist(data / "graphs" / name) for name in minima]
    least = np.array(list(minima.values()))
    theirs = np.array([tralda_edits(graph) for graph in graphs])
    rows = {"tralda": (theirs[:, 0], 0, theirs[:, 1].sum())}
    options: dict[str, dict[str, Any]] = {
        name: {"method": name} for name in ("auto", "greedy", "randomized", "random-pairs")
    }
    options["consensus of 25"] = {"samples": 25}
    if thorough:
        options["auto, thorough"] = {"effort": "thorough"}
    for name, chosen in options.items():
        costs, proved, seconds = np.array([our_edits(graph, chosen) for graph in graphs]).T
        assert (costs == least)[proved > 0].all(), "a proof is wrong"
        rows[name] = costs, int(proved.sum()), seconds.sum()
    print(f"{len(graphs)} graphs, minimum {least.sum()} edits")
    points = {}
    for name, (costs, proofs, seconds) in rows.items():
        points[name] = 100 * (costs.sum() / least.sum() - 1), seconds / rows["tralda"][2]
        print(
            f"  {name:16}{costs.sum():7.0f} edits, {(costs == least).sum()} at the minimum, "
            f"{proofs} proved, {seconds:.2f} s, {points[name][1]:.3f} of tralda's time"
        )
    return points


def noisy_cograph(size: int, noise: float) -> tuple[nx.Graph, int]:
    """Split the vertices at random, again and again, and flip a share of the pairs."""
    chance, adjacent = np.random.default_rng(size), np.zeros((size, size), np.bool_)
    spans = [(0, size, True)]
    for start, stop, joined in spans:
        if stop - start > 1:
            middle = int(chance.integers(start + 1, stop))
            adjacent[start:middle, middle:stop] = joined
            spans += [(a, b, chance.random() < 0.5) for a, b in ((start, middle), (middle, stop))]
    flips = np.triu(chance.random((size, size), np.float32) < noise, 1)
    return shuffled_graph(adjacent ^ flips), int(flips.sum())


def shuffled_graph(upper: np.ndarray) -> nx.Graph:
    order = np.random.default_rng(0).permutation(len(upper))
    graph, nodes = nx.empty_graph(len(upper)), list(range(len(upper)))
    for a, row in enumerate((upper | upper.T)[order][:, order]):
        graph.add_edges_from((nodes[a], nodes[b]) for b in np.flatnonzero(row[:a]).tolist())
    return graph


def peak_gb() -> float:
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e6


def noisy_run(size: int) -> tuple[str, float]:
    warm_up()
    graph, flips = noisy_cograph(size, 0.05)
    before = peak_gb()
    result, seconds = timed(orthomend.edit, graph)
    peak = peak_gb()
    building = timed(getattr, result, "cograph")[1]
    memory = f"peak {peak:.2f} GB, of which {before:.2f} GB before the call"
    return (
        f"{result.cost:.0f} edits for {flips} flips, {memory}, .cograph {building:.1f} s more",
        seconds,
    )


def noisy() -> None:
    edits, reference = tralda_edits(noisy_cograph(1000, 0.05)[0])
    print(f"noisy cographs; tralda on 1000 vertices: {edits} edits, {reference:.1f} s")
    for size in (1000, 5000):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            text, seconds = pool.submit(noisy_run, size).result()
        print(f"  {size}: {seconds:.2f} s, {reference / seconds:.1f} times as fast; {text}")


def growth() -> None:
    def exponent(
        name: str, function: Callable[..., Any], make: Callable[[int], nx.Graph], sizes: list[int]
    ) -> None:
        seconds = [min(timed(function, graph)[1] for _ in range(2)) for graph in map(make, sizes)]
        slope = np.polyfit(np.log(sizes), np.log(seconds), 1)[0]
        print(
            f"  {name:28} n^{slope:.2f}  "
            f"from {sizes[0]} ({seconds[0]:.3f} s) to {sizes[-1]} ({seconds[-1]:.2f} s)"
        )

    def deep(size: int) -> nx.Graph:
        return shuffled_graph(np.triu(np.ones((size, 1), np.bool_) & (np.arange(size) % 2 > 0), 1))

    def prime(size: int) -> nx.Graph:
        return noisy_cograph(size, 0.05)[0]

    print("growth of time")
    for method in ("greedy", "randomized", "random-pairs"):
        exponent(method, partial(orthomend.edit, method=method), prime, [200, 400, 800])
    shapes = {"cograph": lambda n: noisy_cograph(n, 0)[0], "deep": deep, "prime": prime}
    for shape, make in shapes.items():
        exponent(
            f"decomposition, {shape}", orthomend.modular_decomposition, make, [500, 1500, 5000]
        )
    wide = nx.lexicographic_product(nx.path_graph(12), noisy_cograph(167, 0)[0])
    seconds = timed(partial(orthomend.edit, method="exact"), wide)[1]
    print(f"exact on {len(wide)} vertices of modular width 12: {seconds:.2f} s")


def plot(points: dict[str, tuple[float, float]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure((6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    for name, (excess, ratio) in points.items():
        axes.scatter(ratio, excess, color="#d55e00" if name == "tralda" else "#0072b2")
        side, shift = ("right", -6) if ratio > 10 or name.startswith("consensus") else ("left", 6)
        axes.annotate(name, (ratio, excess), (shift, -3), textcoords="offset points", ha=side)
    axes.set(
        xscale="log", xlabel="time, as a multiple of tralda's", ylabel="edits above the minimum (%)"
    )
    axes.set_yscale("symlog", linthresh=1)
    axes.margins(0.12)
    axes.set_ylim(bottom=-0.15)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", default=["real", "noisy", "growth"])
    parser.add_argument("--plot", type=Path)
    arguments = parser.parse_args()
    warm_up()
    if {"real", "thorough"} & set(arguments.parts):
        measured = real(arguments.data, "thorough" in arguments.parts)
        if arguments.plot:
            plot(measured, arguments.plot)
    for part in (noisy, growth):
        if part.__name__ in arguments.parts:
            part()
