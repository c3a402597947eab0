"""annotate and branch, and the files of terms that they read."""

from collections import Counter, defaultdict
from itertools import product
from math import comb

import pytest
from helpers import EXAMPLE, call, steps, study, table, write_rows

import orthomend
from orthomend.base.errors import InputError
from orthomend.formats.terms import read_annotations

A, B = "GO:0000001", "GO:0000002"
GAF = "UniProtKB\t{}\t{}\t{}\t{}\tPMID:1\t{}\t\tP\tname\t{}\tprotein\ttaxon:1\t20200101\tX\t\t\n"
INTERPRO = "g1\tmd5\t300\t{}\t{}\tKinase\t5\t90\t1e-9\tT\t01-01-2024\t{}\n"
EGGNOG = (
    "## emapper-2.1.12\n#query\tseed_ortholog\tCOG_category\tPreferred_name\tGOs\tKEGG_ko\tPFAMs\n"
    f"g1\t1.x\tKL\tabcD\t{A},{B}\tko:K00001\t-\n## 1 queries scanned\n"
)
FILES = {
    "gaf": (
        "!gaf-version: 2.2\n"
        + GAF.format("g1", "abcD", "enables", A, "IDA", "")
        + GAF.format("g1", "abcD", "NOT|enables", B, "IDA", "")
        + GAF.format("g1", "abcD", "", "GO:0008150", "ND", ""),
        {A},
    ),
    "eggnog": (EGGNOG, {A, B, "ko:K00001", "COG:K", "COG:L"}),
    "interproscan": (
        INTERPRO.format("Pfam", "PF00069", f"IPR000719\tKinase domain\t{A}(InterPro)|{B}\t-")
        + INTERPRO.format("Coils", "Coil", "-\t-"),
        {A, B, "PF00069", "IPR000719"},
    ),
    "topgo": (f"g1\t{A}, {B}\n", {A, B}),
    "a term a column": (f"g1\t{A}\t{B}\n", {A, B}),
    "csv": (f'"Gene stable ID","GO term accession"\r\n"g1","{A}"\r\n"g1",""\r\n', {A}),
    "spaces": (f"g1 {A}\ng1   {B}\n", {A, B}),
    "words": ("gene\tterm\ng1\tvirulence, type 3\n", {"virulence, type 3"}),
    "described": (f"g1\t{A}\tmitochondrion inheritance\n", {A}),
}


@pytest.mark.parametrize("kind", FILES)
def test_each_kind_of_file_is_read(tmp_path, kind):
    text, terms = FILES[kind]
    (tmp_path / "terms").write_text(text)
    read = list(read_annotations(tmp_path / "terms"))
    assert {row.names[0] for row in read} == {"g1"}
    assert {term for row in read for term in row.terms} == terms


@pytest.mark.parametrize("kind", ["gaf", "eggnog", "interproscan"])
def test_a_cut_line_is_named(tmp_path, kind):
    text = FILES[kind][0]
    (tmp_path / "terms").write_text(f"{text}g2\tx\ty")
    with pytest.raises(InputError, match=f"line {text.count(chr(10)) + 1}: .* columns"):
        list(read_annotations(tmp_path / "terms"))


@pytest.mark.parametrize("row", [("g1", "mouse", A), ("g1", A, "kinase", "1e-5")])
def test_a_table_of_other_columns_is_refused(tmp_path, row):
    with pytest.raises(InputError, match="line 1: this line is not a gene, its term"):
        list(read_annotations(write_rows(tmp_path / "terms", [row])))


def test_terms_reach_exactly_the_orthologs(capsys, tmp_path, example):
    genes = table(example / "genes.tsv")
    own = {row["gene"]: {f"T{n % 7}", f"U{n}"} for n, row in enumerate(genes) if n % 3 == 0}
    path = write_rows(tmp_path / "t.tsv", [(g, t) for g in [*own] for t in own[g]] + [("no", "T1")])
    options = "--terms", path, "--from", "S01", "--from", "s04", "--out", tmp_path / "out"
    code, said = call(capsys, "annotate", example, *options)
    assert code == 0 and "Not found" in said
    own = {gene: terms for gene, terms in own.items() if gene[:3] in ("S01", "S04")}
    offers = defaultdict(set)
    for gene, terms in own.items():
        for term in terms:
            offers[gene, term].add((gene, "self", "1.000"))
    for row, (a, b) in product(table(example / "orthologs.tsv"), ("ab", "ba")):
        for term in own.get(row[f"gene_{b}"], ()):
            offers[row[f"gene_{a}"], term].add((row[f"gene_{b}"], row["relation"], row["support"]))
    rows = table(tmp_path / "out/terms.tsv")
    assert sorted((row["gene"], row["term"]) for row in rows) == sorted(offers)
    rank = ["m:n", "1:n", "1:1", "self"].index
    for row in rows:
        offered = offers[row["gene"], row["term"]]
        assert (row["source"], row["relation"], row["support"]) in offered
        assert (rank(row["relation"]), row["support"]) == max((rank(r), s) for _, r, s in offered)
    group = {row["gene"]: row["orthogroup"] or row["species_specific_group"] for row in genes}
    expected = Counter((group[g], term) for g in own for term in own[g] if group[g])
    counted = table(tmp_path / "out/orthogroup_terms.tsv")
    assert {(row["orthogroup"], row["term"]): int(row["genes"]) for row in counted} == expected


