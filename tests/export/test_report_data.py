"""The report says what the tables and ``explain`` say, of studies of any shape."""

import re
import shutil
from collections import Counter, defaultdict
from itertools import combinations

import browsers
import ete3
import made_models
import numpy as np
import pyarrow as pa
import pytest
from helpers import run_record, steps, study, table, write_rows
from made_families import families, positions

from orthomend.model.gene_models import PSEUDOGENE, GeneModels
from orthomend.store.migration import open_study
from orthomend.views.explain.pair import pair_lines
from orthomend.views.report import packing
from orthomend.views.report import page as report

USUAL = "(((a:0.05,b:0.05):0.1,c:0.15):0.15,((d:0.05,e:0.05):0.1,f:0.15):0.15)"
TRANSFERRED = (
    "(((a:0.05,(b:0.01,f2:0.01):0.04):0.1,c:0.15):0.15,((d:0.05,e:0.05):0.1,f1:0.15):0.15)"
)
DOUBLED = (
    "((((a1:0.05,b1:0.05):0.05,a2:0.1):0.05,c:0.15):0.15,((d1:0.02,d2:0.02):0.13,f:0.15):0.15)"
)
ANCIENT = f"({USUAL}:0.3,{re.sub('([a-f])', r'{}2', USUAL).format(*'abcdef')}:0.3)"
# Visits addresses, and returns the rows of each table on their pages, by its section.
TABLES_AT = """async (addresses) => {
    const found = [];
    for (const address of addresses) {
        history.replaceState(null, "", address);
        await showAddress();
        const tables = {};
        for (const own of document.querySelectorAll("section:has(.list)")) {
            const titles = [...own.querySelectorAll("th")].map((cell) => cell.textContent);
            const next = () => [...own.querySelectorAll("button:enabled")].find(
                (button) => button.textContent === "Next");
            tables[own.id] = [];
            for (let more = true; more; more?.click()) {
                for (const row of own.querySelectorAll("tbody tr")) {
                    const cells = titles.map((title, i) => [title, row.cells[i].textContent]);
                    tables[own.id].push(Object.fromEntries(cells));
                }
                more = next();
            }
        }
        found.push(tables);
    }
    return found;
}"""


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with browsers.chromium(tmp_path_factory.mktemp("browser")) as opened:
        yield opened


@pytest.fixture(scope="module")
def varied(tmp_path_factory):
    """Families with a transfer, recent and ancient duplications, losses and twins."""
    folder = tmp_path_factory.mktemp("varied")
    newicks = [TRANSFERRED, DOUBLED, ANCIENT, *[TRANSFERRED] * 5, *[USUAL] * 24]
    inputs = families(folder, [f"{newick};" for newick in newicks])
    twins = {"a_twin": "a1_1", "d_twin": "d1_1"}
    for twin in twins:
        with (inputs["proteomes"] / f"{twin[0]}.faa").open("a") as file:
            file.write(f">{twin}\n{'MKLVE' * 60}\n")
    placed = positions(folder, [["b_0", "b_3"], ["f2_0", "f2_3"]])
    return steps(folder / "out", twins=twins, **inputs, positions=placed, shards=2)


def rewritten(study, folder):
    (folder / "report.html").write_bytes(b"".join(report.page(study, folder)))
    return folder


def assert_pages_agree(tab, out, genes):
    """Return the sections that listed some relative of these genes."""
    stored = open_study(out)
    number = {gene: i for i, gene in enumerate(stored.genes.ids.to_pylist())}
    history = {row["gene"]: row["homolog_group"] for row in table(out / "genes.tsv")}
    orthologs = defaultdict(set)
    for row in table(out / "orthologs.tsv"):
        for own, other in ("ab", "ba"):
            orthologs[row[f"gene_{own}"]].add(
                (row[f"gene_{other}"], row["relation"], row["support"])
            )
    pages = tab.run(TABLES_AT, [f"#{gene}" for gene in genes])
    for gene, lists in zip(genes, pages, strict=True):
        listed = [row["Gene"] for rows in lists.values() for row in rows]
        assert sorted([gene, *listed]) == sorted(g for g in history if history[g] == history[gene])
        shown = {(r["Gene"], r["Relation"], r["Support"]) for r in lists.get("orthologs", [])}
        assert shown == orthologs[gene]
        for name, event in (
            ("paralogs", "duplication"),
            ("xenologs", "transfer"),
            ("separate", ""),
        ):
            for row in lists.get(name, [])[:3]:
                said = list(pair_lines(stored, number[gene], number[row["Gene"]]))[-1]
                place = row.get("Parted at", "separate origins")
                assert place.startswith(event) and f"{place} (support {row['Support']}" in said
    return {name for lists in pages for name in lists}


