"""Maps and positions as BioMart, R, pandas and people write them."""

import pytest
from made_genomes import Listed, Made, fasta, protein, write

LONG = protein(1, 200)
PROTEINS = {"ENSP00001.2": LONG, "ENSP00002.1": LONG[50:], "NA": protein(3), "d": protein(4)}


def listed(tmp_path, **tables):
    folder = write(tmp_path / "in", {"A.faa": fasta(PROTEINS), "B.faa": Made("B").faa()})
    paths = {key: write(tmp_path, {key: text}) / key for key, text in tables.items()}
    return Listed(tmp_path, proteomes=folder, longest_isoform=True, **paths)


@pytest.mark.parametrize(
    "table",
    [
        "Gene stable ID\tTranscript stable ID\tProtein stable ID\nG\tT1\t{0}\nH\tT\t\nG\tT2\t{1}\n",
        "Protein stable ID version,Gene name,Gene stable ID\n{0}.2,,G\n,x,H\n{1}.1,,G\n",
        '"ensembl_gene_id" "ensembl_peptide_id"\n"1" "G" "{0}"\n"2" "G" "{1}"\n"7" "H" NA\n',
        ",protein,gene\n0,{0},G\n1,{1},G\n2,NA,\n3,d,\n",
        '"V1"\t"V2"\n"1"\t"{0}"\t"G"\n"2"\t"{1}"\t"G"\n',
        "G\t{0}\nG\t{1}\n",
        *(
            f"{{0}}\tG\n{{1}}\tG\nNA\t{none}\nd\t{none}\n"
            for none in ("NA", "-", "#N/A", "nan", "")
        ),
    ],
    ids=range(11),
)
def test_isoform_maps(tmp_path, table):
    found = listed(tmp_path, isoform_map=table.format("ENSP00001", "ENSP00002"))
    assert found.isoforms["A"] == {"ENSP00002.1": "ENSP00001.2"}


@pytest.mark.parametrize(
    ("table", "skipped"),
    [
        (
            "Gene stable ID\tProtein stable ID\tChromosome/scaffold name\tGene start (bp)\t"
            "Gene end (bp)\tStrand\nG\td\t1\t10\t90\t-1\nH\t\t1\t200\t300\t1\n",
            True,
        ),
        (
            '"gene" "contig" "start" "end" "strand"\n"4" "d" "1" 10 90 "-"\n"5" "NA" NA NA NA NA\n',
            True,
        ),
        ('"","gene","contig","start","end","strand"\n"1","d","1",10,9e1,"-"\n', False),
        ('"seqnames"\t"start"\t"end"\t"strand"\n"d"\t"1"\t10\t90\t"-"\n', False),
        ("gene,contig,start,end,strand\nd,1,10.0,90.0,-\nNA,,,,\n", True),
        ("NA\tA\tNA\tNA\tNA\tNA\nd\tA\t1\t10\t90\t-\n", True),
    ],
    ids=range(6),
)
def test_positions(tmp_path, table, skipped):
    found = listed(tmp_path, positions=table)
    assert found.places["A"] == {"d": ("1", 10, 90, -1)}
    assert (
        "1 row with no id or no place" in found.said or "1 position of" in found.said
    ) == skipped


@pytest.mark.parametrize("header", ["", "new\told\n"])
def test_names_of_species_in_swapped_columns(tmp_path, header):
    assert listed(tmp_path, species_names=f"{header}First\tA\nSecond\tB\n").species == [
        "First",
        "Second",
    ]


def test_a_species_map_in_swapped_columns(tmp_path):
    rows = [f"X\t{name}\n" for name in PROTEINS] + [f"Y\t{name}\n" for name in Made("B").proteins]
    found = listed(tmp_path, species_map="".join(rows))
    assert found.proteins["X"] == PROTEINS and "first column" in found.said


@pytest.mark.parametrize(
    ("space", "encoding"), [("\xa0", "utf-8"), ("\xa0", "cp1252"), ("\u2003", "utf-8")]
)
def test_any_space_ends_a_fasta_id(tmp_path, space, encoding):
    folder = write(tmp_path / "in", {"B.faa": Made("B").faa()})
    (folder / "A.faa").write_text(f">a{space}tubulin beta\n{LONG}\n", encoding=encoding)
    assert Listed(tmp_path, proteomes=folder).descriptions["A"] == {"a": "tubulin beta"}
