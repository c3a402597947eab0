"""Small genomes with known proteins, written in the forms in which people get them."""

import io
import itertools
import random

from Bio import SeqIO
from Bio.Data import CodonTable
from Bio.Seq import Seq, reverse_complement
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from orthomend.base.job import Notes
from orthomend.base.settings import Settings
from orthomend.formats.genome_folders import find_genomes
from orthomend.formats.proteins import read_genome
from orthomend.pipeline.config import make_settings
from orthomend.pipeline.planning import make_plan
from orthomend.pipeline.steps import run_job
from orthomend.store.genes import CodingSequences, Sequences, load_genes

ACIDS = "ACDEFGHIKLMNPQRSTVWY"


def protein(seed, length=120):
    return "M" + "".join(random.Random(seed).choices(ACIDS, k=length - 1))


def coding(residues, code=11):
    table, chance = CodonTable.unambiguous_dna_by_id[code], random.Random(residues)
    codons = {a: [c for c, own in table.forward_table.items() if own == a] for a in ACIDS}
    return "".join(chance.choice(codons[a]) for a in residues) + table.stop_codons[0]


def fasta(records):
    return "".join(f">{header}\n{sequence}\n" for header, sequence in records.items())


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content)
    return folder


def read(folder, files, code=0):
    (genome,) = find_genomes([str(write(folder, files))]).genomes
    return read_genome(genome, code)


def proteins_of(reading):
    return {product.id: product.sequence.decode() for product in reading.products}


class Laid:
    """A contig and its GFF rows, laid down one gene at a time."""

    def __init__(self, contig="c"):
        self.contig = contig
        self.dna = "CCACCACCACCA"
        self.rows = []

    def gene(self, bases, strand=1, cuts=()):
        """Add the bases with an intron at each cut. Return the parts, in the order of reading."""
        intron = "GTAAGTTAGCTAACTTAG"
        pieces = [bases[a:b] for a, b in itertools.pairwise([0, *cuts, len(bases)])]
        laid = intron.join(pieces)
        parts, at = [], 0
        for piece in pieces:
            start = len(self.dna) + (at if strand > 0 else len(laid) - at - len(piece))
            parts.append((start + 1, start + len(piece), strand))
            at += len(piece) + len(intron)
        self.dna += (laid if strand > 0 else reverse_complement(laid)) + "CCACCACCACCAC"
        return parts

    def row(self, kind, part, attributes, phase=0, source="x"):
        cells = self.contig, source, kind, *part[:2], ".", "+-"[part[2] < 0], phase, attributes
        self.rows.append("\t".join(map(str, cells)) + "\n")

    def span(self, kind, parts, attributes):
        self.row(kind, (min(parts)[0], max(parts)[1], parts[0][2]), attributes)

    def cds(self, parts, attributes):
        """The rows go from left to right, as in a sorted file."""
        before = itertools.accumulate((end - start + 1 for start, end, _ in parts), initial=0)
        for part, read in sorted(zip(parts, before, strict=False)):
            self.row("CDS", part, attributes, -read % 3)

    def files(self, name="A"):
        return {f"{name}.gff": "".join(self.rows), f"{name}.fna": fasta({self.contig: self.dna})}


