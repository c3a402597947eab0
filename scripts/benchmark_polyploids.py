"""Compare a run that has a hybrid with one that has its subgenomes as separate species.

    python scripts/benchmark_polyploids.py DATA OUT [PARENT+PARENT ...] [--positions] [--hits-alone]

DATA has proteomes/ and hits/, and each PARENT+PARENT names species to join. Without those, DATA is
a scenario of simulate_hybrids.py. The hybrid is never named to the run.
"""

import argparse
import itertools
from pathlib import Path

import pandas as pd
from joined_species import HYBRID, join_species
from measuring import run

import orthomend


def _pairs(table: pd.DataFrame) -> set[frozenset[str]]:
    return set(map(frozenset, zip(table.gene_a, table.gene_b, strict=True)))


def figures(apart: Path, joined: Path) -> dict[str, float]:
    """``losses`` is the change over all other species, and ``worst`` the largest in any one."""
    before = orthomend.read_results(apart)
    after = orthomend.read_results(joined)
    genes = after.genes[after.genes.species == HYBRID]
    parent = before.genes.set_index("gene").species[genes.gene]
    parents = sorted(set(parent))
    pairs = before.orthologs
    between = pairs.species_a.isin(parents) & pairs.species_b.isin(parents)
    other = _pairs(pairs[~between])
    homeologs = _pairs(after.homeologs)
    counts = pd.crosstab(parent.to_numpy(), genes.subgenome.to_numpy())
    square = counts.reindex(columns=[*counts, *parents][: max(len(parents), counts.shape[1])])
    cells = square.fillna(0).to_numpy()
    orders = itertools.permutations(range(cells.shape[1]), len(parents))
    others = sorted(set(before.genes.species) - set(parents))
    old, new = (own.branches.set_index("branch").losses[others] for own in (before, after))
    return {
        "subgenomes": counts.shape[1],
        "sorted": max(cells[range(len(parents)), order].sum() for order in orders) / len(genes),
        "kept": len(other & _pairs(after.orthologs)) / len(other),
        "homeologs": len(homeologs & _pairs(pairs[between])) / between.sum(),
        "precision": len(homeologs & _pairs(pairs[between])) / max(len(homeologs), 1),
        "losses": new.sum() / old.sum() - 1,
        "worst": max((new - old) / old.clip(lower=1), key=abs),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("hybrids", nargs="*")
    parser.add_argument("--positions", action="store_true", help="use the set's positions.tsv")
    parser.add_argument("--hits-alone", action="store_true", help="not even the order of the ids")
    arguments = parser.parse_args()
    data = arguments.data

    def results(source: Path, name: str) -> Path:
        options = ["--positions", str(source / "positions.tsv")] * arguments.positions
        options += ["--no-gene-order"] * arguments.hits_alone
        run(source, arguments.out / name, *options, hits=data / "hits")
        return Path(arguments.out, name)

    apart = results(data if arguments.hybrids else data / "apart", "apart")
    for name in arguments.hybrids or ["joined"]:
        source = data
        if arguments.hybrids:
            source = arguments.out / "inputs" / name
            join_species(data, name.split("+"), source)
        found = figures(apart, results(source, name))
        print(name, *(f"{key} {value:.3g}" for key, value in found.items()), sep="\t", flush=True)


if __name__ == "__main__":
    main()
