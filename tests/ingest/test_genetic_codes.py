"""A genetic code belongs to a species and a contig."""

import pytest
from made_genomes import Listed, Made, fasta, proteins_of, read, write

from orthomend import InputError


def assembly(codes, comment=""):
    """Return the files and the proteins of a genome with a contig in each code."""
    made = {contig: Made(contig, 6, 200, code) for contig, code in codes.items()}
    rows = (
        comment.format(own.code) + own.gff().replace("c1\t", f"{contig.split()[0]}\t")
        for contig, own in made.items()
    )
    files = {".gff": "".join(rows), ".fna": fasta({name: own.dna for name, own in made.items()})}
    proteins = {"_".join(n.split()): p for own in made.values() for n, p in own.proteins.items()}
    return files, proteins


def named(species, files):
    return {species + ending: content for ending, content in files.items()}


@pytest.mark.parametrize(
    ("codes", "users"),
    [
        ({"chr1": 12, "MT": 4}, 12),
        ({"chr1": 12, "chrPt": 11}, 12),
        ({"chr1": 12, "NC_1 mitochondrion, complete genome": 4}, 12),
        ({"chr1": 6, "chr2": 6, "unnamed": 4}, 0),
        ({"chr1": 12, "chr2": 12, "unnamed": 4}, 12),
        ({"chrM": 5}, 5),
        ({"chr1": 1, "chr2 [gcode=12]": 12}, 0),
        ({"a": 11, "b": 11, "c": 11, "d": 11, "phage": 4}, 0),
    ],
)
def test_each_contig_keeps_the_code_that_fits_it(tmp_path, codes, users):
    files, proteins = assembly(codes)
    assert proteins_of(read(tmp_path, named("A", files), users)) == proteins


def test_a_last_tga_is_a_stop_on_contigs_of_the_usual_code(tmp_path):
    files, proteins = assembly({"a": 4, "b": 4, "c": 11})
    head, _, last = files[".fna"].rpartition(">c")
    last = last.replace("TAATTAGTTAGTTAG", "TGATTAGTTAGTTAG")
    assert proteins_of(read(tmp_path, named("A", files | {".fna": f"{head}>c{last}"}))) == proteins


@pytest.mark.parametrize("order", [(4, 11, 25), (25, 11, 4)])
def test_prodigal_states_a_code_for_each_contig(tmp_path, order):
    comment = "# Model Data: version=Prodigal;transl_table={};uses_sd=1\n"
    files, proteins = assembly(dict(zip("abc", order, strict=True)), comment)
    assert proteins_of(read(tmp_path, named("A", files))) == proteins


def test_given_proteins_show_their_code(tmp_path):
    files, proteins = assembly({"chr1": 12})
    reading = read(tmp_path, named("A", files | {".faa": fasta(proteins)}))
    assert {product.code for product in reading.products} == {12} and not reading.warnings


def test_the_code_of_one_species_or_contig(tmp_path):
    candida, first = assembly({"chr1": 12})
    baker, second = assembly({"chrI": 1, "chrM": 3})
    folder = write(tmp_path / "in", named("Candida", candida) | named("Baker", baker))
    listed = Listed(tmp_path, proteomes=folder, genetic_code_of=["Candida=12", "Baker:chrM=3"])
    assert listed.proteins == {"Candida": first, "Baker": second} and not listed.said
    assert "none: Baker; Candida" in Listed(tmp_path, proteomes=folder, genetic_code=12).said
    for slip, message in {"Candid=12": "nearest", "Baker:M=3": "no gene", "Baker=7": "bad"}.items():
        with pytest.raises(InputError, match=message):
            Listed(tmp_path, proteomes=folder, genetic_code_of=[slip])