class Made:
    """One contig. Every second gene is on the minus strand, and with ``spliced`` has an intron."""

    def __init__(self, name, genes=4, length=120, code=11, spliced=False):
        self.name, self.code, self.dna = name, code, "TAACTAGCTGAT"
        self.proteins, self.parts = {}, {}
        for n in range(genes):
            gene, strand = f"{name}p{n}", (-1) ** n
            self.proteins[gene] = protein(gene, length)
            bases, at = coding(self.proteins[gene], code), len(self.dna)
            pieces = [bases[:20], bases[20:]] if spliced else [bases]
            laid = "GTAAGTTAGCTAACTTAG".join(pieces)
            spans = [(0, len(pieces[0])), (len(laid) - len(pieces[-1]), len(laid))][: len(pieces)]
            if strand < 0:
                laid, spans = (
                    reverse_complement(laid),
                    [(len(laid) - b, len(laid) - a) for a, b in spans],
                )
            self.parts[gene] = [(at + a + 1, at + b, strand) for a, b in spans]
            self.dna += laid + "TTAGTTAGTTAG"

    def places(self):
        return {
            gene: ("c1", min(p[0] for p in parts), max(p[1] for p in parts), parts[0][2])
            for gene, parts in self.parts.items()
        }

    def faa(self):
        return fasta(self.proteins)

    def cds(self):
        return fasta({gene: coding(own, self.code) for gene, own in self.proteins.items()})

    def genome(self):
        return fasta({"c1 a contig": self.dna})

    def gff(self, style="gff3"):
        rows = []
        for gene, parts in self.parts.items():
            _, start, end, strand = self.places()[gene]
            sign = "+" if strand > 0 else "-"
            own = f'gene_id "G{gene}"; transcript_id "{gene}"; product "tubulin; {gene}";'
            if style == "gff3":
                own = f"ID=x{gene};Parent={gene}"
                rows.append(("gene", start, end, sign, ".", f"ID=G{gene}"))
                told = f"ID={gene};Parent=G{gene};product=tubulin%3B {gene}"
                rows.append(("mRNA", start, end, sign, ".", told))
            rows += [("CDS", a, b, sign, n, own) for n, (a, b, _) in enumerate(parts)]
        random.Random(0).shuffle(rows)
        return "".join("c1\tx\t{}\t{}\t{}\t.\t{}\t{}\t{}\n".format(*row) for row in rows)

    def flat(self, flavour, translations=False, extra=()):
        record = SeqRecord(Seq(self.dna), "c1", "c1", annotations={"molecule_type": "DNA"})
        for gene, parts in self.parts.items():
            first, *others = (SimpleLocation(a - 1, b, strand) for a, b, strand in parts)
            told = {"protein_id": [gene], "locus_tag": [f"G{gene}"], "transl_table": [self.code]}
            told |= {"product": [f"tubulin; {gene}"]}
            told |= {"translation": [self.proteins[gene]]} if translations else {}
            record.features.append(SeqFeature(sum(others, first), "CDS", qualifiers=told))
        record.features += extra
        SeqIO.write(record, text := io.StringIO(), flavour)
        return text.getvalue()


class Listed:
    """What the steps up to ``genes`` make of some input. The tables go by species and then id."""

    def __init__(self, out, **config):
        config = {k: [*map(str, v)] if isinstance(v, list) else v for k, v in config.items()}
        self.plan = make_plan(
            make_settings({k: str(v) if hasattr(v, "name") else v for k, v in config.items()})
        )
        for step in filter(None, map(self.plan.steps.get, ("genomes", "genes"))):
            for shard in range(step.jobs):
                run_job(step.name, out, Settings.only(step.settings), step.digest, shard)
        folder = out / "work/genes/0"
        catalogue, at, sequences = (
            load_genes(folder),
            load_genes(folder).positions,
            Sequences(folder),
        )
        self.notes, self.species = Notes.load(folder), catalogue.species_names
        self.said, ids = "\n".join(self.notes.warnings), catalogue.ids.to_pylist()
        self.proteins, self.places, self.descriptions, self.isoforms = (
            {name: {} for name in self.species} for _ in range(4)
        )
        self.labels = catalogue.species_labels
        self.names = {name: {} for name in self.species}
        self.coding = {name: {} for name in self.species}
        codons = CodingSequences(folder)
        called = catalogue.symbols, catalogue.locus_tags, catalogue.accessions
        for gene, told in enumerate(load_genes(folder).descriptions.to_pylist()):
            species, name = self.species[catalogue.species[gene]], ids[gene]
            self.proteins[species][name] = sequences[gene].decode()
            self.descriptions[species][name] = told
            self.names[species][name] = tuple(column[gene].as_py() for column in called)
            if codons[gene]:
                self.coding[species][name] = codons[gene].decode(), codons.genetic_code(gene)
            if at.contig[gene] >= 0:
                where = at.start[gene], at.end[gene], at.strand[gene]
                self.places[species][name] = (at.contig_names[at.contig[gene]], *where)
            if catalogue.isoform_of[gene] >= 0:
                self.isoforms[species][name] = ids[catalogue.isoform_of[gene]]
