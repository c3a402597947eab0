"""The proteins, positions and true history of simulated whole genomes, as files."""

import random
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np
from genome_history import Gene, Genomes, Lineage, evolve_genomes, founder, species_tree
from sites import letters, mutated, random_sites


def _proteins(top: Gene, alive: dict[Gene, str]) -> dict[Gene, str]:
    count = int(np.clip(random.lognormvariate(5.7, 0.5), 70, 1200))
    todo, proteins = [(top, random_sites(count, np.random.randint(7, size=count)))], {}
    for gene, sites in todo:
        if gene.parent and gene.parent.event == "O" and random.random() < 0.3:  # a new domain
            more = random.randrange(20, 200)
            sites = np.vstack([sites, random_sites(more, np.random.randint(7, size=more))])
        if gene.children or gene in alive:
            sites = mutated(sites, gene.length * random.lognormvariate(0, 0.2))
        todo += [(child, sites) for child in gene.children]
        if gene in alive:
            proteins[gene] = letters(sites)
    return proteins


def _newick(top: Gene, names: dict[Gene, str]) -> str:
    nodes, text = [top], dict[Gene, str]()
    for node in nodes:
        nodes += node.children
    for node in reversed(nodes):
        below = [text[child] for child in node.children if text[child]]
        text[node] = f"({','.join(below)}){node.event}" if len(below) > 1 else "".join(below)
        text[node] = names.get(node, text[node])
    return text[top]


def _assembled(genome: list[Gene], scenario: Genomes, broken: bool) -> list[list[Gene]]:
    contigs: list[list[Gene]] = [[]]
    for gene in genome:
        if random.random() < max(broken / scenario.contig, 0.002):
            contigs.append([])
        contigs[-1].append(gene)
    return [genes for genes in contigs if not (broken and random.random() < scenario.missing)]


def simulate_genomes(scenario: Genomes, out: Path, mispredicted: Callable[[str], str]) -> None:
    random.seed(scenario.seed)
    np.random.seed(scenario.seed)
    root = species_tree(scenario)
    tops = evolve_genomes(scenario, root)
    species = {leaf: f"S{number:02}" for number, leaf in enumerate(root.leaves(), 1)}
    names: dict[Gene, str] = {}
    positions = ["gene\tspecies\tcontig\tstart\tend\tstrand\n"]
    for number, (leaf, own) in enumerate(species.items()):
        labels = random.sample(range(len(leaf.genome)), len(leaf.genome))  # Ids tell nothing.
        for contig, genes in enumerate(_assembled(leaf.genome, scenario, number % 2 == 1)):
            for rank, gene in enumerate(genes):
                names[gene] = f"{own}_{labels.pop():05}"
                place = f"c{contig}\t{2000 * rank + 1}\t{2000 * rank + 1500}"
                positions.append(f"{names[gene]}\t{own}\t{place}\t{'+-'[gene.strand < 0]}\n")
    proteins = {gene: text for top in tops for gene, text in _proteins(top, names).items()}
    (out / "proteomes").mkdir(parents=True, exist_ok=True)
    for leaf, own in species.items():
        alike: dict[Gene, str] = {}
        records = []
        for gene in sorted(filter(names.__contains__, leaf.genome), key=names.__getitem__):
            text = alike.setdefault(founder(gene) if gene.converts else gene, proteins[gene])
            records.append(f">{names[gene]}\n{mispredicted(text) if scenario.faulty else text}\n")
        (out / "proteomes" / f"{own}.faa").write_text("".join(records))
    trees = (_newick(top, names) for top in dict.fromkeys(map(founder, names)))
    rows = (f"family{i}\t{tree};\n" for i, tree in enumerate(trees, 1) if "," in tree)
    (out / "true_trees.tsv").write_text("".join(rows))
    (out / "positions.tsv").write_text("".join(positions))
    _write_species(root, species, names, out)


def _write_species(
    root: Lineage, species: dict[Lineage, str], names: dict[Gene, str], out: Path
) -> None:
    """Write the tree, and for each ancestor its genes of each family that have a descendant."""
    text = dict(species)
    for node in reversed(root.nodes()):
        text.setdefault(node, f"({','.join(text[child] for child in node.children)})")
    (out / "true_species_tree.nwk").write_text(f"{text[root]};\n")
    leads_to: dict[Gene, str] = {}
    for gene, name in names.items():
        above: Gene | None = gene
        while above and above not in leads_to:
            leads_to[above], above = name, above.parent
    counts: dict[Lineage, Counter[str]] = defaultdict(Counter)
    for node in root.nodes():
        counts[node].update(leads_to[founder(gene)] for gene in node.genome if gene in leads_to)
    with (out / "true_ancestors.tsv").open("w") as file:
        file.write("species\tfamily_of\tgenes\n")
        for node in (node for node in root.nodes() if node.children):
            below = ",".join(sorted(species[leaf] for leaf in node.leaves()))
            file.writelines(f"{below}\t{name}\t{n}\n" for name, n in counts[node].items())
