"""Time runs from proteomes, and compare the fast search with an exhaustive one.

    python scripts/benchmark_search.py DATA OUT [PART ...]

DATA has the sets yeasts, prochlorococcus and e-coli, unpacked. Those are also the parts, with
"distant", which reads the sets prokaryotes, animals and plants, and "deep" and "giant", which make
their own. OUT keeps each run and what it took, and a run that is there is not repeated. All parts
together take about two CPU hours.
"""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ete3
import large_sets
import pandas as pd
from measuring import ORTHOMEND, Usage, disk_gb, record, usage
from truths import Pillars, Trees, Truth

import orthomend
from orthomend.formats.text import pieces

FOUR_PLANTS = ("Arabidopsis", "Cucumis", "Vitis", "Zostera")


class Runs:
    """The runs in OUT, each under a name."""

    def __init__(self, out: Path) -> None:
        self.out = out.absolute()
        self.out.mkdir(parents=True, exist_ok=True)

    def _once(self, name: str, command: list[Any]) -> Usage:
        kept = self.out / f"{name}.json"
        if not kept.exists():
            kept.write_text(json.dumps(vars(usage(command))))
        used = Usage(**json.loads(kept.read_text()))
        print(
            f"{name}: {used.seconds:.0f} s, CPU {used.cpu_seconds:.0f} s, "
            f"largest process {used.peak_gb:.2f} GB"
        )
        return used

    def orthomend(self, name: str, proteomes: Path, *options: Any) -> Usage:
        inputs = ["--proteomes", proteomes, "--out", self.out / name, "--cores", "2"]
        used = self._once(name, [*ORTHOMEND, "run", *inputs, *options])
        counts = record(self.out / name)["counts"]
        shown = "genes distinct_sequences representatives twins hit_rows orthogroups ortholog_pairs"
        listed = ", ".join(f"{key} {counts[key]:,}" for key in shown.split() if key in counts)
        print(f"  disk {disk_gb(self.out / name):.2f} GB; {listed}")
        return used

    def diamond(self, name: str, proteomes: Path, *options: str) -> Usage:
        """Search all against all in one call, and write NAME.tsv."""
        pooled = self.out / f"{name}.faa"
        with pooled.open("wb") as out:
            for path in sorted(proteomes.iterdir()):
                out.writelines(pieces(path))
        files = ["-q", pooled, "-d", pooled, "-o", self.out / f"{name}.tsv"]
        mode = ["--more-sensitive", "-k", "0", "--threads", "2", "--quiet"]
        return self._once(name, ["diamond", "blastp", *files, *mode, *options])

    def exhaustive(self, name: str, proteomes: Path) -> None:
        """Run as --search exhaustive does, but from one pooled call, which is far quicker."""
        texts = [path.read_text().splitlines() for path in proteomes.iterdir()]
        residues = sum(len(line) for text in texts for line in text if not line.startswith(">"))
        options = f"--masking 0 --dbsize {residues // len(texts)} --index-chunks 1"
        self.diamond(f"{name}-hits", proteomes, *options.split())
        self.orthomend(name, proteomes, "--hits", self.out / f"{name}-hits.tsv")

    def subset(self, name: str, files: Sequence[Path]) -> Path:
        folder = self.out / f"{name}-proteomes"
        folder.mkdir(exist_ok=True)
        for path in files:
            if not (folder / path.name).exists():
                (folder / path.name).symlink_to(path.absolute())
        return folder

    def score(self, part: str, truth: Truth) -> None:
        for name in (f"{part}-{search}" for search in ("exhaustive", "diamond", "mmseqs")):
            results = orthomend.read_results(self.out / name)
            pairs, groups = truth.f1(results.orthologs), truth.group_f(results.genes)
            print(f"{name}: F1 of pairs {pairs:.4f}, F of orthogroups {groups:.4f}")

    def agreement(self, name: str, exhaustive: str) -> None:
        ours, theirs = (_pairs(self.out / run) for run in (name, exhaustive))
        both = len(ours & theirs)
        print(f"  has {both / len(theirs):.4f} of the pairs of {exhaustive}", end="")
        print(f", which has {both / len(ours):.4f} of these")


def _pairs(results: Path) -> set[tuple[str, ...]]:
    with (results / "orthologs.tsv").open() as table:
        next(table)
        return {tuple(row.split("\t")[:4]) for row in table}


def yeasts(data: Path, runs: Runs) -> None:
    proteomes = data / "yeasts" / "proteomes"
    runs.orthomend("yeasts-exhaustive", proteomes, "--hits", data / "yeasts" / "hits")
    pooled = runs.diamond("yeasts-pooled", proteomes)
    for aligner in ("diamond", "mmseqs"):
        used = runs.orthomend(f"yeasts-{aligner}", proteomes, "--aligner", aligner)
        print(f"  {used.cpu_seconds / pooled.cpu_seconds:.2f} of the CPU time of the pooled search")
        runs.agreement(f"yeasts-{aligner}", "yeasts-exhaustive")
    runs.score("yeasts", Pillars(data / "yeasts"))


