"""Compare adding genomes to a finished study with a run on all of them.

    python scripts/benchmark_adding.py DATA OUT [PART ...]

DATA has the sets yeasts, animals and prokaryotes, which are also the parts. OUT keeps each run and
what it took, and a run that is there is not repeated. All parts take about 25 CPU minutes. Run the
example first, so that compiling is not timed.
"""

import argparse
import json
from pathlib import Path
from typing import Any

import pandas as pd
from measuring import ORTHOMEND, usage
from truths import Pillars, pairs_of

import orthomend
from orthomend.views.reader import Results

# The beginnings of the names of the proteomes that are added, one by one. None is every other one.
ADDED = {"yeasts": "Ncastellii", "animals": "Mus", "prokaryotes": None}


def cpu_seconds(out: Path, cores: int, *command: Any) -> float:
    kept = out.with_suffix(".json")
    if not kept.exists():
        used = usage([*ORTHOMEND, *command, "--out", out, "--cores", str(cores)])
        kept.write_text(json.dumps(used.cpu_seconds))
    return float(kept.read_text())


def given(files: list[Path]) -> list[Any]:
    return [word for path in files for word in ("--proteomes", path)]


def kept_shares(old: Path, new: Path) -> tuple[float, float]:
    """Return the shares of the old pairs that are still orthologs, and of the genes' kept ids."""
    before, after = map(orthomend.read_results, (old, new))
    pairs = before.orthologs.merge(after.orthologs, on=list(before.orthologs.columns[:4]))
    genes = before.genes.query("orthogroup != ''")
    same = genes.merge(after.genes, on=["species", "gene", "orthogroup"])
    return len(pairs) / len(before.orthologs), len(same) / len(genes)


def curated_f1(path: Path, results: Results) -> float:
    """A table has some orthologs and paralogs, or all its genes' orthologs in one species."""
    truth, called = pd.read_csv(path, sep="\t"), results.orthologs
    if "relation" in truth:
        found = set(pairs_of(called)) & set(pairs_of(truth))
        true = set(pairs_of(truth.query("relation == 'ortholog'")))
    else:
        there = results.genes.species[results.genes.gene == truth.ortholog[0]].iloc[0]
        forth = called.gene_a.isin(truth.gene) & (called.species_b == there)
        back = called.gene_b.isin(truth.gene) & (called.species_a == there)
        found = set(pairs_of(called[forth | back]))
        true = set(pairs_of(truth.set_axis(["gene_a", "gene_b"], axis=1)))
    return 2 * len(found & true) / (len(found) + len(true))


def f1_scores(data: Path, out: Path) -> dict[str, float]:
    results = orthomend.read_results(out)
    if (data / "pillars.tsv").exists():
        return {"pillars": Pillars(data).f1(results.orthologs)}
    return {path.stem: curated_f1(path, results) for path in sorted(data.glob("truth/*.tsv"))}


def compare(data: Path, out: Path, cores: int) -> None:
    files = sorted((data / "proteomes").iterdir())
    name = ADDED[data.name]
    added = [path for path in files if path.name.startswith(name)] if name else files[1::2]
    whole = cpu_seconds(out / "whole", cores, "run", *given(files))
    old = out / "before"
    cpu_seconds(old, cores, "run", *given([path for path in files if path not in added]))
    print(f"{data.name}: the whole run takes {whole:.0f} CPU s")
    for path in added:
        new = out / path.name.split(".")[0]
        seconds = cpu_seconds(new, cores, "add", old, "--proteomes", path)
        pairs, ids = kept_shares(old, new)
        print(
            f"  adding {new.name} takes {seconds:.1f} CPU s, {seconds / whole:.2f} of that, and "
            f"keeps {pairs:.2%} of the pairs and {ids:.2%} of the genes' orthogroup ids"
        )
        old = new
    ours = f1_scores(data, old)
    for truth, theirs in f1_scores(data, out / "whole").items():
        print(f"  F1 against {truth}: {ours[truth]:.4f}, and of the whole run {theirs:.4f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("parts", nargs="*", default=list(ADDED))
    parser.add_argument("--cores", type=int, default=2)
    arguments = parser.parse_args()
    for part in arguments.parts:
        (arguments.out / part).mkdir(parents=True, exist_ok=True)
        compare(arguments.data.absolute() / part, arguments.out.absolute() / part, arguments.cores)
