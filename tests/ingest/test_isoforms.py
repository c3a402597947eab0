"""Which proteins count as one gene, and what they are called."""

import random

import pytest
from made_genomes import Laid, Listed, Made, coding, fasta, protein, write

from orthomend import InputError
from orthomend.formats.descriptions import from_header
from orthomend.ingest.likeness import are_isoforms

LONG = protein(1, 300)
SHORT = LONG[:100] + LONG[160:]


def mutated(sequence, changes, seed=0):
    letters = list(sequence)
    for at in random.Random(seed).sample(range(15, len(letters) - 15), changes):
        letters[at] = "W" if letters[at] != "W" else "C"
    return "".join(letters)


def set_aside(tmp_path, records, **config):
    folder = write(tmp_path / "in", {"A.faa": fasta(records), "B.faa": Made("B").faa()})
    return Listed(tmp_path, proteomes=folder, longest_isoform=True, **config).isoforms["A"]


STATED = [
    "ENSP{g}{i} pep chromosome:GRCh38:1:10:90:1 gene:ENSG{g}.2 transcript:ENST{g}{i}",
    "ENSP0{g}{i}|ENST0{g}{i}|ENSG0000000000{g}.1|-|-|X-201|X|300",
    "FBpp{g}{i} type=polypeptide; loc=2L:1..9; ID=FBpp{g}{i}; parent=FBgn00{g},FBtr{g}{i};",
    "F52C9.{g}{i} wormpep=CE01 gene=WBGene0000000{g} status=Confirmed",
    "PF3D7_0{g}{i} | transcript=x | gene=PF3D7_010010{g} | organism=P",
    "lcl|NC_1.1_prot_XP_{g}{i}.1_1 [gene=X] [db_xref=GeneID:{g}] [protein=x]",
    "sp|P0000{g}-{i}|X_HUMAN Isoform of x OS=Homo sapiens",
    "TRINITY_DN{g}_c0_g1_i{i}.p1",
    "NODE_{g}{i}_length_9_cov_1.5_g{g}_i{i}",
    "anno1.g{g}.t{i}",
    "FUN_00000{g}-T{i} FUN_00000{g}",
    "maker-scf1-snap-gene-0.{g}-mRNA-{i}",
    "PB.{g}.{i}",
    "GWHP{g}{i} mRNA=GWHT{g}{i} Gene=GWHG{g} Position=x",
    "gnl|WGS:ZZZZ|egapxtmp_00000{g}-P{i}",
    "Cre01.g00000{g}.t{i}.1",
    "cds.comp{g}_c0_seq{i}|m.{i}",
    "Zm00001eb00001{g}_P00{i}",
    "evm.model.c1.{g}.{i} evm.TU.c1.{g}",
]
ALIKE = [
    "XP_{g}{i}.1 receptor kinase isoform X{i} [Genus a]",
    "AAF{g}{i}.1 receptor kinase, isoform {i} [Genus a]",
    "NP_{g}{i}.1 receptor kinase [Genus a]",
    "tr|Q{g}{i}|Q_GENA Transposase OS=Genus a GN=tnpA PE=4",
    "p{g}{i} [gene=tnpA]",
    "p{g}{i} gene=tnpA",
    "Solyc01g00{g}000.{i}",
    "Bra00000{g}.{i}-P",
    "Pp3c1_{g}0V3.{i}.p",
    "gene{g}_R{i}",
]


@pytest.mark.parametrize("style", STATED + ALIKE)
def test_header_styles(tmp_path, style):
    """Gene 2 is a close paralog of gene 1. Where the gene is stated, a short stretch will do."""
    paralog = mutated(LONG, 6)
    shorter = protein(5) + LONG[-20:] if style in STATED else SHORT
    sequences = {(1, 1): shorter, (1, 2): LONG, (2, 1): paralog, (3, 1): protein(9)}
    header = {key: style.format(g=key[0], i=key[1]) for key in sequences}
    found = set_aside(tmp_path, {header[key]: own for key, own in sequences.items()})
    assert found == {header[1, 1].split()[0]: header[1, 2].split()[0]}


def test_what_splicing_can_and_cannot_do():
    exchanged = LONG[:100] + protein(2, 40) + LONG[140:]
    for isoform in (LONG, SHORT, LONG[80:], exchanged, protein(3, 30) + LONG[60:200]):
        assert are_isoforms(isoform, LONG)
    assert not are_isoforms(LONG[:40] + protein(4, 200), LONG)
    for changes in (1, 3, 10, 30, 90):
        assert not any(are_isoforms(mutated(LONG, changes, seed), LONG) for seed in range(20))


