"""Proteins from annotations, against the ones that the genome was made from."""

import gzip
import re
from collections import Counter

import pytest
from Bio import SeqIO
from Bio.Seq import reverse_complement
from Bio.SeqFeature import SeqFeature, SimpleLocation
from made_genomes import Made, coding, fasta, protein, read
from made_genomes import proteins_of as proteins

from orthomend.base.errors import InputError
from orthomend.formats import fasta as fasta_files
from orthomend.formats import genbank, text

P = protein("p")
DNA = coding(P)


def rows(*features):
    return "".join("c\tx\t{}\t{}\t{}\t.\t{}\t{}\t{}\n".format(*row) for row in features)


@pytest.mark.parametrize("code", [11, 4, 6])
@pytest.mark.parametrize("form", ["genbank", "embl", "gff3", "gtf", "inside", "cds"])
def test_every_form_gives_the_proteins(tmp_path, form, code):
    made = Made("A", 6, 200, code, spliced=True)
    files = {
        "genbank": {"A.gbff": made.flat("genbank")},
        "embl": {"A.dat": made.flat("embl")},
        "gff3": {"A.gff3": made.gff(), "A.fa": made.genome()},
        "gtf": {"A.gtf": made.gff("gtf"), "A.fa": made.genome().lower()},
        "inside": {"A.gff": f"{made.gff()}##FASTA\n{made.genome()}"},
        "cds": {"A.fasta": made.cds()},
    }[form]
    reading = read(tmp_path, files)
    assert proteins(reading) == made.proteins
    assert form == "cds" or {p.id: p.place for p in reading.products} == made.places()


def test_the_users_code_overrules_the_guess(tmp_path):
    files = {"A.fna": fasta({"a": "ATGCTGAAACTGGATTAA"})}
    assert proteins(read(tmp_path, files)) == {"a": "MLKLD"}
    assert proteins(read(tmp_path, files, code=12)) == {"a": "MSKSD"}


@pytest.mark.parametrize(
    ("dna", "features", "expected"),
    [
        ("GTG" + DNA[3:], [("CDS", 1, 363, "+", 0, "ID=a")], P),
        ("GTG" + DNA[3:], [("CDS", 1, 363, "+", 0, "ID=a;start_range=.,1")], "V" + P[1:]),
        (DNA[4:], [("CDS", 1, 359, "+", 2, "ID=a")], P[2:]),
        (reverse_complement(DNA[5:]), [("CDS", 1, 358, "-", 1, "ID=a")], P[2:]),
        (DNA[:300], [("CDS", 1, 300, "+", 0, "ID=a")], P[:100]),
        (DNA[100:] + "CC" + DNA[:100], [("CDS", 266, 628, "+", 0, "ID=a")], P),
        (
            DNA[100:] + "CC" + DNA[:100],
            [
                ("region", 1, 365, "+", ".", "ID=c;Is_circular=true"),
                ("CDS", 1, 263, "+", 2, "ID=a"),
                ("CDS", 266, 365, "+", 0, "ID=a"),
            ],
            P,
        ),
        (
            DNA[:30] + "TGA" + DNA[30:],
            [("CDS", 1, 366, "+", 0, "ID=a;transl_except=(pos:31..33%2Caa:Sec)")],
            P[:10] + "U" + P[10:],
        ),
        (
            DNA[:30] + DNA[31:],
            [("CDS", 1, 30, "+", 0, "ID=a"), ("CDS", 30, 362, "+", 0, "ID=a")],
            None,
        ),
        (DNA, [("CDS", 1, 363, "+", 0, "ID=a"), ("CDS", 1, 90, "+", 0, "ID=b;pseudo=true")], P),
        (
            DNA,
            [
                ("CDS", 1, 363, "+", 0, "ID=a"),
                ("pseudogene", 1, 90, "+", ".", "ID=g"),
                ("CDS", 1, 90, "+", 0, "ID=b;Parent=g"),
            ],
            P,
        ),
    ],
    ids="start no-start phase minus no-stop past-origin two-pieces sec slip pseudo parent".split(),
)
def test_odd_genes(tmp_path, dna, features, expected):
    found = proteins(read(tmp_path, {"A.gff": rows(*features), "A.fna": f">c\n{dna}\n"}))
    if expected is None:  # The ribosome slips, and reads base 30 twice.
        assert found.keys() == {"a"} and found["a"][11:] == P[11:]
    else:
        assert found == {"a": expected}