def test_each_pair_has_the_relation_and_support_of_the_tables_and_explain(tab, varied, example):
    genes = [row["gene"] for row in table(varied / "genes.tsv")]
    chosen = [gene for gene in genes if gene.endswith(("_0", "_1", "_2", "twin"))]
    sections = assert_pages_agree(tab.open(varied), varied, chosen)
    assert sections >= {"orthologs", "paralogs", "xenologs"}
    assert "f · xenolog" in tab.visit("#b_0").texts("#neighbours text")
    assert_pages_agree(
        tab.open(example), example, [r["gene"] for r in table(example / "genes.tsv")][::30]
    )


def test_the_quality_of_the_run_is_on_the_first_screen(tab, example):
    genes = table(example / "genes.tsv")
    tab.open(example)
    assert (
        tab.run("() => document.querySelector('#quality .scroll').getBoundingClientRect().bottom")
        < 800
    )
    for row in tab.rows("#species"):
        own = [gene["status"] == "placed" for gene in genes if gene["species"] == row["Species"]]
        assert f"{np.mean(own):.1%} of {len(own)}" in tab.texts("#quality text")
        assert (row["Genes"], row["Placed"]) == (str(len(own)), str(sum(own)))
    inner = [n for n in ete3.Tree(str(example / "species_tree.nwk")).traverse() if n.children]
    assert sorted(tab.texts("#quality .node")) == sorted(f"{node.B} {node.N}" for node in inner)
    assert tab.texts("#quality .scale") and "A family" in tab.texts("#quality dfn")
    duplications = [row["event"] for row in table(example / "events.tsv")].count("duplication")
    assert f"duplications{duplications}" in tab.texts("#counts div")
    assert "Fritz" in tab.click("nav a", "Methods").text("#methods")


def test_branches_and_histories_have_the_events_of_the_tables(tab, example):
    events = table(example / "events.tsv")
    genes = table(example / "genes.tsv")
    branches = table(example / "branches.tsv")
    tab.open(example, "#/branches")
    for row in branches:
        gained = sum(int(row[key]) for key in ("origins", "duplications", "transfers_in"))
        numbers = tab.texts(f"[data-branch={row['branch']}] text")[:2]
        assert numbers == [f"+{gained}", f"\N{MINUS SIGN}{row['losses']}"]
    pages = tab.run(TABLES_AT, [f"#/branches?branch={row['branch']}" for row in branches])
    listed = Counter(
        (own["Homolog group"], own["Event"], row["branch"], own.get("Donor", ""), own["Support"])
        for row, lists in zip(branches, pages, strict=True)
        for own in lists.get("events", [])
    )
    assert listed == Counter(tuple(event.values())[:5] for event in events)
    for group in ("H000001", "H000002", "H000050"):
        tab.visit(f"#{group}?folds=all")
        drawn = Counter(text for text in tab.texts("#history .scroll title") if ", support" in text)
        assert drawn == Counter(
            f"{e['event']} {'from ' + e['donor'] + ' to' if e['donor'] else 'in'} {e['branch']}, "
            f"support {e['support']}"
            for e in events
            if e["homolog_group"] == group
        )
        leaves = [tuple(text.split()[:2]) for text in tab.texts("#history a .tip")]
        assert sorted(leaves) == [
            (g["gene"], g["species"]) for g in genes if g["homolog_group"] == group
        ]


