"""Spoil the gene models of sound proteomes, as real assemblies and annotations do."""

import random
import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from Bio import SeqIO
from Bio.Data.CodonTable import unambiguous_dna_by_id

_CODON = {residue: codon for codon, residue in unambiguous_dna_by_id[1].forward_table.items()}
_SHORTEST_PIECE = 50  # residues


@dataclass(frozen=True)
class Faults:
    """Faults befall only the groups that have at most one gene in a species, and lack few."""

    fusions: int = 0  # pairs of groups, each fused in one to four species
    drafts: int = 0  # species with genes in two or three pieces
    broken: float = 0.3  # the share of a draft's genes that are
    tandem_copies: int = 0  # genes that get a whole copy beside them
    array: int = 0  # copies of one gene, in each of three species
    pseudogenes: int = 0  # each with a frameshift and a stop
    contaminants: int = 0  # contigs of 12 genes from the least similar species


FAULTS = {
    "fusions": Faults(fusions=40),
    "pieces": Faults(drafts=2),
    "others": Faults(tandem_copies=20, array=100, pseudogenes=40, contaminants=3),
}


def true_groups(data: Path) -> list[list[str]]:
    """Return the genes of each true tree, or else of each locus in pillars.tsv."""
    if (data / "true_trees.tsv").exists():
        rows = (data / "true_trees.tsv").read_text().splitlines()
        return [re.findall(r"[(,]([^(),]+)", row) for row in rows]
    pillars = defaultdict(list)
    rows = (data / "pillars.tsv").read_text().splitlines()[1:]
    for gene, pillar in dict(row.split("\t")[:3:2] for row in rows).items():
        pillars[pillar].append(gene)
    return [genes for genes in pillars.values() if len(genes) > 1]