def test_one_protein_id_at_several_loci(tmp_path):
    made = Made("A", 1)
    start, end, _ = made.parts["Ap0"][0]
    made.dna += made.dna[start - 1 : end]
    at = SimpleLocation(len(made.dna) - 363, len(made.dna), 1)
    copy = SeqFeature(at, "CDS", qualifiers={"protein_id": ["Ap0"], "locus_tag": ["T2"]})
    dead = SeqFeature(at, "CDS", qualifiers={"pseudo": [None], "locus_tag": ["T3"]})
    gbk = made.flat("genbank", extra=[copy, dead])
    both = dict.fromkeys(("Ap0", "T2"), made.proteins["Ap0"])
    assert proteins(read(tmp_path / "1", {"A.gbk": gbk})) == both
    gff = rows(
        ("gene", start, end, "+", ".", "ID=gene-T1"),
        ("CDS", start, end, "+", 0, "ID=cds-Ap0;Parent=gene-T1;protein_id=Ap0;locus_tag=T1"),
        ("gene", at.start + 1, at.end, "+", ".", "ID=gene-T2"),
        (
            "CDS",
            at.start + 1,
            at.end,
            "+",
            0,
            "ID=cds-Ap0;Parent=gene-T2;protein_id=Ap0;locus_tag=T2",
        ),
    )
    assert proteins(read(tmp_path / "2", {"A.gff": gff, "A.fna": f">c\n{made.dna}\n"})) == both
    (product,) = read(tmp_path / "3", {"A.gff": gff, "A.faa": made.faa()}).products
    assert product.place == ("c", start, end, 1)


def test_prokkas_first_line_with_a_long_contig_name(tmp_path):
    made = Made("A")
    first = f"LOCUS       NODE_1_length_1512_cov_35.123456{len(made.dna)} bp   DNA linear"
    gbk = re.sub("LOCUS.*", first, made.flat("genbank"))
    assert proteins(read(tmp_path, {"A.gbk": gbk})) == made.proteins


@pytest.mark.parametrize("form", ["genbank", "embl"])
@pytest.mark.parametrize(
    ("spaces", "typed"),
    [
        (" ", "\xa0"),
        (" {3,}", "\t"),
        (" ( +)", r"\1"),
        ("( +) ", r"\1  "),
        (" +", " "),
        ("^ +", ""),
    ],
)
def test_a_line_out_of_its_columns_loses_nothing_silently(tmp_path, form, spaces, typed):
    def genes(lines):
        path.write_text("\n".join(lines), encoding="utf-8")
        return list(genbank.models(path, Counter()))

    path, lines = tmp_path / "A.txt", Made("A", 3, spliced=True).flat(form).split("\n")
    whole = genes(lines)
    assert len(whole) == 3
    for i, line in enumerate(lines):
        try:
            assert genes([*lines[:i], re.sub(spaces, typed, line), *lines[i + 1 :]]) == whole, line
        except InputError:
            assert not re.search("FEATURES|^FH| CDS | /", line)


@pytest.mark.parametrize(
    ("header", "attributes"),
    [
        ("ENSP00000000001.3 pep", "ID=CDS:ENSP00000000001;protein_id=ENSP00000000001"),
        ("X_01 kinase", "ID=X_01;protein_id=gnl|Prokka|X_01"),
        ("gnl|extdb|pgap_01", "ID=cds-pgap_01;protein_id=extdb:pgap_01"),
        ("jgi|Asp1|77|e_gw1.1", 'name "e_gw1.1"; proteinId 77; exonNumber 1'),
        ("MGA_1|LOCUS_10 x", "ID=MGA_1;locus_tag=LOCUS_10"),
        ("c_1 # 1 # 9 # 1 # ID=1_1", "ID=1_1;partial=00;start_type=ATG"),
        ("lcl|c_prot_WP_1.1_7 [protein=x]", "ID=cds-WP_1.1;protein_id=WP_1.1"),
        ("Sp.1G01.1.p pacid=41", "ID=x;Parent=Sp.1G01.1"),
        ("Zm01eb00010_P001", "ID=x;Parent=Zm01eb00010_T001"),
        (
            "FBpp01 type=polypeptide; parent=FBgn01,FBtr01;",
            'gene_id "FBgn01"; transcript_id "FBtr01";',
        ),
    ],
)
def test_proteins_find_their_models(tmp_path, header, attributes):
    files = {"A.faa": fasta({header: P}), "A.gff": rows(("CDS", 5, 367, "-", 0, attributes))}
    assert read(tmp_path, files).products[0].place == ("c", 5, 367, -1)


def test_contigs_longer_than_any_block_or_line(tmp_path, monkeypatch):
    records = {"a": "ACGT" * 50, "b": "TTGA" * 9, "c": "G"}
    (tmp_path / "x").write_text(fasta(records).replace("\n", "\r\n"))
    monkeypatch.setattr(text, "MAX_LINE", 20)
    for size in range(1, 12):
        monkeypatch.setattr(text, "_BLOCK", size)
        assert {n: dna.decode() for n, dna in fasta_files.contigs(tmp_path / "x")} == records


def test_translations_against_genbanks_own(tmp_path, shared):
    for path in (shared / "data/formats/genomes").glob("*.gbff.gz"):
        with gzip.open(path, "rt") as file:
            features = [f for record in SeqIO.parse(file, "genbank") for f in record.features]
        told = [f.qualifiers for f in features if "translation" in f.qualifiers]
        source = re.sub(
            r' +/translation="[^"]*"\n', "", gzip.decompress(path.read_bytes()).decode()
        )
        found = proteins(read(tmp_path / path.stem, {"A.gbff": source}))
        ids = [own["protein_id"][0].removeprefix("gnl|Bakta|") for own in told]
        assert found == {name: own["translation"][0] for name, own in zip(ids, told, strict=True)}