def distant(data: Path, runs: Runs) -> None:
    """Large and distant proteomes, against one pooled search of the prokaryotes."""
    sets = {name: data / name / "proteomes" for name in ("prokaryotes", "animals", "plants")}
    unit = runs.diamond("prokaryotes-pooled", sets["prokaryotes"]).cpu_seconds
    four = [path for path in sets["plants"].iterdir() if path.name.startswith(FOUR_PLANTS)]
    sets["four-plants"] = runs.subset("four-plants", four)
    for name, proteomes in sets.items():
        used = runs.orthomend(name, proteomes)
        print(f"  {used.cpu_seconds / unit:.2f} of the CPU time of the prokaryotes' pooled search")


def giant(data: Path, runs: Runs) -> None:
    """One family of diverged genes, and one of near-identical copies, each at two sizes."""
    for kind, changes in (("diverged", 0.25), ("copies", 0.01)):
        seconds = []
        for paralogs in (50, 500):
            name = f"giant-{kind}-{paralogs}"
            folder = runs.out / f"{name}-set"
            if not folder.exists():
                large_sets.giant_family(paralogs, changes, folder)
            seconds.append(runs.orthomend(name, folder).cpu_seconds)
        print(f"  ten times the genes take {seconds[1] / seconds[0]:.1f} times the CPU time")


def prochlorococcus(data: Path, runs: Runs) -> None:
    folder = data / "prochlorococcus"
    names = pd.read_csv(folder / "genomes.tsv", sep="\t").query("kind == 'isolate'").species
    isolates = runs.subset("isolates", [folder / "proteomes" / f"{name}.faa" for name in names])
    runs.exhaustive("isolates-exhaustive", isolates)
    runs.orthomend("isolates", isolates)
    runs.agreement("isolates", "isolates-exhaustive")
    runs.orthomend("prochlorococcus", folder / "proteomes", "--positions", folder / "positions.tsv")


def e_coli(data: Path, runs: Runs) -> None:
    proteomes = data / "e-coli" / "proteomes"
    some = runs.subset("e-coli-tenth", sorted(proteomes.iterdir())[::10])
    tenth = runs.orthomend("e-coli-tenth", some, "--no-pair-tables")
    whole = runs.orthomend("e-coli", proteomes, "--no-pair-tables")
    print(f"  {whole.cpu_seconds / tenth.cpu_seconds:.1f} times the CPU time of every tenth genome")
    counts = pd.read_csv(runs.out / "e-coli" / "orthogroup_counts.tsv", sep="\t", index_col=0)
    share = (counts.drop(columns="Total") > 0).mean(axis=1)
    for least in (1, 0.99, 0.95):
        print(f"  orthogroups in {least:.0%} of the genomes: {(share >= least).sum():,}")
    published = ete3.Tree((data / "e-coli" / "published_species_tree.nwk").read_text(), format=1)
    compare_trees(orthomend.read_results(runs.out / "e-coli").species_tree, published)


def compare_trees(ours: ete3.Tree, published: ete3.Tree) -> None:
    """Print how many of the published tree's inner branches ours has, by their length."""
    names = frozenset(ours.get_leaf_names()) & frozenset(published.get_leaf_names())

    def branches(tree: ete3.Tree) -> dict[frozenset[str], float]:
        lengths: dict[frozenset[str], float] = {}
        for node, below in tree.get_cached_content(store_attr="name").items():
            side = names - below if min(names) in below else names & below
            if 1 < len(side) < len(names) - 1:
                lengths[side] = lengths.get(side, 0) + node.dist
        return lengths

    found, theirs = branches(ours), branches(published)
    for least in (0, 0.001, 0.01):
        sides = [side for side, length in theirs.items() if length >= least]
        shared = sum(side in found for side in sides)
        print(f"  published branches of length {least} or more: {shared} of {len(sides)} found")


def deep(data: Path, runs: Runs) -> None:
    """Sixteen species, so far apart that an exhaustive search misses many of the orthologs."""
    folder = runs.out / "deep-set"
    if not folder.exists():
        from simulate import Scenario, simulate

        simulate(Scenario(901, 16, 150, 0.7, 0.5, substitution=1.3, unevenness=0.4), folder)
    runs.exhaustive("deep-exhaustive", folder / "proteomes")
    for aligner in ("diamond", "mmseqs"):
        runs.orthomend(f"deep-{aligner}", folder / "proteomes", "--aligner", aligner)
    runs.score("deep", Trees(folder))


PARTS = {
    "deep": deep,
    "giant": giant,
    "distant": distant,
    "yeasts": yeasts,
    "prochlorococcus": prochlorococcus,
    "e-coli": e_coli,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("parts", nargs="*", default=list(PARTS))
    arguments = parser.parse_args()
    for part in arguments.parts:
        PARTS[part](arguments.data, Runs(arguments.out))
