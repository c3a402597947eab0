"""Ids go from one study to the next."""

import re
import shutil

import browsers
import ete3
import numpy as np
import pytest
from helpers import INPUT, ROOT, assert_consistent, call, contents, run_record, steps, table
from plain_changes import KINDS, assert_changes, groups_in

from orthomend.ids.groups import follow_groups
from orthomend.model.ids import CHANGES

QUICK = INPUT | {"replicates": 3}
ANY_ID = r"\b(?:OG\d{7}|[FH]\d{6}|N\d+)\b"


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    """Four species, then all six, and then five."""
    first, second, third = map(tmp_path_factory.mktemp, "abc")
    steps(first, exclude=["S02", "S05"], **INPUT)
    steps(second, ids_from=first, **INPUT)
    steps(third, ids_from=second, exclude=["S01"], **INPUT)
    return first, second, third


def test_each_fate_of_a_group():
    before = "aa bb ccc dd ee fffff gg -- --".replace(" ", "")
    after = "AA BB CC- DD DD FFFGG -- B- HH".replace(" ", "")
    old, new = (sorted(set(text) - {"-"}) for text in (before, after))
    labels = (
        np.array([names.index(c) if c != "-" else -1 for c in text])
        for names, text in ((old, before), (new, after))
    )
    source, rows = follow_groups(*labels, np.arange(len(before)), np.arange(len(old)))
    old.append("")
    new.append("")
    assert "".join(old[row] or "-" for row in source) == "abcdf--"
    assert {(old[r["old"]], new[r["new"]], CHANGES[r["change"]]) for r in rows} == {
        ("a", "A", "kept"),
        ("b", "B", "grown"),
        ("c", "C", "shrunk"),
        ("d", "D", "merged"),
        ("e", "D", "merged"),
        ("f", "F", "split"),
        ("f", "G", "split"),
        ("g", "", "gone"),
        ("", "H", "new"),
    }


def test_the_tables_of_changes_agree_with_the_groups(chain):
    first, second, third = chain
    assert_consistent(second)
    assert_changes(first, second)
    assert_changes(second, third, first)
    assert {"grown", "new"} <= {row["change"] for row in table(second / "changes.tsv")}
    assert {"shrunk", "gone"} & {row["change"] for row in table(third / "changes.tsv")}


def test_an_id_that_was_given_up_does_not_come_back(chain, tmp_path):
    steps(tmp_path, ids_from=chain[2], **INPUT)
    for kind in KINDS:
        once, between, again = (groups_in(out, kind) for out in (*chain[1:], tmp_path))
        assert set(map(frozenset, once.values())) == set(map(frozenset, again.values()))
        assert not (once.keys() - between.keys()) & again.keys()
    assert groups_in(chain[1], "node").keys() - groups_in(chain[2], "node").keys()


def test_only_the_ids_differ_from_a_plain_run(chain, example):
    plain = {}
    for kind in KINDS:
        name_of = {frozenset(genes): name for name, genes in groups_in(example, kind).items()}
        plain |= {name: name_of[frozenset(own)] for name, own in groups_in(chain[1], kind).items()}
    assert sum(name != other for name, other in plain.items()) > 20
    for name, text in contents(example).items():
        if name != "report.html":
            ours = (chain[1] / name).read_text()
            assert re.sub(ANY_ID, lambda match: plain[match[0]], ours) == text.decode(), name


def test_the_tables_alone_hand_on_the_same_ids(chain, tmp_path, capsys):
    bare = shutil.copytree(chain[1], tmp_path / "bare", ignore=lambda *_: ["evidence", "work"])
    out = steps(tmp_path / "out", ids_from=bare, exclude=["S01"], **INPUT)
    for name in ("genes.tsv", "changes.tsv", "other_changes.tsv", "species_tree.nwk"):
        assert (out / name).read_bytes() == (chain[2] / name).read_bytes()


