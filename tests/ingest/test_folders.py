"""Downloads and the folders of annotation tools, as they are."""

import json
import shutil
import zipfile
from contextlib import nullcontext

import pytest
from helpers import call
from made_genomes import Listed, Made, fasta, protein, write

from orthomend import InputError

A, B, C = (Made(name) for name in "ABC")
REPEATS = "c1\tx\tmatch\t1\t9\t.\t+\t.\tID=r\n"


# What each tool writes for the species @, with the content after the equals sign.
TOOLS = {
    "prokka": """@/PROKKA_01022024.faa=faa @/PROKKA_01022024.ffn=cds @/PROKKA_01022024.fsa=dna
        @/PROKKA_01022024.gff=both @/PROKKA_01022024.gbk=gbk @/PROKKA_01022024.tbl=none""",
    "one prefix": "@/run1.faa=faa @/run1.gff=both",
    "bakta": """o@/@.faa=faa o@/@.hypotheticals.faa=other o@/@.ffn=cds o@/@.fna=dna o@/@.gff3=both
        o@/@.gbff=gbk o@/@.embl=embl""",
    "pgap": """@/output/annot.faa=faa @/output/annot_translated_cds.faa=other @/output/annot.gff=gff
        @/output/annot_cds_from_genomic.fna=cds @/output/annot_with_genomic_fasta.gff=both
        @/output/annot.gbk=gbk @/output/annot.fna=dna @/output/input_x.fasta=dna""",
    "dfast": "@/protein.faa=faa @/cds.fna=cds @/rna.fna=dna @/genome.gbk=gbk @/genome.fna=dna",
    "braker": """@/braker/braker.aa=faa @/braker/braker.codingseq=cds @/braker/braker.gtf=gtf
        @/braker/hintsfile.gff=none @/braker/augustus.hints.aa=other
        @/braker/GeneMark-ETP/x.faa=other""",
    "maker": """@/genome.maker.output/genome.all.maker.proteins.fasta=faa
        @/genome.maker.output/genome.all.maker.augustus_masked.proteins.fasta=other
        @/genome.maker.output/genome.all.gff=both
        @/genome.maker.output/genome_datastore/00/c1.fasta=other""",
    "funannotate": """f@/annotate_results/@.gbk=gbk f@/predict_results/@.proteins.fa=other
        f@/predict_misc/y.fa=other""",
    "ensembl": """pep/@_sp.Asm1.pep.all.fa=faa pep/@_sp.Asm1.pep.abinitio.fa=other
        dna/@_sp.Asm1.dna.toplevel.fa=dna gff3/@_sp.Asm1.110.gff3=gff
        gff3/@_sp.Asm1.110.abinitio.gff3=none""",
    "ensembl without proteins": "@_sp.Asm1.dna_sm.toplevel.fa=dna @_sp.Asm1.110.gtf=gtf",
    "phytozome": """@/annotation/@_447_v1.protein.fa=faa @/annotation/@_447_v1.gene.gff3=gff
        @/annotation/@_447_v1.protein_primaryTranscriptOnly.fa=other @/assembly/@_447_x.fa=dna""",
    "jgi": """@_GeneCatalog_proteins_20131226.aa.fasta=faa @_all_proteins_20131226.aa.fasta=other
        @_GeneCatalog_genes_20131226.gff=gff @_AssemblyScaffolds.fasta=dna""",
    "transdecoder": """@/Trinity.fasta=dna @/Trinity.fasta.transdecoder.pep=faa
        @/Trinity.fasta.transdecoder.cds=cds @/Trinity.fasta.transdecoder.gff3=gff
        @/Trinity.fasta.transdecoder_dir/longest_orfs.pep=other""",
    "wormbase": """@_x.PRJNA1.WS290.protein.fa=faa @_x.PRJNA1.WS290.genomic.fa=dna
        @_x.PRJNA1.WS290.annotations.gff3=gff @_x.PRJNA1.WS290.CDS_transcripts.fa=cds""",
    "uniprot": "@_9606.fasta=faa @_9606_additional.fasta=other @_9606_DNA.fasta=cds @_9606.gff=gff",
    "bv-brc": "@/@_5.1.PATRIC.faa=faa @/@_5.1.RefSeq.faa=other @/@_5.1.PATRIC.gff=gff",
    "braker 2": "@/augustus.hints.aa=faa @/augustus.hints.gtf=gtf @/hintsfile.gff=none",
    "galba": "@/GALBA/galba.aa=faa @/GALBA/galba.gtf=gtf @/GALBA/augustus.hints.aa=other",
    "veupathdb": """@/fasta/@_AnnotatedProteins.fasta=faa @/fasta/@_ORFs_AA.fasta=other
        @/gff/@.gff=gff""",
    "flybase": """@_all-translation-r6.fasta=faa @_all-chromosome-r6.fasta=dna @_all-r6.gtf=gtf""",
    "metaeuk": "@.fas=faa @.codon.fas=cds @.gff=gff",
    "pharokka": "@/phanotate.faa=faa @/pharokka.gff=both @/terL.faa=other",
    "an interrupted prokka": "@/@.faa=faa @/@.gff=both @/@.sprot.tmp.123.faa=other",
    "any predictor": "@_somehow.gff3=gff @.fa=dna",
    "folders by kind": "genomes/@.fna=dna genes/@.gff3=gff",
    "a folder each": "@/genes.gff3=gff @/v2_polished.fasta=dna",
    "any names": "@/@_v1.2.gff3=gff @/v2_polished.fasta=dna",
}


