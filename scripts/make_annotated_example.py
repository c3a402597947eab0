"""Write example/annotated/ again: six tiny annotated genomes, and the terms of one of them.

What the tutorials find was planted here. The porin was duplicated in the ancestor of alpha and
beta. The ancestor of gamma and delta duplicated eight transporters, gained three genes and lost
three. Zeta is a partial genome, and one gene of beta is cut short. Only alpha has symbols.
"""

import gzip
import io
import random
from dataclasses import dataclass, replace
from pathlib import Path

from Bio import SeqIO
from Bio.Data.CodonTable import unambiguous_dna_by_id
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

_RESIDUE = unambiguous_dna_by_id[11].forward_table
# For each kind of gene: how many there are, their product, and a GO term with its name.
_KINDS = {
    "por": (1, "outer membrane porin", "GO:0015288\tporin activity"),
    "trn": (10, "transporter", "GO:0055085\ttransmembrane transport"),
    "rbs": (20, "ribosomal protein", "GO:0006412\ttranslation"),
    "rep": (15, "DNA repair protein", "GO:0006281\tDNA repair"),
    "gly": (15, "glycolytic enzyme", "GO:0006096\tglycolytic process"),
}


@dataclass(frozen=True)
class Gene:
    symbol: str
    product: str
    codons: tuple[str, ...]


def new_gene(symbol: str, product: str) -> Gene:
    return Gene(
        symbol, product, ("ATG", *random.choices(list(_RESIDUE), k=random.randint(110, 170)))
    )


def evolved(genome: list[Gene], changes: float) -> list[Gene]:
    """Try so many changes for each codon. Most of those that change a residue are refused."""
    genes = []
    for gene in genome:
        codons = list(gene.codons)
        for _ in range(round(changes * len(codons))):
            place = random.randrange(1, len(codons))
            base = random.randrange(3)
            new = codons[place][:base] + random.choice("ACGT") + codons[place][base + 1 :]
            if new in _RESIDUE and (
                _RESIDUE[new] == _RESIDUE[codons[place]] or random.random() < 0.3
            ):
                codons[place] = new
        genes.append(replace(gene, codons=tuple(codons)))
    return genes


def genomes() -> dict[str, list[Gene]]:
    ancestor = [
        new_gene(f"{kind}{letter}", f"{product} {letter}")
        for kind, (count, product, _) in _KINDS.items()
        for letter in "ABCDEFGHIJKLMNOPQRST"[:count]
    ]
    four = evolved(ancestor, 0.3)
    first_pair = evolved(four, 0.15)
    first_pair.insert(1, replace(first_pair[0], symbol="porB", product="outer membrane porin B"))
    second_pair = evolved(four, 0.15)[:-3]
    second_pair[1:9] = [gene for gene in second_pair[1:9] for _ in range(2)]
    second_pair += [new_gene("", f"toxin {number}") for number in (1, 2, 3)]
    pairs = {
        ("alpha", "beta"): evolved(first_pair, 0.3),
        ("gamma", "delta"): evolved(second_pair, 0.3),
        ("epsilon", "zeta"): evolved(ancestor, 0.75),
    }
    found = {
        name: [*evolved(genome, 0.3), new_gene("", "hypothetical protein")]
        for names, genome in pairs.items()
        for name in names
    }
    del found["zeta"][14:32]
    found["beta"][40] = replace(found["beta"][40], codons=found["beta"][40].codons[:65])
    return found


def genbank(name: str, genome: list[Gene]) -> str:
    bases = ""
    features = []
    for number, gene in enumerate(genome, 1):
        bases += "TTAGTTAGTTAG"
        place = SimpleLocation(len(bases), len(bases) + 3 * len(gene.codons) + 3, 1)
        bases += "".join(gene.codons) + "TAA"
        told = {"locus_tag": f"{name[:3].upper()}_{number:03}", "product": gene.product}
        if name == "alpha" and gene.symbol:
            told["gene"] = gene.symbol
        features.append(SeqFeature(place, "CDS", qualifiers=told | {"transl_table": "11"}))
    organism = {"organism": f"Exemplum {name}"}
    source = SeqFeature(SimpleLocation(0, len(bases)), "source", qualifiers=organism)
    record = SeqRecord(Seq(bases), name, name, "simulated", features=[source, *features])
    record.annotations = {"molecule_type": "DNA", **organism}
    text = io.StringIO()
    SeqIO.write(record, text, "genbank")
    return text.getvalue()


if __name__ == "__main__":
    random.seed(1)
    out = Path(__file__).parents[1] / "example" / "annotated"
    (out / "genomes").mkdir(parents=True, exist_ok=True)
    made = genomes()
    for species, own in made.items():
        packed = gzip.compress(genbank(species, own).encode(), mtime=0)
        (out / "genomes" / f"{species}.gbk.gz").write_bytes(packed)
    symbols = [gene.symbol for gene in made["alpha"] if gene.symbol]
    (out / "terms.tsv").write_text("".join(f"{s}\t{_KINDS[s[:3]][2]}\n" for s in symbols))
    (out / "species.nwk").write_text("(((alpha,beta),(gamma,delta)),(epsilon,zeta));\n")
