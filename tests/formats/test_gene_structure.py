"""Annotations whose rows do not say plainly which pieces make a protein, or how it is read."""

import random
import re

import pytest
from Bio.Data import CodonTable
from Bio.Seq import reverse_complement, translate
from Bio.SeqFeature import SeqFeature, SimpleLocation
from made_genomes import Laid, Made, coding, fasta, protein, proteins_of, read

from orthomend.formats import text, translation
from orthomend.formats.gff_rows import parse_attributes
from orthomend.formats.products import Model

P, Q, R = (protein(name, 90) for name in "pqr")


def sequences(reading):
    return sorted(proteins_of(reading).values())


@pytest.mark.parametrize("strands", [(1, 1, 1), (-1, -1, -1), (1, -1, 1)])
@pytest.mark.parametrize("form", ["gff3", "sorted", "no parents", "gtf"])
def test_genes_that_share_their_ids(tmp_path, form, strands):
    laid = Laid()
    for residues, strand in zip((P, Q, R), strands, strict=True):
        parts = laid.gene(coding(residues), strand, cuts=[100])
        if form == "gtf":  # The stop is no part of its CDS.
            start, end, _ = parts[-1]
            parts[-1] = (start, end - 3, 1) if strand > 0 else (start + 3, end, -1)
            laid.cds(parts, 'gene_id "g"; transcript_id "t";')
            continue
        if form != "no parents":
            laid.span("gene", parts, "ID=g")
            laid.span("mRNA", parts, "ID=t;Parent=g")
        laid.cds(parts, "ID=c;Parent=t")
    if form == "sorted":
        laid.rows.sort(key=lambda row: row.split("\t")[2])
    assert sequences(read(tmp_path, laid.files())) == sorted([P, Q, R])


@pytest.mark.parametrize("strand", [1, -1])
def test_two_starts_below_one_mrna(tmp_path, strand):
    laid = Laid()
    first, second = laid.gene(coding(P + Q), strand, cuts=[400])
    later = (first[0] + 270, first[1], 1) if strand > 0 else (first[0], first[1] - 270, -1)
    laid.span("mRNA", [first, second], "ID=t")
    laid.cds([first, second], "ID=long;Parent=t")
    laid.cds([later, second], "ID=short;Parent=t")
    assert proteins_of(read(tmp_path, laid.files())) == {"long": P + Q, "short": Q}


@pytest.mark.parametrize("told", ["", ";Derives_from=g{}"])
@pytest.mark.parametrize("cuts", [[], [100]])
def test_an_operon_on_one_mrna(tmp_path, told, cuts):
    laid = Laid()
    genes = [laid.gene(coding(residues), cuts=cuts) for residues in (P, Q)]
    laid.span("mRNA", [*genes[0], *genes[1]], "ID=operon;Parent=g0,g1")
    for number, parts in enumerate(genes):
        laid.span("gene", parts, f"ID=g{number}")
        laid.cds(parts, f"ID=p{number};Parent=operon{told.format(number)}")
    reading = read(tmp_path, laid.files())
    assert proteins_of(reading) == {"p0": P, "p1": Q}
    assert len({product.origin.gene for product in reading.products}) == 2


def test_exons_with_ids_of_their_own_stay_one_protein(tmp_path):
    laid = Laid()
    for name, residues in {"a": P + Q + R, "b": Q + R}.items():  # Each exon starts with ATG.
        for number, part in enumerate(laid.gene(coding(residues), cuts=[270])):
            laid.cds([part], f"ID={name}.cds{number};Parent={name}")
    assert proteins_of(read(tmp_path, laid.files())) == {"a": P + Q + R, "b": Q + R}


@pytest.mark.parametrize(
    ("strands", "told"),
    [
        ((-1, 1, 1), 'gene_id "g"; transcript_id "t"; exon_number {};'),
        ((1, 1, 1), 'gene_id "g"; transcript_id "t"; exon_number "{}";'),
        ((-1, -1, -1), "Parent=t;part={}"),
        ((1, -1, 1), "Parent=t"),
        ((1, 1, 1), "Parent=t;exception=trans-splicing"),
    ],
)
def test_trans_spliced_genes_in_a_sorted_file(tmp_path, strands, told):
    laid = Laid()
    bases = coding(P)
    pieces = [bases[:90], bases[90:190], bases[190:]]
    for number in (1, 2, 0):
        (part,) = laid.gene(pieces[number], strands[number])
        laid.row("CDS", part, told.format(number + 1), phase=2 * (number == 2))
    assert proteins_of(read(tmp_path, laid.files())) == {"t": P}