def test_commands_find_a_group_by_its_kept_id(chain, tmp_path, capsys):
    families = groups_in(chain[2], "family")
    for name in (min(families), max(families)):
        code, printed = call(capsys, "tree", chain[2], name, "--newick")
        assert code == 0 and f"F={name}" in printed
        assert set(ete3.Tree(printed).get_leaf_names()) == {gene for _, gene in families[name]}
    retired = min(groups_in(chain[1], "family").keys() - families.keys())
    code, printed = call(capsys, "tree", chain[2], retired)
    assert code == 1 and "other_changes.tsv" in printed
    assert (
        call(capsys, "export", chain[2], "--format", "fasta", "--out", tmp_path / "fasta")[0] == 0
    )
    assert {p.stem for p in tmp_path.glob("fasta/*.faa")} == groups_in(
        chain[2], "orthogroup"
    ).keys()


def test_the_report_shows_the_kept_ids(chain, tmp_path):
    row = max(table(chain[2] / "genes.tsv"), key=lambda row: row["family"])
    with browsers.chromium(tmp_path) as tab:
        tab.open(chain[2], f"#{row['family']}")
        assert row["family"] in tab.text("h1") and row["gene"] in tab.text("body")
        assert {row["orthogroup"], row["homolog_group"]} <= set(tab.texts("a"))


def test_renamed_genes_are_known_by_their_proteins(example, tmp_path):
    (tmp_path / "proteomes").mkdir()
    for path in INPUT["proteomes"].iterdir():
        (tmp_path / "proteomes" / f"x{path.name}").write_bytes(path.read_bytes())
    out = steps(
        tmp_path / "out", ids_from=example, hits=INPUT["hits"], proteomes=tmp_path / "proteomes"
    )
    rows = table(out / "changes.tsv") + table(out / "other_changes.tsv")
    assert len(rows) > 50 and all(row["old"] == row["new"] for row in rows)


def test_a_root_that_moves_is_told(example, tmp_path):
    tree = ete3.Tree((example / "species_tree.nwk").read_text())
    inner = max(tree.children, key=len)
    deep = inner.get_farthest_leaf(topology_only=True)[0].name
    moved = steps(tmp_path / "moved", ids_from=example, outgroup=[deep], **QUICK)
    [told] = [text for text in run_record(moved)["warnings"] if "has moved" in text]
    split = {row["old"] for row in table(moved / "changes.tsv") if row["change"] == "split"}
    assert f"now sets apart {deep}." in told and f"{len(split)} split" in told
    assert_changes(example, moved)

    outside = sorted(set(tree.get_leaf_names()) - set(inner.get_leaf_names()))
    younger = steps(
        tmp_path / "younger", exclude=outside, outgroup=inner.children[0].get_leaf_names(), **QUICK
    )
    older = steps(tmp_path / "older", ids_from=younger, **QUICK)
    [told] = [text for text in run_record(older)["warnings"] if "an older ancestor" in text]
    assert "the level N0" in told
    assert groups_in(older, "node")["N0"] == set(inner.get_leaf_names())


@pytest.mark.parametrize("version", [1, 2])
def test_older_formats_hand_on_their_ids(tmp_path, version):
    shutil.unpack_archive(ROOT / f"tests/results/stored/format-{version}.tar.gz", tmp_path / "old")
    [old] = (path.parent for path in (tmp_path / "old").rglob("run.json"))
    out = steps(tmp_path / "out", ids_from=old, **QUICK)
    before, after = (groups_in(folder, "family") for folder in (old, out))
    same = [name for name, genes in before.items() if genes in after.values()]
    assert same and all(after[name] == before[name] for name in same)


def test_bad_places_for_the_ids(example, tmp_path, capsys):
    run = "run", "--hits", INPUT["hits"], "--proteomes", INPUT["proteomes"], "--ids-from"
    code, printed = call(capsys, *run, tmp_path, "--out", tmp_path / "out")
    assert code == 1 and "no finished results" in printed
    for out in (example, example / "inside"):
        code, printed = call(capsys, *run, example, "--out", out)
        assert code == 1 and "into the earlier ones" in printed
    assert not (example / "inside").exists()
