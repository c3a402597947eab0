"""Checking a run's histories against each other and its orthologs, without the product's code."""

import io
import itertools
import json
from collections import Counter, defaultdict
from urllib.parse import unquote

import ete3
from Bio import Phylo

_COLUMNS = {"origin": "origins", "duplication": "duplications", "transfer": "transfers_in"}


def _rows(path):
    header, *lines = (line.split("\t") for line in path.read_text("utf-8").split("\n")[:-1])
    return [dict(zip(header, line, strict=True)) for line in lines]


def _tip(leaf):
    return getattr(leaf, "G", leaf.S)


def branch_parents(out):
    tree = ete3.Tree((out / "species_tree.nwk").read_text("utf-8"))
    name = {node: unquote(node.name if node.is_leaf() else node.N) for node in tree.traverse()}
    return {name[node]: name.get(node.up, "") for node in name}


def assert_histories(out, genes, orthologs):
    parent, events = branch_parents(out), _rows(out / "events.tsv")
    genes = [row for row in genes if row["homolog_group"] or row["status"] != "isoform"]
    _assert_trees(out, genes, orthologs, events)
    _assert_counts(out, genes, events, parent)
    _assert_orthogroups(out, genes, next(name for name in parent if not parent[name]))
    _assert_one_event(out, events)
    for row in events:
        assert 0 <= float(row["support"]) <= 1
        assert bool(row["donor"]) == (row["event"] == "transfer")
        for branch, other in itertools.permutations([row["branch"], row["donor"]]):
            while branch:  # A transfer goes neither to an ancestor nor to a descendant.
                assert branch != other
                branch = parent[branch]


def _assert_trees(out, genes, orthologs, events):
    gene_of, members = (
        {row["leaf"]: (row["gene"], row["species"]) for row in genes},
        defaultdict(list),
    )
    for row in genes:
        members[row["homolog_group"]].append(row["leaf"])
    pairs, drawn = defaultdict(set), Counter()
    lines = (out / "histories.nwk").read_text("utf-8").splitlines()
    if (out / "changes.tsv").exists():  # Ids that were kept are in no order.
        lines.sort(key=lambda line: line.rpartition(":F=")[2])
    for group, line in zip(sorted(members), lines, strict=True):
        tree, other = ete3.Tree(line), Phylo.read(io.StringIO(line), "newick")
        assert tree.F == group and other.count_terminals() == len(members[group])
        assert sorted(tree.get_leaf_names()) == sorted(members[group])
        for node in tree.traverse():
            tags = {key: unquote(str(getattr(node, key))) for key in node.features}
            if "O" in tags:
                drawn[group, "origin", tags["O"], ""] += 1
            if "T" in tags:
                drawn[group, "transfer", tags["T"], unquote(node.up.N)] += 1
            if "H" in tags:
                assert node.D == "Y" and "T" in node.children[-1].features
            elif tags.get("D") == "Y" and "K" not in tags:
                drawn[group, "duplication", tags["N"], ""] += 1
            sides = [map(gene_of.get, child.get_leaf_names()) for child in node.children]
            for a, b in itertools.product(*sides) if sides[1:] else ():
                if a[1] != b[1] or node.D == "N":
                    pairs["H" if "H" in tags else node.D].add(frozenset((a, b)))
    assert pairs["N"] == orthologs
    listed = [
        frozenset((row[f"gene_{e}"], row[f"species_{e}"]) for e in "ab")
        for row in _rows(out / "xenologs.tsv")
    ]
    assert Counter(listed) == Counter(pairs["H"])
    assert drawn == Counter(tuple(row.values())[:4] for row in events if row["event"] != "loss")