def tool_folder(tool, made):
    content = {"faa": made.faa(), "cds": made.cds(), "dna": made.genome(), "gff": made.gff()}
    content |= {"gtf": made.gff("gtf"), "gbk": made.flat("genbank"), "embl": made.flat("embl")}
    content |= {"other": Made("X").faa(), "none": "##gff-version 3\n"}
    content["both"] = f"{made.gff()}##FASTA\n{made.genome()}"
    files = (entry.split("=") for entry in TOOLS[tool].replace("@", made.name).split())
    return {name: content[kind] for name, kind in files}


@pytest.mark.parametrize("tool", TOOLS)
def test_the_folders_of_tools(tmp_path, tool):
    folder = write(tmp_path / "in", tool_folder(tool, A) | tool_folder(tool, B))
    listed = Listed(tmp_path, proteomes=folder)
    assert [name.split("_")[0] for name in listed.species] == ["A", "B"]
    assert list(listed.proteins.values()) == [A.proteins, B.proteins]
    assert list(listed.places.values()) == [A.places(), B.places()]
    assert next(iter(listed.descriptions.values()))["Ap1"] == "tubulin; Ap1"


@pytest.mark.parametrize("form", ["folder", "zip", "zip in a folder", "both"])
def test_a_download_of_ncbi_datasets(tmp_path, form):
    organisms = [
        ("Escherichia coli", "K-12"),
        ("Vibrio sp. X1", "X1"),
        ("Escherichia coli", "K-12"),
    ]
    files, reports = {"README.md": "text"}, []
    for n, (made, (name, strain)) in enumerate(zip((A, B, C), organisms, strict=True)):
        accession, data = f"GCF_00{n}.1", "ncbi_dataset/data"
        files[f"{data}/{accession}/{accession}_ASM_genomic.fna"] = made.genome()
        files[f"{data}/{accession}/genomic.gff"] = made.gff()
        files |= {f"{data}/{accession}/protein.faa": made.faa()} if n else {}
        organism = {"organismName": name, "infraspecificNames": {"strain": strain}}
        reports.append(json.dumps({"accession": accession, "organism": organism}))
    files[f"{data}/assembly_data_report.jsonl"] = "\n".join(reports)
    files[f"{data}/GCA_009.1/GCA_009.1_ASM_genomic.fna"] = Made("D").genome()
    files[f"{data}/GCA_008.1/genomic.gbff"] = Made("E", genes=0).flat("genbank")
    path = folder = write(tmp_path / "in", files)
    if form != "folder":
        packed = shutil.make_archive(tmp_path / "packed/ncbi_dataset", "zip", folder)
        path = {"zip": packed, "zip in a folder": tmp_path / "packed", "both": folder}[form]
        shutil.copy(packed, folder)
    listed = Listed(tmp_path, proteomes=path)
    assert listed.proteins == {
        "Escherichia_coli_K-12_GCF_000.1": A.proteins,
        "Escherichia_coli_K-12_GCF_002.1": C.proteins,
        "Vibrio_sp._X1": B.proteins,
    }
    assert "GCA_009.1" in listed.said and "GCA_008.1" in listed.said
    assert len(Listed(tmp_path, proteomes=path, exclude="GCF_001.1").species) == 2


def test_a_cut_off_archive(tmp_path):
    packed = shutil.make_archive(tmp_path / "x", "zip", write(tmp_path / "in", {"A.faa": A.faa()}))
    (tmp_path / "x.zip").write_bytes((tmp_path / "x.zip").read_bytes()[:200])
    with pytest.raises(InputError, match="cut off"):
        Listed(tmp_path, proteomes=packed)