def test_a_symbol_goes_only_to_a_clear_namesake(capsys, tmp_path):
    """m1 and m2 are copies of h1. m3 is as close to h3 as to its copy h4."""
    species = {"H": ["h1", "h3", "h4"], "M": ["m1", "m2", "m3"]}
    scores = {("h1", "m1"): 150, ("h1", "m2"): 140, ("m1", "m2"): 185}
    scores |= {("h3", "m3"): 150, ("h4", "m3"): 149, ("h3", "h4"): 190}
    results = steps(tmp_path / "results", **study(tmp_path, species, scores))
    code, said = call(capsys, "annotate", results, "--out", tmp_path / "out")
    assert code == 1 and "--terms" in said
    rows = (GAF.format(f"X{g}", f"=Sym{g}", "", A, "IDA", f"x|{g}") for g in species["H"])
    (tmp_path / "h.gaf").write_text("".join(rows))
    call(capsys, "annotate", results, "--terms", tmp_path / "h.gaf", "--out", tmp_path / "out")
    got = [list(row.values()) for row in table(tmp_path / "out/symbols.tsv") if row["gene"] > "m"]
    assert [row[:5] for row in got] == [["m1", "M", "'=Symh1", "h1", "1:n"]]


def test_an_id_of_unrelated_genes_needs_its_species(capsys, tmp_path):
    rows = [("gene_a", "gene_b", "species_a", "species_b"), (*"xyAB",), (*"yxAB",)]
    results = steps(tmp_path / "results", graph=write_rows(tmp_path / "pairs.tsv", rows))
    path = write_rows(tmp_path / "t.tsv", [("x", A)])
    code, said = call(capsys, "annotate", results, "--terms", path, "--out", tmp_path / "out")
    assert code == 1 and "SPECIES:FILE" in said
    call(capsys, "annotate", results, "--terms", f"B:{path}", "--out", tmp_path / "out")
    found = {row["species"] + row["gene"] for row in table(tmp_path / "out/terms.tsv")}
    assert found == {"Bx", "Ay"}


@pytest.mark.parametrize("version", [2, 3])
def test_the_changes_on_each_branch_are_those_of_the_counts(
    capsys, tmp_path, example, old, version
):
    results = old.get(version, example)
    tables = orthomend.read_results(results)
    genes = tables.branches.set_index("branch").genes
    counts = tables.orthogroup_counts.set_index("Orthogroup")
    for branch, parent in zip(tables.branches.branch, tables.branches.parent, strict=True):
        assert call(capsys, "branch", results, branch.lower(), "--out", tmp_path / "b.tsv")[0] == 0
        rows = table(tmp_path / "b.tsv")
        net = sum(int(row["after"]) - int(row["before"]) for row in rows)
        assert net == genes[branch] - genes.get(parent, 0)
        for row in rows:
            before, after = int(row["before"]), int(row["after"])
            kind = "expanded" if after > before else "contracted"
            assert row["change"] == ("gained" if not before else "lost" if not after else kind)
            assert row["genes"] and 0 <= float(row["support"]) <= 1
            if branch in counts and row["orthogroup"] in counts.index:
                assert after == counts.loc[row["orthogroup"], branch]
    for where, name, words in ((old[1], "N0", "format 1"), (example, "N99", "no species or node")):
        code, said = call(capsys, "branch", where, name)
        assert code == 1 and words in said


def test_enrichment_is_against_the_groups_that_could_have_changed(capsys, tmp_path, annotated):
    obo = tmp_path / "go.obo"
    obo.write_text(
        "format-version: 1.2\n\n[Term]\nid: GO:0055085\nis_a: GO:0006810 ! transport\n\n"
        "[Term]\nid: GO:0015288\nrelationship: part_of GO:0055085\n\n"
        "[Term]\nid: GO:0006810\nname: transport\n"
    )
    toxins = write_rows(tmp_path / "more.tsv", [(f"GAM_06{n}", "toxin") for n in (7, 8, 9)])
    files = EXAMPLE / "annotated/terms.tsv", toxins, obo
    options = [word for file in files for word in ("--terms", file)]
    call(capsys, "branch", annotated, "gamma", "Exemplum delta", *options, "--out", tmp_path / "b")
    rows = {(row["change"], row["term"]): row for row in table(tmp_path / "b.enrichment")}
    # The ancestor had 61 groups, of which 11 transport. Three were lost, and three gained.
    expected = {("expanded", "GO:0006810"): (8, 8, 11, 61), ("gained", "toxin"): (3, 3, 3, 61)}
    expected["lost", "GO:0006096"] = (3, 3, 15, 61)
    for key, (hits, changed, with_term, background) in expected.items():
        assert list(map(int, list(rows[key].values())[3:7])) == list(expected[key])
        p = comb(with_term, hits) / comb(background, changed)
        assert float(rows[key]["p"]) == pytest.approx(p, rel=0.01)
    tests = 5 + 6 + 5  # the terms of two groups or more, for expanded, gained and lost
    assert float(rows["lost", "GO:0006096"]["q"]) == pytest.approx(p * tests / 4, rel=0.01)
    assert rows["expanded", "GO:0006810"]["description"] == "transport"
    # The genes that the partial genome lacks are nearly all ribosomal.
    assert "No term could be tested" in call(capsys, "branch", annotated, "zeta", *options)[1]
