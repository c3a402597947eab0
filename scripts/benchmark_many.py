"""Studies of many genomes: strains with and without twins, and distant species with a core.

    python scripts/benchmark_many.py OUT [strains] [species] [radiation] [--seed N] [--genes N]

Each part simulates one large set and runs on samples of its genomes, so all runs have the same
families. OUT keeps the sets and the runs. All parts together take about 25 CPU minutes.
"""

import argparse
import random
from pathlib import Path

from benchmark_search import Runs
from genome_files import simulate_genomes
from genome_history import Genomes
from truths import Trees, pairs_of

import orthomend


def simulated(runs: Runs, name: str, scenario: Genomes) -> Path:
    folder = runs.out / f"{name}-set"
    if not folder.exists():
        simulate_genomes(scenario, folder, str)
    return folder


def sample(runs: Runs, name: str, data: Path, count: int) -> Path:
    """Return a folder with some of the proteomes. A larger sample holds the smaller ones."""
    files = sorted((data / "proteomes").iterdir())
    random.Random(0).shuffle(files)
    return runs.subset(name, files[:count])


def f1(truth: Trees, out: Path) -> float:
    results = orthomend.read_results(out)
    genes = set(results.genes.gene)
    true = {pair for pair in truth.pairs if pair <= genes}
    found = set(pairs_of(results.orthologs))
    return 2 * len(true & found) / (len(true) + len(found))


def strains(runs: Runs, seed: int, genes: int) -> None:
    scenario = Genomes(302 + seed, 100, 3 * genes, 0.03, 0.1, 0.008, birth=0.1)
    data = simulated(runs, "strains", scenario)
    truth = Trees(data)
    for count in (20, 25, 30, 45, 60, 100):
        name = f"strains-{count}"
        runs.orthomend(name, sample(runs, name, data, count), "--cores", "1")
        print(f"  F1 {f1(truth, runs.out / name):.4f}")


def radiation(runs: Runs, seed: int, genes: int) -> None:
    """Dozens of lineages part in an early burst, so old paralogs look like orthologs."""
    data = simulated(runs, "radiation", Genomes(303 + seed, 200, 7 * genes // 10, 0.2, 0.25, 0.6))
    truth = Trees(data)
    for name, *options in (("radiation",), ("radiation-all-pairs", "--all-species-pairs")):
        runs.orthomend(name, data / "proteomes", "--cores", "1", *options)
        print(f"  F1 {f1(truth, runs.out / name):.4f}")


def species(runs: Runs, seed: int, genes: int) -> None:
    data = simulated(runs, "species", Genomes(301 + seed, 200, genes, 0.2, 0.25, 0.6, steady=True))
    truth = Trees(data)
    seconds = {}
    for name, count, *options in (
        ("species-50", 50),
        ("species-200", 200),
        ("species-200-all-pairs", 200, "--all-species-pairs"),
    ):
        used = runs.orthomend(name, sample(runs, name, data, count), "--cores", "1", *options)
        seconds[name] = used.cpu_seconds
        ratio = seconds[name] / seconds["species-50"]
        print(f"  F1 {f1(truth, runs.out / name):.4f}; {ratio:.1f} times the CPU time of 50")


PARTS = {"strains": strains, "species": species, "radiation": radiation}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    parser.add_argument("--seed", type=int, default=0, help="1, 2, ... give fresh sets")
    parser.add_argument("--genes", type=int, default=100, help="of the distant species' ancestor")
    arguments = parser.parse_args()
    for part in arguments.parts:
        PARTS[part](Runs(arguments.out), 1000 * arguments.seed, arguments.genes)