FIRST = {made.name: dict(list(made.proteins.items())[:1]) for made in (A, B, C)}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("OrthoFinder/Results_Jan01/WorkingDirectory/Species0.fa", Made("X").faa()),
        ("primary_transcripts/A.faa", Made("X").faa()),
        ("qc/run_bacteria_odb10/busco_sequences/x.faa", Made("X").faa()),
        ("groups/OG0000001.fa", Made("X").faa()),
        ("A.longest.faa", fasta(dict(list(A.proteins.items())[:-1]))),
        ("kinases.faa", fasta(FIRST["B"])),
        ("family.faa", fasta(FIRST["A"] | FIRST["B"])),
        ("everything.faa", Made("A", 9).faa() + Made("B", 9).faa() + C.faa()),
        ("repeats.gff", "c9\tx\tmatch\t1\t9\t.\t+\t.\tID=r\n"),
    ],
    ids=range(9),
)
def test_side_files_are_no_species(tmp_path, name, content):
    files = {"A.faa": Made("A", 9).faa(), "B.faa": Made("B", 9).faa(), "C.faa": C.faa()}
    listed = Listed(tmp_path, proteomes=write(tmp_path / "in", files | {name: content}))
    assert listed.species == ["A", "B", "C"]
    assert any(part in listed.said for part in name.split("/"))


def test_strains_that_share_their_proteins_stay_species(tmp_path):
    shared = {f"WP_{n}.1": protein(n) for n in range(10)}
    fewer = dict(list(shared.items())[:8])
    files = {"x.faa": fasta(shared), "y.faa": fasta(fewer), "z.faa": fasta(shared)}
    listed = Listed(tmp_path, proteomes=write(tmp_path / "in", files))
    assert listed.species == ["x", "y", "z"] and "also in another" in listed.said


def test_flat_folders_keep_their_names_and_need_no_further_job(tmp_path):
    names = ["GCF_1.1_ASM1_protein", "Homo.pep.all", "out", "protein"]
    files = {f"{name}.faa": Made(name).faa() for name in names}
    listed = Listed(tmp_path, proteomes=write(tmp_path / "in", files))
    assert listed.species == names and "genomes" not in listed.plan.steps and not listed.said


def test_files_given_one_by_one(tmp_path, capsys):
    files = {"A/protein.faa": A.faa(), "B.gff": B.gff(), "B.fna": B.genome(), "C.txt": C.faa()}
    write(tmp_path, files | {"part.faa": fasta(FIRST["A"])})
    names = "A/protein.faa", "B.gff", "C.txt", "part.faa"
    code, said = call(capsys, "check", *(f"--proteomes={tmp_path / name}" for name in names))
    assert code == 0 and "13 genes of 4 species" in said
    assert "B: 4 proteins from B.gff and B.fna; 4 with a position" in said


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"C.fna": C.genome()}, "C.fna, line 1: these are nucleotide"),
        ({"A.fasta": C.faa()}, "both the species 'A'"),
        ({"C.gbk": C.flat("genbank")[:-30]}, "cut off"),
        ({"C.gbk": Made("C", 0).flat("genbank")}, "no protein-coding gene"),
        ({"C.gff": C.gff(), "C.fna": C.genome().replace("c1", "z")}, "'c1' is not in C.fna"),
        ({"C.gff": C.gff(), "C.fna": ">c1\n" + C.dna[:900]}, "has 900 bases"),
        ({"C.gff": C.gff(), "C.fna": ">c1\nT" + C.dna}, "stops inside"),
    ],
    ids=range(7),
)
def test_genomes_that_cannot_be_read(tmp_path, files, message):
    folder = write(tmp_path / "in", {"A.faa": A.faa(), "B.faa": B.faa()} | files)
    with pytest.raises(InputError, match=message):
        Listed(tmp_path, proteomes=folder)


def test_annotations_are_spread_over_jobs(tmp_path, monkeypatch):
    files = {f"{made.name}.gbk": made.flat("genbank") for made in (A, B, C)}
    monkeypatch.setattr("orthomend.pipeline.stages.inputs._MB_IN_A_JOB", 0.001)
    listed = Listed(tmp_path, proteomes=write(tmp_path / "in", files))
    assert [len(list(job.glob("*.arrow"))) for job in tmp_path.glob("work/genomes/*")] == [1, 1, 1]
    assert list(listed.proteins.values()) == [A.proteins, B.proteins, C.proteins]


