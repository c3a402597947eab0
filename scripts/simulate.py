"""Simulate proteomes with known gene trees (AsymmeTree) and search them with DIAMOND.

    python scripts/simulate.py OUT [SCENARIO ...] [--seed N] [--faults NAME ...]

The estimator's parameters are chosen on these scenarios. Each folder under OUT gets proteomes/,
hits/, true_trees.tsv (inner nodes named S, D or H for speciation, duplication, transfer) and
true_species_tree.nwk. The scenarios in GENOMES are whole genomes, with superfamilies far older than
the species, genome duplications, tandem arrays and identical copies. They also get positions.tsv
and true_ancestors.tsv. The scenarios with an architecture have proteins of several domains, which
true_domains.tsv lists. Each of their true trees begins with one gene of the last common ancestor.

With --faults, a scenario gets a subfolder for each kind, without hits: the same proteomes with
fusions, with pieces, or with pseudogenes, contaminants and tandem copies (see faulty_models.py).
"""

import argparse
import gzip
import math
import random
import subprocess
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import asymmetree.seqevolve as sequences
import asymmetree.treeevolve as trees
import numpy as np
from domain_proteins import Architecture, Protein, Proteome
from faulty_models import FAULTS, spoil, true_groups
from genome_files import simulate_genomes
from genome_history import Genomes

_RESIDUES = "ACDEFGHIKLMNPQRSTVWY"


@dataclass(frozen=True)
class Scenario:
    """Rates are per gene and unit of time; the species tree has the age 1."""

    seed: int
    species: int
    families: int
    duplication: float
    loss: float
    transfer: float = 0.0
    replacing: float = 0.5  # the share of transfers that replace a gene
    substitution: float = 0.5  # the median over families
    unevenness: float = 0.2  # the variance of rates between species
    fragments: float = 0.0  # the share of genes that are cut short
    shared_domains: float = 0.0  # the share of families that carry one of a few domains
    rough: bool = False  # old outgroups and paralogs, erratic rates, and faulty gene models
    sampled: float = 1.0  # the share of species from which a family has its genes
    variety: float = 0.0  # the standard deviation, between families, of the log of the rates
    architecture: Architecture | None = None  # without it, a protein evolves as one piece


SCENARIOS = {
    "calm": Scenario(101, 9, 250, 0.2, 0.2, substitution=0.3),
    "busy": Scenario(102, 14, 200, 0.7, 0.6),
    "distant": Scenario(103, 11, 200, 0.5, 0.4, substitution=1.1, unevenness=0.4),
    "untidy": Scenario(104, 13, 200, 0.6, 0.4, substitution=0.7, fragments=0.1, shared_domains=0.2),
    "some-transfers": Scenario(105, 12, 250, 0.3, 0.4, transfer=0.2),
    "many-transfers": Scenario(106, 9, 300, 0.2, 0.5, transfer=0.6, replacing=0.2),
    "replacements": Scenario(107, 16, 150, 0.15, 0.2, transfer=0.4, replacing=0.8),
    "wide": Scenario(108, 45, 60, 0.3, 0.3, substitution=0.4),
    "sparse": Scenario(109, 70, 40, 0.9, 1.1, substitution=0.9, unevenness=0.3),
    "three": Scenario(110, 3, 400, 0.6, 0.4),
    "rough": Scenario(111, 12, 150, 1.0, 0.6, substitution=0.9, unevenness=0.6, rough=True),
    "rough-deep": Scenario(112, 15, 120, 0.9, 0.7, substitution=1.4, unevenness=0.4, rough=True),
    "rough-patchy": Scenario(113, 90, 40, 0.8, 0.4, substitution=0.9, rough=True, sampled=0.3),
    "rough-transfers": Scenario(114, 12, 200, 0.3, 0.4, transfer=0.3, rough=True),
    "varied": Scenario(115, 12, 200, 0.6, 0.4, substitution=0.9, rough=True, variety=1.0),
    "varied-deep": Scenario(116, 16, 120, 0.7, 0.3, substitution=1.2, rough=True, variety=0.8),
    "domains": Scenario(
        117, 8, 600, 0.35, 0.35, substitution=1.3, variety=0.8, architecture=Architecture(120)
    ),
    "short-domain": Scenario(
        118, 12, 135, 0.5, 0.3, substitution=1.0, architecture=Architecture(3, short=True)
    ),
}
GENOMES = {
    "doubled": Genomes(201, 9, 900, 0.08, 0.08, 0.55, doubled=5),
    "doubled-drafts": Genomes(202, 7, 900, 0.15, 0.1, 0.4, doubled=3, contig=12, missing=0.1),
    "doubled-large": Genomes(207, 7, 2500, 0.06, 0.06, 0.5, doubled=4),
    "doubled-twice": Genomes(206, 7, 1500, 0.08, 0.08, 0.5, doubled=4, again=True),
    "arrays": Genomes(203, 10, 600, 0.5, 0.3, 0.6, tandem=0.8, rearrangement=0.3, faulty=True),
    "kingdoms": Genomes(
        204, 11, 600, 0.4, 0.35, 1.5, doubled=4, rearrangement=4, unevenness=0.4, faulty=True
    ),
    "microbes": Genomes(
        205, 12, 700, 0.08, 0.35, 0.5, transfer=0.25, birth=0.15, contig=25, missing=0.25
    ),
}