def test_exons_that_are_numbered_from_the_left_on_both_strands(tmp_path):
    laid = Laid()
    for number, part in enumerate(laid.gene(coding(P), -1, cuts=[90, 180])[::-1], 1):
        laid.row("CDS", part, f'gene_id "g"; transcript_id "t"; exon_number "{number}";')
    assert proteins_of(read(tmp_path, laid.files())) == {"t": P}


@pytest.mark.parametrize("strand", [1, -1])
@pytest.mark.parametrize("form", ["gff3", "genbank", "cds"])
def test_translation_exceptions_are_read_at_their_positions(tmp_path, form, strand):
    bases = coding(P)
    bases = f"CTG{bases[3:30]}TGA{bases[33:150]}TAG{bases[153:180]}TGA{bases[183:]}"
    laid = Laid()
    parts = laid.gene(bases, strand, cuts=[100])
    along = [base for start, end, _ in parts for base in range(start, end + 1)[::strand]]
    exceptions = []
    for residue, acid in {0: "Met", 10: "Sec", 50: "Pyl", 60: "Trp"}.items():
        codon = (range(1, 999) if form == "cds" else along)[3 * residue : 3 * residue + 3]
        where = f"{min(codon)}..{max(codon)}"
        where = f"complement({where})" if strand < 0 and form != "cds" else where
        exceptions.append(f"(pos:{where},aa:{acid})")
    escaped = ",".join(own.replace(",", "%2C") for own in exceptions)
    laid.cds(parts, f"ID=a;transl_table=1;transl_except={escaped}")
    made = Made("A", 0)
    made.dna = laid.dna
    first, second = (SimpleLocation(start - 1, end, strand) for start, end, _ in parts)
    told = {"locus_tag": ["a"], "transl_table": [1], "transl_except": exceptions}
    files = {
        "gff3": laid.files(),
        "genbank": {"A.gb": made.flat("gb", extra=[SeqFeature(first + second, "CDS", "", told)])},
        "cds": {"A.cds": fasta({f"a [transl_except={','.join(exceptions)}]": bases})},
    }[form]
    assert proteins_of(read(tmp_path, files)) == {"a": f"{P[:10]}U{P[11:50]}O{P[51:60]}W{P[61:]}"}


@pytest.mark.parametrize("kind", ["Selenocysteine", "stop_codon_redefined_as_selenocysteine"])
def test_rows_of_selenocysteine(tmp_path, kind):
    laid = Laid()
    bases = coding(P)
    (part,) = laid.gene(f"{bases[:30]}TGATGA{bases[30:]}", -1)
    laid.cds([part], "Parent=whole")
    laid.cds([(part[1] - 32, part[1], -1)], "Parent=stops_there")
    for at in (30, 33):
        laid.row(kind, (part[1] - at - 2, part[1] - at, -1), "Parent=whole")
    expected = {"whole": f"{P[:10]}UU{P[10:]}", "stops_there": P[:10]}
    assert proteins_of(read(tmp_path, laid.files())) == expected


@pytest.mark.parametrize("block", [50, 8_000_000])
@pytest.mark.parametrize("contigs", ["cde", "ccc"])
def test_files_that_were_joined_with_their_sequences(tmp_path, monkeypatch, contigs, block):
    monkeypatch.setattr(text, "_BLOCK", block)
    joined = ""
    for contig, residues in zip(contigs, (P, Q, R), strict=True):
        laid = Laid(contig)
        laid.cds(laid.gene(coding(residues)), "ID=a")
        joined += "##gff-version 3\n{}##FASTA\n{}".format(*laid.files().values())
    reading = read(tmp_path, {"A.gff": joined})
    assert sequences(reading) == sorted([P, Q, R])
    assert len({product.place.contig for product in reading.products}) == 3