def test_many_namesakes(tmp_path):
    records = {}
    for n in range(200):
        records[f"XP_{n}1.1 zinc finger isoform X1"] = protein(n, 200)
        records[f"XP_{n}2.1 zinc finger isoform X2"] = protein(n, 200)[50:]
    assert set_aside(tmp_path, records) == {f"XP_{n}2.1": f"XP_{n}1.1" for n in range(200)}


def test_identical_copies_at_other_loci_stay_genes(tmp_path):
    records = {f"scaffold100.{n}": protein(n) for n in range(9)} | {"scaffold100.9": protein(8)}
    for n in (1, 2):
        records[f"lcl|c_prot_{n} [gene=tnpA] [location={n}000..{n}900]"] = LONG
    assert not set_aside(tmp_path, records)


GFF = "".join(f"c\tx\tmRNA\t1\t9\t.\t+\t.\tID={t};Parent={g}\n" for t, g in ("ag", "bg", "ch"))
GTF = "".join(
    f'c\tx\tCDS\t1\t9\t.\t+\t0\tgene_id "{g}"; transcript_id "{t}";\n'
    for t, g in ("ag", "bg", "ch")
)
THREE = {"a": protein(1), "b": protein(2, 200), "c": protein(3)}


@pytest.mark.parametrize(
    "content",
    [GFF, GTF, "a; b\nc\n", "b;a\n", "a;g\nb;g\nc;h\n", "gene\tx\tprotein\ng\t1\ta\ng\t2\tb\n"],
    ids=range(6),
)
def test_isoform_maps(tmp_path, content):
    assert set_aside(tmp_path, THREE, isoform_map=write(tmp_path, {"m": content}) / "m") == {
        "a": "b"
    }


def test_a_folder_of_splice_files_and_an_annotation(tmp_path):
    maps = write(tmp_path / "maps", {"A.splice": "a;b\n", "B.splice": "Bp0;Bp1;Bp2\n"})
    assert set_aside(tmp_path, THREE, isoform_map=maps) == {"a": "b"}
    assert set_aside(tmp_path, THREE, annotations=write(tmp_path / "x", {"y.gtf": GTF})) == {
        "a": "b"
    }


@pytest.mark.parametrize("content", [GFF, GTF, "x;y;z\n", "x\tg\n"], ids=range(4))
def test_a_map_that_matches_nothing(tmp_path, content):
    with pytest.raises(InputError, match="no id"):
        set_aside(tmp_path, {"q": LONG}, isoform_map=write(tmp_path, {"m": content}) / "m")


def test_a_species_whose_genes_cannot_be_read_is_named(tmp_path):
    files = {"A.faa": fasta({"g1.t1": LONG, "g1.t2": SHORT}), "B.faa": Made("B").faa()}
    listed = Listed(tmp_path, proteomes=write(tmp_path / "in", files), longest_isoform=True)
    assert "did nothing in B" in listed.said
    assert [own["shorter_isoforms"] for own in listed.notes.facts["species"]] == [1, 0]


@pytest.mark.parametrize(
    ("title", "description"),
    [
        ("MULTISPECIES: tubulin [[Clostridium] sp. [x]]", "tubulin"),
        ("oxoacyl-[ACP] synthase [Escherichia coli]", "oxoacyl-[ACP] synthase"),
        ("Tubulin beta OS=Homo sapiens OX=9606 GN=TUBB PE=1 SV=2", "Tubulin beta"),
        ("[gene=x] [protein=tubulin [GTP]] [protein_id=X.1]", "tubulin [GTP]"),
        ("pep gene:G1 gene_symbol:T description:tubulin a [Source:HGNC;Acc:1]", "tubulin a"),
        ('pep:novel gene:G1 description:"tubulin"', "tubulin"),
        ("pep chromosome:A:1:1:9:1 gene:G1 transcript:T1", ""),
        ("| Symbols: TUB1 | tubulin beta | chr1:1-9 FORWARD LENGTH=3", "tubulin beta"),
        ('wormpep=CE1 gene=WBGene1 product="Tubulin alpha"', "Tubulin alpha"),
        ("| transcript=x | gene_product=tubulin, putative | location=c", "tubulin, putative"),
        ("# 1 # 90 # 1 # ID=1_1;partial=00", ""),
        ("pacid=1 transcript=x locus=y", ""),
        ("protein AED:0.1 eAED:0.1 QI:0|0", ""),
        ("a\tb\x07 <i>c</i>\x01second title", "a b <i>c</i>"),
    ],
)  # fmt: skip
def test_descriptions(title, description):
    assert from_header(title) == description


