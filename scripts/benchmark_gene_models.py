"""Spoil the gene models of a sound set, and measure what is found and what harm is left.

    python scripts/benchmark_gene_models.py SET OUT [FAULT ...] [--seed N] [--groups N]

A set is a folder as scripts/simulate.py writes it, or one with proteomes/ and pillars.tsv. The runs
search for themselves, and their results are kept under OUT.
"""

import argparse
import gzip
import random
import re
from pathlib import Path

import pandas as pd
from Bio import SeqIO
from faulty_models import FAULTS, spoil, true_groups
from measuring import ORTHOMEND, usage
from truths import pairs_of

import orthomend
from orthomend.views.reader import Results


def run(data: Path, *options: str) -> Results:
    positions = ["--positions", data / "positions.tsv"] * (data / "positions.tsv").exists()
    inputs = ["--proteomes", data / "proteomes", *positions, *options]
    usage([*ORTHOMEND, "run", *inputs, "--out", data / "results", "--cores", "2"])
    return orthomend.read_results(data / "results")


def sample(data: Path, groups: list[list[str]], out: Path) -> None:
    """Copy the genes of some groups."""
    wanted = {gene for group in groups for gene in group}
    (out / "proteomes").mkdir(parents=True, exist_ok=True)
    for path in data.glob("proteomes/*"):
        with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as file:
            records = [f">{r.id}\n{r.seq}\n" for r in SeqIO.parse(file, "fasta") if r.id in wanted]
        (out / "proteomes" / f"{path.name.partition('.')[0]}.faa").write_text("".join(records))
    if (data / "positions.tsv").exists():
        positions = pd.read_csv(data / "positions.tsv", sep="\t")
        positions[positions.gene.isin(wanted)].to_csv(out / "positions.tsv", sep="\t", index=False)


def report(sound: Results, spoilt: Results, truth: pd.DataFrame) -> list[str]:
    models = spoilt.gene_models
    lines = []
    for problem in ("fusion", "piece", "pseudogene"):
        true = set(truth.gene[truth.problem == problem])
        found = set(models.gene[models.problem == problem])
        new = found - true - set(sound.gene_models.gene)
        lines.append(f"{problem}: {len(true & found)} of {len(true)} found, and {len(new)} falsely")
    before = sound.genes.set_index("gene").orthogroup
    after = spoilt.genes.set_index("gene").orthogroup
    both = pd.DataFrame({"before": before, "after": after}).dropna()
    both = both[(both.before != "") & (both.after != "")]
    successor = both.groupby("before").after.agg(lambda names: names.mode()[0])
    fused = {tuple(before[of.split()]) for of in truth.of[truth.problem == "fusion"]}
    merged = sum(a != b and successor.get(a, 0) == successor.get(b, 1) for a, b in fused)
    lines.append(f"orthogroups that a fusion merged: {merged} pairs of {len(fused)}")
    dead = models[models.problem == "pseudogene"]
    right = (dead.gene.map(before).map(successor) == dead.orthogroup).sum()
    lines.append(f"pseudogenes in their former orthogroup: {right} of {len(dead)}")
    copies = truth.gene[truth.problem == "copy"]
    lines.append(
        f"tandem copies taken for pieces: {copies.isin(models.gene).sum()} of {len(copies)}"
    )
    warned = set(re.findall(r"foreign\d+", " ".join(spoilt.run["warnings"])))
    lines.append(f"contaminating contigs that are warned of: {len(warned)}")
    untouched = set(before.index) & set(after.index)
    old, new_pairs = (
        {pair for pair in pairs_of(own.orthologs) if pair <= untouched} for own in (sound, spoilt)
    )
    lines.append(
        f"pairs of untouched genes: {len(old):,}, of which {len(old - new_pairs):,} are gone; "
        f"{len(new_pairs - old):,} are new"
    )
    for name in ("duplications", "history_losses", "history_transfers", "synteny_blocks"):
        counts = (own.run["counts"].get(name, 0) for own in (sound, spoilt))
        lines.append("{}: {:,} before, {:,} after".format(name, *counts))
    return lines


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("faults", nargs="*", help=f"default: {' '.join(FAULTS)}")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--groups", type=int, default=600, help="true groups to take at most")
    arguments = parser.parse_args()
    groups = true_groups(arguments.data)
    groups = random.Random(arguments.seed).sample(groups, min(arguments.groups, len(groups)))
    sample(arguments.data, groups, arguments.out / "sound")
    # A root that moves would change the losses by itself.
    true_tree = arguments.data / "true_species_tree.nwk"
    options = ("--species-tree", str(true_tree)) if true_tree.exists() else ()
    sound = run(arguments.out / "sound", *options)
    for name in arguments.faults or FAULTS:
        folder = arguments.out / name
        spoil(arguments.out / "sound", groups, FAULTS[name], arguments.seed, folder)
        truth = pd.read_csv(folder / "true_gene_models.tsv", sep="\t")
        print(name, *report(sound, run(folder, *options), truth), sep="\n  ", flush=True)


if __name__ == "__main__":
    main()