def test_a_tree_and_its_matrix_have_the_nodes_pairs_and_edits_of_the_tables(tab, tmp_path, varied):
    scores = dict.fromkeys([("a", "b"), ("b", "c"), ("c", "d")], 150)  # A path needs an edit.
    inputs = study(tmp_path, {own.upper(): [own] for own in "abcd"}, scores)
    cells = """(selector) => [...document.querySelectorAll(selector)].reduce(
        (total, own) => total + own.width.baseVal.value * own.height.baseVal.value, 0)"""
    for out in (varied, steps(tmp_path / "out", **inputs, estimator="best-hit")):
        family = "F000001"
        rows = {
            name: [row for row in table(out / f"{name}.tsv") if row["family"] == family]
            for name in ("edits", "orthologs", "duplications")
        }
        tab.open(out, f"#{family}?folds=all")
        assert tab.run(cells, ".orthologs rect") == 2 * 19**2 * len(rows["orthologs"])
        for action, mark in (("add", "added"), ("remove", "removed")):
            count = sum(row["action"] == action for row in rows["edits"])
            assert len(tab.texts(f".beside .{mark}")) == 2 * count
        nodes = [text for text in tab.texts(".side [role=button] title") if text[:4] != "spec"]
        places = [re.match(r"(\w+) (?:in|from \w+ to) (\w+)", text).groups() for text in nodes]
        for edit in rows["edits"]:
            noted = "added by editing" if edit["action"] == "add" else "removed by editing"
            (lists,) = tab.run(TABLES_AT, [f"#{edit['gene_a']}"])
            (row,) = (r for own in lists.values() for r in own if r["Gene"] == edit["gene_b"])
            assert noted in row["Note"] and edit["support"] in row["Support"] + row["Note"]
        assert places == [
            ("transfer" if row["kind"] == "transfer" else "duplication", row["branch"])
            for row in rows["duplications"]
        ]
        assert rows["duplications" if out is varied else "edits"]
    saved = (
        tab.open(varied, "#F000001").download("#tree button", "Save the tree as SVG").read_text()
    )
    assert 'class="scale"' in saved and 'class="node"' in saved


def test_a_matrix_opens_on_its_orthologs_and_not_on_one_species_copies(tab, tmp_path):
    copies = [f"a{number}" for number in range(100)]
    pairs = [("b", "c"), *((copy, other) for copy in copies for other in "bc")]
    inputs = {
        "graph": write_rows(tmp_path / "pairs.tsv", pairs),
        "species_map": write_rows(tmp_path / "map.tsv", [(g, g[0]) for g in (*copies, "b", "c")]),
    }
    tab.open(steps(tmp_path / "out", **inputs), "#F000001")
    assert sorted(tab.texts(".side .tip")) == ["100 genes of a", "b b", "c c"]
    assert len(tab.click(".side .tip", "100 genes of a").texts(".side .tip")) == 102


def test_what_the_page_has_no_room_for_lies_beside_it(tab, varied, tmp_path, monkeypatch):
    monkeypatch.setattr(report, "ROOM", 3000)
    monkeypatch.setattr(packing, "BLOCK_ROWS", 7)
    rewritten(open_study(varied), tmp_path)
    assert_pages_agree(tab.open(tmp_path), varied, ["f2_0", "a_twin", "c2_2", "e_31"])
    assert tab.search("E_31").text("h1") == "e_31"
    shutil.rmtree(tmp_path / "report_data")
    with pytest.raises(AssertionError, match="keep the folder report_data beside it"):
        tab.open(tmp_path, "#e_31")


def test_a_run_replaces_the_files_beside_its_report(tmp_path, monkeypatch):
    inputs = study(tmp_path, {"A": ["a"], "B": ["b"]}, {("a", "b"): 150})
    with monkeypatch.context() as patch:
        patch.setattr(report, "ROOM", 0)
        out = steps(tmp_path / "out", **inputs)
    assert (out / "report_data/genes.0.js").exists()
    assert not (steps(out, **inputs, tree_files=True) / "report_data").exists()


def test_the_page_unpacks_any_column(tab, example):
    tab.open(example)
    numbers = np.array([0, -1, 1, 255, -256, 2**31, -(2**31) - 1, 2**45, 3])
    texts = ["\ufeffa", "", "é 酵母 🧬\u2028", ""]
    for values, column in (
        (numbers.tolist(), numbers),
        (numbers.tolist(), packing.Steps(numbers)),
        ([0, 0], np.zeros(2, np.bool_)),
        (texts, pa.array(texts)),
        ([""], pa.array([""])),
    ):
        (block,) = packing.Table({"own": column}).blocks()
        unpack = """async ([block, count]) => {
            const values = await unpack(JSON.parse(block).own, count);
            return typeof values === "string" ? values.split("\\n") : [...values];
        }"""
        assert tab.run(unpack, [block.decode(), len(values)]) == values


