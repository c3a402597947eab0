"""Finding genes by their symbols and other names, and keeping text as text in the tables."""

import csv

import pytest
from helpers import call, run_record, steps, table, write_rows
from made_genomes import protein

HEADERS = {
    "man": [
        "sp|P11111|ACT_HUMAN =HYPERLINK(1) OS=Homo sapiens GN=ACT1",
        'NP_000002.3 [gene=Twin] [locus_tag=HS_0002] [protein="unclosed quote]',
        "-3 @home GN=Dl",
        "man4 +1 frameshift GN=dl",
    ],
    "mouse": ["m1 =HYPERLINK(1) GN=Act1", "m2 -10 box GN=Other", "m3 third GN=TWIN", "00123"],
    "fish": ["f1 GN=act1", "f2", "f3"],
}
GROUPS = [("sp|P11111|ACT_HUMAN", "m1", "f1"), ("NP_000002.3", "m2", "f2"), ("-3", "m3", "f3")]


@pytest.fixture(scope="module")
def named(tmp_path_factory):
    folder = tmp_path_factory.mktemp("named")
    for species, headers in HEADERS.items():
        rows = [[line] for header in headers for line in (f">{header}", protein(header))]
        write_rows(folder / f"p/{species}.faa", rows)
    pairs = [(group[i - 1], group[i]) for group in GROUPS for i in range(3)]
    return steps(
        folder / "out", graph=write_rows(folder / "pairs.tsv", pairs), proteomes=folder / "p"
    )


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("p11111", "sp|P11111|ACT_HUMAN [ACT1] (man)"),
        ("act_human", "sp|P11111|ACT_HUMAN [ACT1] (man)"),
        ("hs_0002", "NP_000002.3 [Twin] (man)"),
        ("np_000002", "NP_000002.3 [Twin] (man)"),
        ("OTHER", "m2 [Other] (mouse)"),
        ("MOUSE:act1", "m1 [Act1] (mouse)"),
        ("act1@fish", "f1 [act1] (fish)"),
        ("F2", "f2 (fish)"),
        ("Dl", "-3 [Dl] (man)"),
        ("dl", "man4 [dl] (man)"),
    ],
)
def test_a_gene_goes_by_any_of_its_names(capsys, named, name, shown):
    code, said = call(capsys, "explain", named, name)
    assert code == 0 and said.startswith(shown)


def test_an_ambiguous_name_lists_the_choices_unless_all_give_one_answer(capsys, named):
    for command, name, choices in (("explain", "ACT1", GROUPS[0]), ("tree", "twin", ["NP_", "m3"])):
        code, said = call(capsys, command, named, name)
        assert code == 1 and all(f"\n  {choice}" in said for choice in choices)
    code, said = call(capsys, "tree", named, "aCT1")
    assert code == 0 and "m1 [Act1] (mouse)" in said
    for name in ("", ".*", "ACT", "fish:Other", "\\E(", "x" * 5000):
        code, said = call(capsys, "explain", named, name)
        assert code == 1 and "there is no gene" in said


def test_a_group_is_named_by_its_commonest_symbol(named):
    group = {row["gene"]: row["orthogroup"] for row in table(named / "genes.tsv")}
    symbol = {r["orthogroup"]: r["symbol"] for r in table(named / "orthogroup_descriptions.tsv")}
    assert [symbol[group[gene]] for gene in ("m1", "m2", "m3")] == ["ACT1", "Other", "Dl"]


def test_descriptions_stay_text_and_ids_stay_as_written(capsys, tmp_path, named):
    call(capsys, "export", named, "--format", "cafe", "--out", tmp_path)
    tables = {named / "genes.tsv": "description", tmp_path / "counts.tsv": "Desc"}
    tables[named / "orthogroup_descriptions.tsv"] = "description"
    for path, column in tables.items():
        with path.open(newline="") as file:
            rows = list(csv.DictReader(file, delimiter="\t"))
        assert rows == table(path) and "'=HYPERLINK(1)" in [row[column] for row in rows]
        assert not any(row[column].startswith(tuple('=+-@"')) for row in rows)
    assert {"-3", "00123"} < {row["gene"] for row in table(named / "genes.tsv")}
    assert any("spreadsheet" in w and "-3; 00123." in w for w in run_record(named)["warnings"])