class _Study:
    """``contigs`` has the genes in their order. A gene that is taken away leaves its name there."""

    def __init__(self, data: Path, chance: random.Random) -> None:
        self.chance = chance
        self.protein: dict[str, str] = {}
        self.species: dict[str, str] = {}
        for path in sorted(data.glob("proteomes/*.fa*")):
            for record in SeqIO.parse(path, "fasta"):
                self.protein[record.id] = str(record.seq).rstrip("*")
                self.species[record.id] = path.name.partition(".")[0]
        self.contigs: dict[tuple[str, str], list[str]] = defaultdict(list)
        if (data / "positions.tsv").exists():
            rows = [line.split("\t") for line in (data / "positions.tsv").read_text().splitlines()]
            for gene, species, contig, *_ in sorted(rows[1:], key=lambda row: int(row[3])):
                self.contigs[species, contig].append(gene)
        self.following: dict[str, list[str]] = defaultdict(list)  # new genes in a gene's place
        self.pseudogenes: dict[str, str] = {}
        self.truth = ["gene\tproblem\tof\n"]

    def add(self, name: str, protein: str, beside: str, problem: str, source: str) -> None:
        self.protein[name] = protein
        self.species[name] = self.species[beside]
        self.following[beside].append(name)
        self.truth.append(f"{name}\t{problem}\t{source}\n")

    def fuse(self, first: dict[str, str], second: dict[str, str]) -> None:
        both = sorted(first.keys() & second.keys())
        for species in self.chance.sample(both, self.chance.randint(1, min(4, len(both) // 2))):
            a, b = first[species], second[species]
            self.add(f"{a}+{b}", self.protein.pop(a) + self.protein.pop(b), a, "fusion", f"{a} {b}")

    def cut(self, gene: str) -> None:
        whole = self.protein[gene]
        count = min(self.chance.choice([2, 2, 3]), len(whole) // (2 * _SHORTEST_PIECE))
        if count > 1:
            cuts = ((i + self.chance.uniform(-0.25, 0.25)) / count for i in range(1, count))
            bounds = [0, *(int(len(whole) * share) for share in cuts), len(whole)]
            for number, (start, end) in enumerate(pairwise(bounds), 1):
                self.add(f"{gene}.{number}", whole[start:end], gene, "piece", gene)
            del self.protein[gene]

    def mutated(self, gene: str, share: float) -> str:
        residues = list(self.protein[gene])
        for at in self.chance.sample(range(1, len(residues)), int(share * len(residues))):
            residues[at] = self.chance.choice(list(_CODON))
        return "".join(residues)

    def decay(self, gene: str) -> None:
        bases = _coding(self.mutated(gene, 0.05))
        shift, stop = sorted(3 * at for at in self.chance.sample(range(len(bases) // 3), 2))
        self.pseudogenes[gene] = f"{bases[:stop]}TAA{bases[stop + 3 :]}"
        self.pseudogenes[gene] = bases[:shift] + self.pseudogenes[gene][shift + 1 :]
        self.truth.append(f"{gene}\tpseudogene\t{gene}\n")
        del self.protein[gene]

    def contaminate(self, groups: list[dict[str, str]], number: int) -> None:
        host = self.chance.choice(sorted(groups[0]))

        def likeness(other: str) -> float:
            pairs = [(own[host], own[other]) for own in groups if host in own and other in own]
            words = [[_words(self.protein[gene]) for gene in pair] for pair in pairs]
            return sum(len(a & b) / len(a) for a, b in words) / len(pairs)

        donor = min(sorted(groups[0]), key=likeness)
        for gene in (own[donor] for own in groups if donor in own):
            name = f"{gene}.in.{host}"
            self.protein[name] = self.mutated(gene, 0.03)
            self.species[name] = host
            self.contigs[host, f"foreign{number}"].append(name)
            self.truth.append(f"{name}\tcontaminant\t{gene}\n")

    def write(self, out: Path) -> None:
        (out / "proteomes").mkdir(parents=True, exist_ok=True)
        records = defaultdict(list)
        for gene, protein in self.protein.items():
            text = _coding(protein) if self.pseudogenes else protein
            records[self.species[gene]].append(f">{gene}\n{text}\n")
        for gene, bases in self.pseudogenes.items():
            records[self.species[gene]].append(f">{gene} [pseudo=true]\n{bases}\n")
        for species, own in records.items():
            ending = "ffn" if self.pseudogenes else "faa"
            (out / "proteomes" / f"{species}.{ending}").write_text("".join(own))
        (out / "true_gene_models.tsv").write_text("".join(self.truth))
        lines = []
        for (species, contig), old in self.contigs.items():
            genes = (new for gene in old for new in (gene, *self.following[gene]))
            for rank, gene in enumerate(filter(self.protein.__contains__, genes)):
                lines.append(
                    f"{gene}\t{species}\t{contig}\t{2000 * rank + 1}\t{2000 * rank + 1500}\t+\n"
                )
        if lines:
            header = "gene\tspecies\tcontig\tstart\tend\tstrand\n"
            (out / "positions.tsv").write_text(header + "".join(lines))


def _coding(protein: str) -> str:
    return "".join(_CODON.get(residue, "NNN") for residue in protein) + "TAA"


def _words(protein: str) -> set[str]:
    return {protein[at : at + 4] for at in range(len(protein) - 3)}


def spoil(data: Path, groups: list[list[str]], faults: Faults, seed: int, out: Path) -> None:
    """Write the set ``data`` again with faults, which true_gene_models.tsv lists.

    ``groups`` are its true orthogroups. With pseudogenes, the proteomes are coding sequences.
    """
    chance = random.Random(seed)
    study = _Study(data, chance)
    species = sorted(set(study.species.values()))
    groups = [[gene for gene in group if gene in study.protein] for group in groups]
    single = [{study.species[gene]: gene for gene in group} for group in groups]
    single = [own for own, all_ in zip(single, groups, strict=True) if len(own) == len(all_)]
    single = [own for own in single if len(own) >= 0.75 * len(species)]
    chance.shuffle(single)
    for _ in range(faults.fusions):
        study.fuse(single.pop(), single.pop())
    for _ in range(faults.pseudogenes):
        study.decay(chance.choice(sorted(single.pop().values())))
    for number in range(faults.contaminants):
        study.contaminate([single.pop() for _ in range(12)], number)
    for _ in range(faults.tandem_copies):
        gene = chance.choice(sorted(single.pop().values()))
        study.add(f"{gene}.copy", study.mutated(gene, 0.03), gene, "copy", gene)
    for gene in sorted(single.pop().values())[: 3 * bool(faults.array)]:
        for number in range(faults.array):
            study.add(f"{gene}.copy{number}", study.mutated(gene, 0.03), gene, "copy", gene)
    used = {gene for row in study.truth for gene in row.split()}
    drafts = chance.sample(species, faults.drafts)
    for gene in [gene for gene in study.protein if gene not in used]:
        if study.species[gene] in drafts and chance.random() < faults.broken:
            study.cut(gene)
    study.write(out)
