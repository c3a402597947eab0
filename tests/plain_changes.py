"""Checking the tables of changes against two results folders, without the product's code."""

from collections import defaultdict

import ete3
from helpers import table

KINDS = ("family", "orthogroup", "homolog_group", "node")


def groups_in(out, kind):
    """Return the members of each id: genes as (species, id), or for a node the tips below it."""
    if kind == "node":
        tree = ete3.Tree((out / "species_tree.nwk").read_text())
        return {node.N: set(node.get_leaf_names()) for node in tree.traverse() if node.children}
    groups = defaultdict(set)
    for row in table(out / "genes.tsv"):
        name = row[kind] or (kind == "orthogroup" and row.get("species_specific_group"))
        if name:
            groups[name].add((row["species"], row["gene"]))
    return dict(groups)


def assert_changes(old, new, *earlier):
    rows = defaultdict(list, orthogroup=table(new / "changes.tsv"))
    for end, out in (("old", old), ("new", new)):
        listed = {row["Orthogroup"] for row in table(out / "orthogroups.tsv")}
        assert listed <= {row[end] for row in rows["orthogroup"]}
    for row in table(new / "other_changes.tsv"):
        rows[row["kind"].replace("species_specific_group", "orthogroup")].append(row)
    for kind in KINDS:
        before, after = groups_in(old, kind), groups_in(new, kind)
        assert {row["old"] for row in rows[kind]} - {""} == before.keys()
        assert {row["new"] for row in rows[kind]} - {""} == after.keys()
        assert {
            r["old"] for r in rows[kind] if r["old"] == r["new"]
        } == before.keys() & after.keys()
        for out in earlier:
            assert not (after.keys() - before.keys()) & groups_in(out, kind).keys()
        for row in rows[kind]:
            was, now = before.get(row["old"], set()), after.get(row["new"], set())
            sizes = [int(row[column]) for column in ("before", "after", "shared")]
            assert sizes == [len(was), len(now), len(was & now)]
            assert bool(was & now) == (row["change"] not in ("new", "gone"))
            if row["change"] in ("kept", "grown", "shrunk"):
                assert row["old"] == row["new"]
                assert row["change"] == (
                    "kept" if was == now else "shrunk" if len(now) < len(was) else "grown"
                )
        if kind != "node":
            _assert_continued(before, after)


def _assert_continued(before, after):
    """A group keeps its id if most of it is most of what a new group has from the old ones."""
    grouped = set().union(*before.values())
    for name, was in before.items():
        for other, now in after.items():
            if 2 * len(was & now) > max(len(was), len(now & grouped)):
                assert name == other