def newick(tree: Any, names: dict[Any, str], events: bool) -> str:
    text: dict[Any, str] = {}
    for node in tree.postorder():
        below = [text[child] for child in node.children]
        if len(below) < 2:
            text[node] = below[0] if below else names[node]
        else:
            text[node] = f"({','.join(below)}){node.event if events else ''}"
    return text[tree.root] + ";"


def deepen(species_tree: Any) -> None:
    """Make most speciations recent and a few old, under a stem on which genes duplicate."""
    oldest = species_tree.root.children[0].tstamp
    for node in species_tree.preorder():
        if node.parent:
            node.tstamp = 0.75 * (node.tstamp / oldest) ** 1.7
            node.dist = node.parent.tstamp - node.tstamp


def drop_stem(species_tree: Any) -> None:
    """Make the first speciation as old as the tree, so that no gene duplicates before it."""
    oldest = species_tree.root.children[0].tstamp
    for node in species_tree.preorder():
        if node.parent:
            node.tstamp *= (1 - 1e-6) / oldest
            node.dist = node.parent.tstamp - node.tstamp


def mispredicted(protein: str) -> str:
    """Drop an exon, or add an unrelated stretch, or leave the protein alone."""
    if random.random() < 0.2:
        start = random.randrange(len(protein))
        protein = protein[:start] + protein[start + int(len(protein) * random.uniform(0.05, 0.3)) :]
    if random.random() < 0.25:
        protein += "".join(random.choices(_RESIDUES, k=int(len(protein) * random.expovariate(3))))
    return protein


def evolve(tree: Any, length: int, start: str | None = None, shape: float = 1.0) -> dict[Any, str]:
    evolver = sequences.Evolver(
        sequences.SubstModel("a", "WAG"),
        indel_model=sequences.IndelModel(0.008, 0.008, max_length=25),
        het_model=sequences.HetModel(shape),
    )
    evolver.evolve_along_tree(tree, start_length=length, start_seq=start)
    letters = evolver.subst_model.to_sequence
    return {leaf: letters(evolver.sequences[leaf]) for leaf in tree.leaves()}