def genome_as(form, name, made):
    return {
        "faa": {f"{name}.faa": made.faa()},
        "gbk": {f"{name}.gbk": made.flat("genbank", translations=True)},
        "cds": {f"{name}.fna": made.cds()},
        "gff": {f"{name}.gff": made.gff(), f"{name}.fna": made.genome()},
        "both": {f"{name}.gff": f"{made.gff()}##FASTA\n{made.genome()}"},
    }[form]


@pytest.mark.parametrize("form", ["faa", "gbk", "cds", "gff", "both"])
def test_species_whose_names_sound_like_side_files(tmp_path, form):
    names = "Aa Ab Fish Fish_AB Fish_SM Fish_final Fish_patch Sm non_Fish".split()
    made = {name: Made(f"x{n}", length=100 + n) for n, name in enumerate(names)}
    files = {k: v for name, own in made.items() for k, v in genome_as(form, name, own).items()}
    listed = Listed(tmp_path, proteomes=write(tmp_path / "in", files))
    assert listed.proteins == {name: own.proteins for name, own in made.items()}


@pytest.mark.parametrize("flavour", ["genbank", "embl"])
def test_namesakes_of_two_kinds_are_told_by_their_proteins(tmp_path, flavour):
    files = {"A.faa": A.faa(), f"A_final.{flavour}": A.flat(flavour, translations=True)}
    files |= {"B.faa": B.faa(), f"B_final.{flavour}": C.flat(flavour, translations=True)}
    listed = Listed(tmp_path, proteomes=write(tmp_path / "in", files))
    assert listed.proteins == {"A": A.proteins, "B": B.proteins, "B_final": C.proteins}
    assert listed.places["A"] == A.places()


def test_a_second_annotation_is_told_by_its_sequences_and_kept_if_named(tmp_path):
    other = fasta({f"g{n}": own[n:] for n, own in enumerate(A.proteins.values())})
    files = {"A.faa": A.faa(), "A.augustus.faa": other, "A.hypotheticals.faa": C.faa()}
    folder = write(tmp_path / "in", files | {"B.faa": B.faa()})
    listed = Listed(tmp_path, proteomes=folder)
    assert listed.species == ["A", "B"] and "A.augustus.faa with A.faa" in listed.said
    assert len(Listed(tmp_path, proteomes=sorted(folder.iterdir())).species) == 4


@pytest.mark.parametrize(
    ("member", "message"),
    [
        *((name, "") for name in ("./C.faa", "x//./C.faa", "x\\C.faa")),
        *(
            (name, "leads out")
            for name in ("../C.faa", "/x/C.faa", "D:\\C.faa", "x\\..\\..\\C.faa")
        ),
        ("./B.faa", "two members are named 'B.faa'"),
    ],
)
def test_the_names_of_archive_members(tmp_path, member, message):
    with zipfile.ZipFile(tmp_path / "x.zip", "w") as archive:
        for name, made in {"A.faa": A, "B.faa": B, member: C}.items():
            archive.writestr(name, made.faa())
    with pytest.raises(InputError, match=message) if message else nullcontext():
        assert Listed(tmp_path, proteomes=tmp_path / "x.zip").species == ["A", "B", "C"]


@pytest.mark.parametrize("has_proteins", [True, False])
def test_a_track_of_repeats_is_no_genome(tmp_path, has_proteins):
    files = {
        "A/annotation/A_5_v4.1.gene.gff3": A.gff(),
        "A/annotation/A_5_v4.1.repeatmasked_assembly_v4.0.gff3": REPEATS,
        "A/assembly/A_5_v4.0.fa": A.genome(),
        "B.faa": B.faa(),
    }
    files |= {"A/annotation/A_5_v4.1.protein.fa": A.faa()} if has_proteins else {}
    listed = Listed(tmp_path, proteomes=write(tmp_path / "in", files))
    assert list(listed.proteins.values()) == [A.proteins, B.proteins]
    assert list(map(len, listed.coding.values())) == [4, 0]


def test_an_assembly_from_both_genbank_and_refseq(tmp_path):
    made = {"GCA_001.2": A, "GCF_001.1": B, "GCA_002.1": C}
    download = write(tmp_path / "in", {f"{n}/protein.faa": own.faa() for n, own in made.items()})
    listed = Listed(tmp_path, proteomes=download)
    assert listed.species == ["GCA_002.1", "GCF_001.1"] and "GCA_001.2 is GCF" in listed.said
    assert Listed(tmp_path, proteomes=download, exclude="GCF_001.1").species[0] == "GCA_001.2"
    flat = write(tmp_path / "flat", {f"{n}_ASM_protein.faa": own.faa() for n, own in made.items()})
    listed = Listed(tmp_path, proteomes=flat)
    assert len(listed.species) == 3 and "one assembly" in listed.said