def _assert_orthogroups(out, genes, root):
    """Cut each history at its origins, and at duplications above the root and its orthologs."""
    pieces = defaultdict(list)
    for tree in map(ete3.Tree, (out / "histories.nwk").read_text("utf-8").splitlines()):
        for leaf in tree:
            node = leaf
            while node.up and "O" not in node.features:
                above = [node.up, *node.up.get_ancestors()]
                old = unquote(node.up.N) == root and all(other.D == "Y" for other in above)
                if old and not node.up.features & {"H", "K"} and node is node.up.children[-1]:
                    break
                node = node.up
            pieces[node].append(leaf)
    expected = {
        ("orthogroup" if len(set(map(_tip, own))) > 1 else "species_specific_group", names)
        for own in pieces.values()
        if len(names := frozenset(leaf.name for leaf in own)) > 1
    }
    found = defaultdict(set)
    for row, column in itertools.product(genes, ("orthogroup", "species_specific_group")):
        if row[column]:
            found[column, row[column]].add(row["leaf"])
    assert {(column, frozenset(names)) for (column, _), names in found.items()} == expected


def _assert_one_event(out, events):
    """A node of a gene tree has the same event there, in its history and in duplications.tsv."""

    def told(name):
        trees = map(ete3.Tree, (out / name).read_text("utf-8").splitlines())
        nodes = (n for tree in trees for n in tree.traverse() if n.children[1:] and n.D == "Y")
        return {frozenset(node.get_leaf_names()): node for node in nodes}

    histories, rows = told("histories.nwk"), _rows(out / "duplications.tsv")
    listed = {frozenset(f"{r['side_a']}, {r['side_b']}".split(", ")): r for r in rows}
    trees = told("gene_trees.nwk")
    assert listed.keys() == trees.keys()
    for leaves, node in trees.items():
        known, row = histories[leaves], listed[leaves]
        assert ("H" in node.features) == ("H" in known.features) == (row["kind"] == "transfer")
        assert row["branch"] == unquote(known.children[-1].T if "H" in known.features else known.N)
    counts = json.loads((out / "run.json").read_text())["counts"]
    assert counts["duplications"] == sum(row["event"] == "duplication" for row in events)


def _genes_today(out, genes):
    """Count the genes, with pieces as one, and the parts of fusions that may fill in for one."""
    cells = {
        (r["gene"], r["species"]): (r["homolog_group"], r["subgenome"] or r["species"])
        for r in genes
    }
    group = {row["leaf"]: row["homolog_group"] for row in genes}
    today, parts = Counter(cells.values()), Counter()
    for row in _rows(out / "gene_models.tsv"):
        if row["problem"] == "piece" and row["counted_as"] != row["gene"]:
            today[cells[row["gene"], row["species"]]] -= 1
        elif row["problem"] == "fusion" and not row["counted_as"]:
            parts[group[row["relative"]], cells[row["gene"], row["species"]][1]] += 1
    return today, parts


def _assert_counts(out, genes, events, parent):
    counts, change = _rows(out / "ancestral_counts.tsv"), Counter()
    today, parts = _genes_today(out, genes)
    for row in events:
        change[row["homolog_group"], row["branch"]] += -1 if row["event"] == "loss" else 1
    if (out / "changes.tsv").exists():
        counts.sort(key=lambda row: row["homolog_group"])
    assert [row["homolog_group"] for row in counts] == sorted({group for group, _ in today})
    for row, (branch, above) in itertools.product(counts, parent.items()):
        cell = row["homolog_group"], branch
        assert int(row[branch]) == int(row.get(above, 0)) + change[cell] >= 0
        assert branch in parent.values() or 0 <= int(row[branch]) - today[cell] <= parts[cell]
    branches, tally = _rows(out / "branches.tsv"), Counter()
    for row in events:
        tally[row["branch"], _COLUMNS.get(row["event"], "losses")] += 1
        tally[row["donor"], "transfers_out"] += 1
    assert sorted((row["branch"], row["parent"]) for row in branches) == sorted(parent.items())
    for row in branches:
        assert int(row["genes"]) == sum(int(group[row["branch"]]) for group in counts)
        for column in (*_COLUMNS.values(), "losses", "transfers_out"):
            assert int(row[column]) == tally[row["branch"], column]