def test_fusions_pieces_and_pseudogenes_are_named(tab, tmp_path):
    genes = made_models.sound()
    made_models.fuse(genes, "a4", "a5")
    made_models.cut(genes, "d3", 150)
    out = steps(tmp_path / "out", **made_models.study_of(tmp_path, genes))
    (group,) = (row["orthogroup"] for row in table(out / "genes.tsv") if row["gene"] == "b5")
    stored = open_study(out)
    dead = GeneModels.of(1, problem=PSEUDOGENE, species=2, orthogroup=int(group[2:]), name="c_dead")
    stored.gene_models = GeneModels.joined([stored.gene_models, dead])
    species = {
        row["Species"]: row for row in tab.open(rewritten(stored, tmp_path)).rows("#species")
    }
    assert "lengths are those of the given tree" in tab.text("#quality")
    assert species["d"]["Percent pieces"] == f"{100 * 2 / 13:.1f}"
    assert (species["a"]["Fusions"], species["c"]["Pseudogenes"]) == ("1", "1")
    assert_pages_agree(tab, out, ["a4+5", "b3", "b5"])

    assert re.search(f"fusion.*main part.* belong to {group}", tab.search("a4+5").text("#gene"))
    remnants = [(row["Gene"], row["What"]) for row in tab.click("#gene a", group).rows("#remnants")]
    assert remnants == [("a4+5", "part of a fusion"), ("c_dead", "pseudogene")]
    assert "part of a fusion in a" in tab.click("dd a[href^='#H']").texts("#history .tip")
    assert re.search(f"pseudogene.*{group}", tab.search("c_dead").text("#gene"))

    assert "a piece of one gene" in tab.visit("#d3y").text("#gene") and "d3x" in tab.texts(
        "#gene a"
    )
    assert tab.text("#paralogs h2") == "Paralogs (0)"
    assert "duplication" not in tab.text("#tree") and "pieces" in tab.text("#tree .legend")
    assert len(tab.click("dd a[href^='#H']").texts("#history a .tip")) == 7


def test_a_polyploid_has_homeologs(tab, tmp_path):
    newick = "(o:0.25,((a:0.05,x:0.05):0.06,(d:0.05,y:0.05):0.06):0.14);"
    inputs = families(tmp_path, [newick] * 40)
    parents = [inputs["proteomes"] / f"{own}.faa" for own in "xy"]
    parents[0].with_stem("H").write_text("".join(path.read_text() for path in parents))
    for path in parents:
        path.unlink()
    out = steps(tmp_path / "out", **inputs, polyploid=["H"])
    pair = table(out / "homeologs.tsv")[0]
    family = [row["gene"] for row in table(out / "genes.tsv") if row["family"] == pair["family"]]
    assert_pages_agree(tab.open(out), out, family)
    (row,) = tab.visit(f"#H:{pair['gene_a']}").rows("#homeologs")
    columns = "species_b", "subgenome_b", "gene_b", "support"
    assert list(row.values()) == [pair[name] for name in columns]
    assert "5 genes of 4 species" in tab.text("#gene")
    assert len(tab.visit("#H000001").texts("#history a .tip")) == 5


def test_no_family_and_many_species(tab, tmp_path):
    inputs = study(tmp_path, {f"S{i}": [f"g{i}"] for i in range(30)}, {("g0", "g1"): 99})
    out = steps(tmp_path / "out", **inputs, max_evalue=0)
    assert "no family" in tab.open(out).text("#sizes")
    assert tab.texts("#warnings li") == run_record(out)["warnings"]
    assert "no group" in tab.visit("#/groups").text("#sets")
    assert "It has none" in tab.visit("#g7").text("#orthologs")
    assert tab.click("#gene a").texts("#history .tip") == ["g7 S7"]


def test_many_long_names_stay_apart_and_their_tree_folds(tab, tmp_path):
    names = [
        f"Escherichia_coli_O157_H7_strain_from_a_long_survey_{i:02}_genomic" for i in range(62)
    ]
    scores = {(f"g{a}", f"g{b}"): 190 - b + a for a, b in combinations(range(62), 2)}
    inputs = study(tmp_path, {name: [f"g{i}"] for i, name in enumerate(names)}, scores)
    tab.open(steps(tmp_path / "out", **inputs, estimator="best-hit"))
    assert len(set(tab.texts("#quality .tip"))) == 62
    assert len(tab.visit("#/branches").texts("[data-branch]")) < 123
    assert len(tab.click("button", "Unfold all").texts("[data-branch]")) == 123
    saved = tab.visit("#/groups").download("#pairs button").read_text()
    assert all(name in saved for name in names) and "<image" in saved