def simulate(scenario: Scenario, out: Path) -> None:
    """Write the proteomes and the true trees."""
    random.seed(scenario.seed)
    np.random.seed(scenario.seed)
    species_tree = trees.species_tree_n_age(scenario.species, 1.0)
    if scenario.rough:
        deepen(species_tree)
    modular = Proteome(scenario.architecture) if scenario.architecture else None
    if modular:
        drop_stem(species_tree)
    species = {leaf: f"S{number:02}" for number, leaf in enumerate(species_tree.leaves(), 1)}
    by_label = {leaf.label: name for leaf, name in species.items()}
    _, rates = trees.autocorrelation_factors(species_tree, scenario.unevenness)
    domains = ["".join(random.choices(_RESIDUES, k=90)) for _ in range(3)]
    proteomes: dict[str, list[str]] = {name: [] for name in species.values()}
    truth: list[str] = []
    stretches = ["gene\tstretch\tstart\tend\n"]
    while len(truth) < scenario.families:
        gain = loss = 1.0
        if scenario.variety:
            gain, loss = (min(random.lognormvariate(0, scenario.variety), 4) for _ in range(2))
        tree = trees.dated_gene_tree(
            species_tree,
            dupl_rate=scenario.duplication * gain,
            loss_rate=scenario.loss * loss,
            hgt_rate=scenario.transfer,
            replace_prob=scenario.replacing,
            prohibit_extinction="per_family",
        )
        rate = scenario.substitution * random.lognormvariate(0, 0.5)
        tree = trees.rate_heterogeneity(tree, species_tree, base_rate=rate, autocorr_factors=rates)
        if scenario.rough:
            pace = {None: 1.0}
            for node in tree.preorder():  # A change of pace is partly inherited.
                pace[node] = pace[node.parent] ** 0.8 * random.lognormvariate(-0.03, 0.4)
                node.dist *= pace[node]
        if scenario.sampled < 1:
            absent = {label for label in by_label if random.random() > scenario.sampled}
            for leaf in tree.leaves():
                leaf.event = "L" if leaf.reconc in absent else leaf.event
            if sum(leaf.event != "L" for leaf in tree.leaves()) < 2:
                continue
        tree = trees.prune_losses(tree)
        if not 2 <= len(list(tree.leaves())) <= 200:
            continue
        built: dict[Any, Protein] = modular.evolve(tree) if modular else {}
        proteins = {leaf: protein.text() for leaf, protein in built.items()}
        if not modular:
            proteins = evolve(tree, random.randint(120, 520), shape=0.6 if scenario.rough else 1.0)
        if random.random() < scenario.shared_domains:
            tails = evolve(tree, 90, random.choice(domains))
            proteins = {leaf: protein + tails[leaf] for leaf, protein in proteins.items()}
        names = {}
        for leaf, protein in proteins.items():
            protein = mispredicted(protein) if scenario.rough else protein
            if random.random() < scenario.fragments:
                kept = int(len(protein) * random.uniform(0.25, 0.7))
                protein = protein[:kept] if random.random() < 0.5 else protein[-kept:]
            records = proteomes[by_label[leaf.reconc]]
            names[leaf] = f"{by_label[leaf.reconc]}_{len(records) + 1:04}"
            records.append(f">{names[leaf]}\n{protein}\n")
        for leaf, whole in built.items():
            stretches += ["\t".join(map(str, (names[leaf], *row))) + "\n" for row in whole.spans()]
        truth.append(f"family{len(truth) + 1}\t{newick(tree, names, events=True)}\n")
    (out / "proteomes").mkdir(parents=True, exist_ok=True)
    for name, records in proteomes.items():
        if records:
            (out / "proteomes" / f"{name}.faa").write_text("".join(records))
    (out / "true_trees.tsv").write_text("".join(truth))
    if modular:
        (out / "true_domains.tsv").write_text("".join(stretches))
    (out / "true_species_tree.nwk").write_text(newick(species_tree, species, events=False) + "\n")


def blurred(table: bytes, noise: float) -> bytes:
    """Add noise to the scores. Real ones are less tree-like, through repeats and composition."""
    rows = [line.split("\t") for line in table.decode().splitlines()]
    for row in rows:
        error = random.Random(" ".join(sorted(row[:2]))).gauss(0, noise) * (1 - float(row[2]) / 100)
        row[11] = f"{float(row[11]) * math.exp(error):.1f}"
    return "".join("\t".join(row) + "\n" for row in rows).encode()


def search(out: Path, noise: float = 0.0) -> None:
    """Search all proteins against all."""
    with tempfile.TemporaryDirectory() as scratch:
        pooled = Path(scratch, "all.faa")
        pooled.write_text("".join(path.read_text() for path in sorted(out.glob("proteomes/*"))))
        options = ["--more-sensitive", "-k", "0", "-e", "1e-3", "--threads", "1", "--quiet"]
        command = ["diamond", "blastp", "-q", str(pooled), "-d", str(pooled), *options]
        table = subprocess.run(command, check=True, capture_output=True, cwd=scratch).stdout
    table = blurred(table, noise) if noise else table
    (out / "hits").mkdir(exist_ok=True)
    (out / "hits" / "all_vs_all.tsv.gz").write_bytes(gzip.compress(table, mtime=0))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("scenarios", nargs="*", help=f"default: {' '.join([*SCENARIOS, *GENOMES])}")
    parser.add_argument(
        "--seed", type=int, default=0, help="0 gives the usual sets, and 1, 2, ... fresh ones"
    )
    parser.add_argument("--faults", nargs="+", default=[], choices=FAULTS)
    arguments = parser.parse_args()
    shift = 1000 * arguments.seed  # The scenarios' own seeds are all below 1000.
    for name in arguments.scenarios or [*SCENARIOS, *GENOMES]:
        if name in GENOMES:
            genomes = replace(GENOMES[name], seed=GENOMES[name].seed + shift)
            simulate_genomes(genomes, arguments.out / name, mispredicted)
            search(arguments.out / name, 0.04)
        else:
            scenario = replace(SCENARIOS[name], seed=SCENARIOS[name].seed + shift)
            simulate(scenario, arguments.out / name)
            search(arguments.out / name, 0.15 * scenario.rough)
        for fault in arguments.faults:
            data = arguments.out / name
            spoil(data, true_groups(data), FAULTS[fault], arguments.seed, data / fault)
        print(name, flush=True)