@pytest.mark.parametrize(
    "style", ["p{} gene:NA", "p{} gene=-", "p{} locus=scaffold_1", "KP13883_P00{}", "g1.t{}"]
)
def test_a_label_on_unrelated_proteins_is_no_gene(tmp_path, style):
    sequences = [LONG, mutated(LONG, 9), protein(2), protein(3), protein(4)]
    assert not set_aside(tmp_path, {style.format(n): own for n, own in enumerate(sequences)})


def test_a_map_is_believed_of_two_unrelated_proteins_but_not_of_more(tmp_path):
    folder = write(tmp_path / "in", {"A.faa": fasta(THREE), "B.faa": Made("B").faa()})
    for ids, isoforms in {"ab": {"a": "b"}, "abc": {}}.items():
        table = write(tmp_path, {"m": "".join(f"{name}\tchr1\n" for name in ids)}) / "m"
        listed = Listed(tmp_path, proteomes=folder, longest_isoform=True, isoform_map=table)
        assert listed.isoforms["A"] == isoforms and "neither a locus nor any" in listed.said


@pytest.mark.parametrize(
    ("contig", "told", "genes"),
    [
        ("c", "", 2),
        ("c", ";extra_copy_number=1", 2),
        ("d", ";extra_copy_number=1", 2),
        ("d", "", 1),
    ],
)
@pytest.mark.parametrize("changes", [0, 3])
def test_copies_with_one_gene_id(tmp_path, contig, told, genes, changes):
    """A lifted copy is a gene. NCBI's own copy on another contig is an alternative haplotype."""
    laid = Laid()
    for number, residues in enumerate([LONG, mutated(LONG, changes)]):
        parts = laid.gene(coding(residues))
        laid.contig = contig if number else "c"
        laid.span("gene", parts, f"ID=g{number};Dbxref=GeneID:7{told * number}")
        laid.cds(parts, f"Parent=g{number};protein_id=XP_1.1")
    files = laid.files() | {"A.fna": fasta(dict.fromkeys("cd", laid.dna)), "B.faa": Made("B").faa()}
    listed = Listed(tmp_path, proteomes=write(tmp_path / "in", files), longest_isoform=True)
    assert len(listed.proteins["A"]) - len(listed.isoforms["A"]) == genes
    assert genes == 2 or "another contig" in listed.said or "repeat" in listed.said


def test_one_gene_feature_holds_its_transcripts_together(tmp_path):
    laid = Laid()
    first, second = (laid.gene(coding(residues)) for residues in (LONG, protein(2)))
    laid.span("gene", first + second, "ID=g")
    for name, parts in {"a": first, "b": second}.items():
        laid.span("mRNA", parts, f"ID={name};Parent=g")
        laid.cds(parts, f"Parent={name}")
    folder = write(tmp_path / "in", laid.files() | {"B.faa": Made("B").faa()})
    assert Listed(tmp_path, proteomes=folder, longest_isoform=True).isoforms["A"] == {"b": "a"}


@pytest.mark.parametrize(
    ("transcript", "gene"), [("TRINITY_DN1_c0_g1_i{}", "Gene.{}"), ("contig{}", "locus7~~{}")]
)
def test_transdecoder_gives_each_orf_a_gene(tmp_path, transcript, gene):
    names = [transcript.format(n) for n in range(3)]
    row = "{0}\tx\tmRNA\t1\t999\t.\t+\t.\tID={0}.p1;Parent={1}\n"
    write(tmp_path / "in", {"A.gff3": "".join(row.format(t, gene.format(t)) for t in names)})
    records = dict(zip((f"{name}.p1" for name in names), (LONG, SHORT, protein(2)), strict=True))
    assert set_aside(tmp_path, records) == {f"{names[1]}.p1": f"{names[0]}.p1"}


@pytest.mark.parametrize("contig", ["CHR_HSCHR6_MHC_COX_CTG1", "HG12_PATCH", "chr6_GL000250v2_alt"])
def test_the_primary_assembly_stands_for_its_alternatives(tmp_path, contig):
    header = "{0} pep chromosome:X:{1}:1:900:1 gene:G{0} gene_symbol:{2}"
    records = {header.format("a", contig, "HLA"): LONG, header.format("b", "6", "HLA"): SHORT}
    assert set_aside(tmp_path, records | {header.format("c", contig, "KIR"): protein(2)}) == {
        "a": "b"
    }


def test_a_bacteriums_transposases_are_no_isoforms(tmp_path):
    records = {f"NP_{n} enzyme {n} [Escherichia coli]": protein(n) for n in range(2, 60)}
    for n, own in enumerate([LONG, LONG, LONG[30:]]):
        records[f"NP_10{n} IS5 transposase [Escherichia coli]"] = own
    assert not set_aside(tmp_path, records)
