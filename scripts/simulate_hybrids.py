"""Simulate genomes of which one is an allopolyploid, and search them with DIAMOND.

    python scripts/simulate_hybrids.py OUT [SCENARIO ...] [--seed N]

Some species of a simulation become the hybrid's subgenomes, so no parent is left in the set. The
hybrid then loses some of its copies, and its subgenomes exchange stretches. Each folder under OUT
gets proteomes/, positions.tsv, hits/ and true_subgenomes.tsv. Its apart/ has the same genes with
each subgenome as a species, and their true trees.
"""

import argparse
import random
import re
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
from genome_files import simulate_genomes
from genome_history import Genomes
from joined_species import join_species
from simulate import mispredicted, search

_STRETCH = 30  # genes in an exchange


@dataclass(frozen=True)
class Hybrid:
    genomes: Genomes
    subgenomes: int
    lost: float  # the share of each subgenome's genes that went after the merger
    exchanges: int  # for each subgenome, how many stretches move into another


SCENARIOS = {
    "tetraploid": Hybrid(Genomes(301, 8, 700, 0.08, 0.08, 0.4), 2, 0.08, 2),
    "young-tetraploid": Hybrid(Genomes(302, 6, 700, 0.04, 0.04, 0.04), 2, 0.03, 2),
    "hexaploid": Hybrid(Genomes(303, 8, 700, 0.06, 0.06, 0.2), 3, 0.05, 1),
    "draft-tetraploid": Hybrid(
        Genomes(304, 7, 700, 0.08, 0.08, 0.3, contig=6, faulty=True), 2, 0.05, 0
    ),
}


def simulate(scenario: Hybrid, out: Path) -> None:
    apart = out / "apart"
    simulate_genomes(scenario.genomes, apart, mispredicted)
    table = pd.read_csv(apart / "positions.tsv", sep="\t")
    parents = sorted(random.sample(sorted(set(table.species)), scenario.subgenomes))
    lost = {
        gene for gene in table.gene[table.species.isin(parents)] if random.random() < scenario.lost
    }
    table = table[~table.gene.isin(lost)]
    table.to_csv(apart / "positions.tsv", sep="\t", index=False)
    for parent in parents:
        path = apart / "proteomes" / f"{parent}.faa"
        records = path.read_text().split(">")[1:]
        path.write_text("".join(f">{text}" for text in records if text.split()[0] not in lost))
    table["gene"] = _renamed(
        apart, table.gene.tolist(), set(table.gene[table.species.isin(parents)])
    )
    truth = table[table.species.isin(parents)][["gene", "species"]]
    truth.rename(columns={"species": "subgenome"}).to_csv(
        out / "true_subgenomes.tsv", sep="\t", index=False
    )
    join_species(apart, parents, out)
    _exchange(
        out / "positions.tsv",
        [list(own) for _, own in truth.groupby("species").gene],
        scenario.exchanges,
    )
    search(out, 0.04)


def _renamed(folder: Path, genes: list[str], chosen: set[str]) -> list[str]:
    """Give the chosen genes ids that tell nothing, in all files. Return the ids of ``genes``."""
    shuffled = random.sample(sorted(chosen), len(chosen))
    new = {gene: f"H_{number:05}" for number, gene in enumerate(shuffled)}
    for path in filter(Path.is_file, folder.rglob("*")):
        path.write_text(re.sub(r"S\d+_\d+", lambda old: new.get(old[0], old[0]), path.read_text()))
    return [new.get(gene, gene) for gene in genes]


def _exchange(positions: Path, subgenomes: list[list[str]], times: int) -> None:
    """Let stretches of two subgenomes swap their places. A gene keeps its ancestry."""
    table = pd.read_csv(positions, sep="\t")
    for first, second in zip(subgenomes, subgenomes[1:] + subgenomes[:1], strict=True):
        for _ in range(times):
            starts = [random.randrange(len(genes) - _STRETCH) for genes in (first, second)]
            ours = first[starts[0] :][:_STRETCH]
            theirs = second[starts[1] :][:_STRETCH]
            swapped = dict(zip(ours + theirs, theirs + ours, strict=True))
            table["gene"] = [swapped.get(gene, gene) for gene in table.gene]
    table.to_csv(positions, sep="\t", index=False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("scenarios", nargs="*", help=f"default: {' '.join(SCENARIOS)}")
    parser.add_argument("--seed", type=int, default=0, help="1, 2, ... give fresh sets")
    arguments = parser.parse_args()
    for name in arguments.scenarios or SCENARIOS:
        genomes = SCENARIOS[name].genomes
        genomes = replace(genomes, seed=genomes.seed + 1000 * arguments.seed)
        simulate(replace(SCENARIOS[name], genomes=genomes), arguments.out / name)
        print(name, flush=True)