def test_a_chromosome_on_one_line_inside_a_gff(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK", 100)
    monkeypatch.setattr(text, "MAX_LINE", 400)
    made = Made("A")
    reading = read(tmp_path, {"A.gff": f"{made.gff()}##FASTA\n{made.genome()}"})
    assert proteins_of(reading) == made.proteins


@pytest.mark.parametrize(
    ("written", "header"),
    [
        ("s1%3BHRSCAF%3D2", "s1;HRSCAF=2 more"),
        ("s%201", "s 1"),
        ("s%41", "s%41"),
        ("contig 1 of 2", "contig 1 of 2"),
        ("s1 length=9", "s1"),
        ("contig_1", "contig 1"),
        ("X1.1", "ENA|X1|X1.1 a genome"),
    ],
)
def test_the_spellings_of_a_contig(tmp_path, written, header):
    made = Made("A")
    files = {"A.gff": made.gff().replace("c1\t", f"{written}\t")}
    files["A.fna"] = fasta({"contig 2 of 2": "ACGT" * 900, header: made.dna})
    assert proteins_of(read(tmp_path, files)) == made.proteins


def test_the_signs_of_a_partial_gene(tmp_path):
    files = {"A.gff": "c\tx\tCDS\t<1\t>270\t.\t+\t0\tID=a\n", "A.fna": f">c\nGTG{coding(P)[3:]}\n"}
    assert proteins_of(read(tmp_path, files)) == {"a": f"V{P[1:]}"}


def test_tracks_of_old_and_predicted_genes_are_left_out(tmp_path):
    laid = Laid()
    for name, residues in {"a": P, "b": Q}.items():
        parts = laid.gene(coding(residues))
        laid.span("gene", parts, f"ID=g{name}")
        laid.cds(parts, f"ID={name};Parent=g{name}")
        laid.row("CDS", parts[0], f"ID=old{name}", source="history")
    laid.row("CDS", laid.gene(coding(R))[0], "ID=retired", source="history")
    laid.row("CDS", laid.gene(coding(R))[0], "ID=added", source="manual")
    assert proteins_of(read(tmp_path, laid.files())) == {"a": P, "b": Q, "added": R}


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ("ID=a%3Bb;Note=x; y;product=p%2C q", {"ID": "a;b", "Note": "x", "product": "p, q"}),
        ("ID=a; Parent=b ;pseudo", {"ID": "a", "Parent": "b", "pseudo": ""}),
        ('gene_id "a";product "b; c=d";', {"gene_id": "a", "product": "b; c=d"}),
        ('db_xref "a"; db_xref "b"; exon_number 2', {"db_xref": "a,b", "exon_number": "2"}),
        ('product "5" nuclease"; gene "a"', {"product": '5" nuclease', "gene": "a"}),
        ('gene_id "a" transcript_id "b" # c', {"gene_id": "a", "transcript_id": "b"}),
        ('"gene_id ""a"";"', {"gene_id": "a"}),
    ],
)
def test_attributes(column, expected):
    assert parse_attributes(column) == expected


@pytest.mark.filterwarnings("ignore::Bio.BiopythonWarning")
def test_every_code_against_biopython():
    bases = "".join(random.Random(0).choices("ACGT" * 9 + "RYNKMSWBDHV", k=3000)) + "GCA"
    for code in CodonTable.unambiguous_dna_by_id:
        model = Model("a", 1, dna=bases.lower().encode(), lacks_start=True)
        assert translation.protein_of(model, code).decode() == translate(bases, code)
    assert translation.bases(bases.encode(), -1).decode() == reverse_complement(bases)


@pytest.mark.parametrize("form", ["genome", "inside", "genbank", "cds"])
def test_given_proteins_are_compared_with_their_coding_sequences(tmp_path, form):
    made = Made("A", 8, spliced=True)
    true = dict(made.proteins)
    made.proteins["Ap1"] = true["Ap1"][:50] + "WW" + true["Ap1"][52:]
    made.proteins["Ap2"] = true["Ap2"][:60]
    files = {"A.faa": made.faa()} | {
        "genome": {"A.gff": made.gff(), "A.fna": made.genome()},
        "inside": {"A.gff": f"{made.gff()}##FASTA\n{made.genome()}"},
        "genbank": {"A.gbk": made.flat("genbank")},
        "cds": {"A.ffn": Made("A", 8).cds()},
    }[form]
    reading = read(tmp_path, files)
    assert proteins_of(reading) == made.proteins
    assert re.search("2 of 8 given proteins differ.*Ap1.*Ap2", *reading.warnings)
    expected = {name: coding(own)[:-3] for name, own in true.items()} | {"Ap2": ""}
    assert {product.id: product.codons.decode() for product in reading.products} == expected


def test_a_genome_that_does_not_fit_costs_only_the_codons(tmp_path):
    made = Made("A")
    files = {"A.faa": made.faa(), "A.gff": made.gff(), "A.fna": made.genome().replace("c1", "z")}
    reading = read(tmp_path, files)
    assert {product.id: product.place for product in reading.products} == made.places()
    assert "not compared" in reading.warnings[0]
