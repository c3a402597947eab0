"""Symbols, locus tags, accessions, organisms and coding sequences, as the genes step keeps them."""

import numpy as np
import pyarrow as pa
import pytest
from Bio.SeqFeature import SeqFeature, SimpleLocation
from made_genomes import Listed, Made, coding, write

from orthomend.formats import fasta, headers
from orthomend.model.genes import Genes, Positions
from orthomend.store.genes import CodingSequences, load_genes, save_genes


@pytest.mark.parametrize(
    ("header", "symbol", "locus_tag", "accessions"),
    [
        ("sp|P0A910|OMPA_ECOLI Porin OS=E. coli GN=ompA PE=1", "ompA", "", "P0A910 OMPA_ECOLI"),
        ("tr|Q1|Q1_ARATH x GN=At1g01010", "", "", "At1g01010 Q1 Q1_ARATH"),
        ("SPAC1.1 sp|P8|CYS_SCHPO Synthase GN=cys12", "cys12", "", "P8 CYS_SCHPO"),
        ("A0A1 CC1_MOUSE GN=Ccdc1 MGI:19", "Ccdc1", "", "CC1_MOUSE MGI:19"),
        ("A0A2 GN=si:ch211-1a.2 ZDB-GENE-08-29", "si:ch211-1a.2", "", "ZDB-GENE-08-29"),
        (
            "P1.2 pep gene:ENSG00000000001.4 transcript:T1.2 gene_symbol:KIAA0319 description:x",
            "KIAA0319",
            "",
            "ENSG00000000001.4 T1.2",
        ),
        (
            "x [gene=thrL] [locus_tag=b0001] [db_xref=InterPro:IPR1,GeneID:94] [protein_id=NP_1.1]",
            "thrL",
            "b0001",
            "NP_1.1 GeneID:94",
        ),
        ("x [gene=LOC105371]", "", "", "LOC105371"),
        ("x gene=NA", "", "", ""),
        ("Sp.1.p pacid=41 transcript=Sp.1 locus=Sp.1G010000", "", "Sp.1G010000", "Sp.1 41"),
        ("B1.1a gene=WBGene00000001 locus=aap-1", "aap-1", "", "WBGene00000001"),
        ("AT1G01010.1 | Symbols: NAC1, ANAC1 | NAC domain | chr1:1-9", "NAC1", "", "ANAC1"),
        ("YAL001C TFC3 SGDID:S000000001, Chr I", "TFC3", "", "S000000001"),
        ("FBpp1 type=polypeptide; name=na-PA; parent=FBgn1,FBtr1;", "na", "", "FBgn1 FBtr1"),
        ("ENSP1.2|ENST1.2|ENSG1.7|-|-|OR4F5-201|OR4F5|326", "OR4F5", "", "ENSP1.2 ENST1.2 ENSG1.7"),
        ("WP_1 replication initiator protein DnaA [Bacillus]", "dnaA", "", ""),
        ("WP_2 LysR family regulator [Bacillus]", "", "", ""),
    ],
)
def test_headers(header, symbol, locus_tag, accessions):
    record = fasta.Protein(header.split()[0], header.encode(), b"M", 1)
    assert headers.product(record).called == (symbol, locus_tag, accessions)


def test_annotations_give_names_organisms_and_codons(tmp_path):
    made = {
        name: Made(name, 6, 200, code, True)
        for name, code in zip("ABCDE", (11, 4, 11, 4, 11), strict=True)
    }
    told = {"organism": ["Examplea prima"], "strain": ["K-12"]}
    source = SeqFeature(SimpleLocation(0, 9), "source", qualifiers=told)
    tag = '/locus_tag="GAp1"'
    genbank = made["A"].flat("genbank", translations=True, extra=[source])
    files = {
        "A.gbk": genbank.replace(tag, f'{tag}\n{"":21}/gene="ompA_2"'),
        "B.gff": made["B"].gff().replace("ID=GBp1", "ID=GBp1;Name=recA;locus_tag=B_7"),
        "B.fna": made["B"].genome(),
        "C.gtf": made["C"].gff("gtf").replace('"GCp1";', '"GCp1"; gene_name "Shh";'),
        "C.fna": made["C"].genome().lower(),
        "D.cds": made["D"].cds(),
        "E.faa": made["E"].faa(),
    }
    listed = Listed(tmp_path / "out", proteomes=write(tmp_path / "in", files))
    assert listed.labels == ["Examplea prima K-12", *"BCDE"]
    assert listed.names["A"]["Ap1"][:2] == ("ompA", "GAp1")
    assert listed.names["B"]["Bp1"] == ("recA", "B_7", "GBp1")
    assert listed.names["C"]["Cp1"][0] == "Shh"
    assert listed.names["E"]["Ep1"] == ("", "", "") and not listed.coding["E"]
    for name in "ABCD":
        code = made[name].code
        expected = {
            gene: (coding(own, code)[:-3], code) for gene, own in made[name].proteins.items()
        }
        assert listed.coding[name] == expected


def test_genes_without_names_or_codons(tmp_path):
    numbers = np.zeros(2, np.int32)
    texts = pa.array(["a", "b"])
    save_genes(
        Genes(["A"], numbers, texts, numbers, numbers, texts, Positions.unknown(2)), tmp_path
    )
    genes = load_genes(tmp_path)
    assert genes.symbols.to_pylist() == ["", ""] and genes.species_labels == ["A"]
    assert not CodingSequences(tmp_path) and CodingSequences(tmp_path)[1] == b""
