"""An annotated pseudogene is placed in its orthogroup, from whichever files, and shapes nothing."""

from itertools import product

import pytest
from Bio.SeqFeature import SeqFeature, SimpleLocation
from helpers import contents, hit, steps, table, write_rows
from made_families import explained
from made_genomes import Made, coding, fasta, protein, write

import orthomend

ENDINGS = {"gff": ["gff", "fna"], "gbk": ["gbk"], "cds": ["ffn"], "faa+gff": ["faa", "gff", "fna"]}


def run(folder, form, with_cds=True, annotated=True):
    """A has three genes, and a fourth with a frameshift and a stop. It also has a stray one."""
    made = Made("A", genes=3)
    whole = coding(protein("broken"))
    broken = {"dead": f"{whole[:100]}{whole[101:240]}TAA{whole[243:]}", "odd": coding(protein("?"))}
    rows, features = "", []
    for name, bases in broken.items() if annotated else ():
        start, end = len(made.dna) + 1, len(made.dna) + len(bases)
        made.dna += bases + "CCACCA"
        rows += f"c1\tx\tpseudogene\t{start}\t{end}\t.\t+\t.\tID=g{name};locus_tag={name}\n"
        told = f"ID=c{name};Parent=g{name};pseudo=true;locus_tag={name}"
        rows += f"c1\tx\tCDS\t{start}\t{end}\t.\t+\t0\t{told}\n" * with_cds
        for kind in ("gene", "CDS")[: 1 + with_cds]:
            qualifiers = {"locus_tag": [name], "pseudo": [None]}
            features.append(
                SeqFeature(SimpleLocation(start - 1, end, 1), kind, qualifiers=qualifiers)
            )
    texts = {
        "gff": made.gff() + rows,
        "fna": made.genome(),
        "gbk": made.flat("genbank", extra=features),
        "faa": made.faa(),
        "ffn": made.cds()
        + fasta({f"{n} [pseudo=true]": b for n, b in broken.items() if annotated}),
    }
    files = {f"A.{ending}": texts[ending] for ending in ENDINGS[form]}
    proteins = [*made.proteins.values(), protein("broken")]
    for species in "BC":
        files[f"{species}.faa"] = fasta({f"{species}p{n}": p for n, p in enumerate(proteins)})
    hits = [
        hit(f"{s}p{n}", f"{t}p{n}", 240 if s == t else 200, 120)
        for s, t, n in product("ABC", "ABC", range(4))
        if n < 3 or "A" not in (s, t)
    ]
    config = {"proteomes": write(folder / "in", files), "hits": write_rows(folder / "h.tsv", hits)}
    return steps(folder / "out", **config)


@pytest.mark.parametrize(
    ("form", "with_cds"),
    [*product(["gff", "gbk"], [True, False]), ("cds", True), ("faa+gff", True)],
)
def test_a_pseudogene_is_placed(tmp_path, form, with_cds):
    results = orthomend.read_results(run(tmp_path, form, with_cds))
    group = results.genes.set_index("gene").orthogroup
    models = results.gene_models.sort_values("gene")
    assert models[["gene", "species", "problem", "orthogroup"]].to_numpy().tolist() == [
        ["dead", "A", "pseudogene", group["Bp3"]],
        ["odd", "A", "pseudogene", ""],
    ]
    assert len(group) == 11
    if form != "cds":
        assert list(models.end - models.start + 1) == [362, 363] and set(models.contig) == {"c1"}


def test_a_pseudogene_shapes_nothing_and_can_be_asked_about(tmp_path, capsys):
    out = run(tmp_path / "with", "gff")
    plain = run(tmp_path / "without", "gff", annotated=False)
    ours, theirs = contents(out), contents(plain)
    assert {n for n in ours if ours[n] != theirs[n]} == {"gene_models.tsv", "report.html"}
    assert table(plain / "gene_models.tsv") == []
    assert "dead (A) is a pseudogene" in explained(capsys, out, "dead")
    assert "also has a pseudogene: dead (A)" in explained(capsys, out, "Cp3")
