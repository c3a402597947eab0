"""Histories of studies whose orthologs are given, so that the right answer is known."""

import random
import re
from collections import Counter
from itertools import combinations
from urllib.parse import unquote

import pytest
from helpers import assert_consistent, call, contents, run_record, steps, study, table, write_rows
from lxml import etree
from plain_histories import branch_parents

import orthomend
from orthomend.history import hogs, step
from orthomend.views import newick, orthoxml
from orthomend.views.tables import events, families

SPECIES = list("ABCDEFGH")
TREE = "(((A,B),(C,D)),((E,F),(G,H)));"


def clique(name, species):
    return list(combinations([f"{own}_{name}" for own in species], 2))


def given(folder, pairs, tree=TREE, rename=str, **config):
    """Run on ortholog pairs. A gene's id starts with its species' letter."""
    genes = sorted({gene for pair in pairs for gene in pair})
    species = {rename(own): [g for g in genes if g[0] == own] for own in {g[0] for g in genes}}
    (folder / "tree.nwk").write_text(tree)
    return steps(
        folder / "out",
        graph=write_rows(folder / "pairs.tsv", pairs),
        proteomes=study(folder, species, {})["proteomes"],
        species_tree=folder / "tree.nwk",
        **config,
    )


def events_of(out, gene):
    group = next(row["homolog_group"] for row in table(out / "genes.tsv") if row["gene"] == gene)
    return [row for row in table(out / "events.tsv") if row["homolog_group"] == group]


def told(out, gene):
    """Return the events of a gene's history, each with the species below its branch."""
    nodes = orthomend.read_results(out).species_tree.traverse()
    below = {getattr(n, "N", n.name): "".join(sorted(n.get_leaf_names())) for n in nodes}
    return ", ".join(f"{row['event']} {below[row['branch']]}" for row in events_of(out, gene))


def core(count):
    return [pair for number in range(count) for pair in clique(f"core{number}", SPECIES)]


def test_each_event_is_put_on_its_branch(tmp_path):
    pairs = core(20) + clique("lost", "ABEFGH") + clique("young", "EFGH")
    pairs += clique("x", SPECIES) + clique("y", "ABC")
    pairs += [(f"{a}_y", f"{b}_x") for a in "ABC" for b in "EFGH"]
    out = given(tmp_path, pairs)
    assert_consistent(out)
    assert told(out, "A_core0") == "origin ABCDEFGH"
    assert told(out, "A_lost") == "origin ABCDEFGH, loss CD"
    assert told(out, "E_young") == "origin EFGH"
    assert told(out, "A_y") == "origin ABCDEFGH, duplication ABCD, loss D"


def test_what_a_partial_genome_lacks_is_no_sure_loss(tmp_path):
    draw, pairs = random.Random(1), []
    for number in range(300):
        lost = draw.choice(SPECIES) if number % 4 == 0 else ""
        kept = [s for s in SPECIES if s != lost and (s != "C" or draw.random() < 0.6)]
        pairs += clique(number, kept)
    out = given(tmp_path, pairs)
    branches = orthomend.read_results(out).branches.set_index("branch")
    assert branches.completeness["C"] == pytest.approx(0.6, abs=0.07)
    assert set(branches.completeness[list("ABDEFGH")]) == {1}
    assert branches.doubtful_losses["C"] == branches.losses["C"] > 100
    assert branches.losses["F"] > 3 and not branches.doubtful_losses[list("ABEFGH")].any()
    assert sum("missing from C (" in warning for warning in run_record(out)["warnings"]) == 1


def tangled(seed):
    """Random graphs, whose speciations often contradict the species tree."""
    draw, pairs = random.Random(seed), core(3)
    for number in range(40):
        genes = [f"{draw.choice(SPECIES)}_{number}<&{i}" for i in range(draw.randint(2, 14))]
        pairs += [(a, b) for a, b in combinations(genes, 2) if a[0] != b[0] and draw.random() < 0.6]
    return pairs


def assert_recphyloxml(capsys, out):
    """Each event must be where its parent leaves it, and they must be those of events.tsv."""
    code, text = call(capsys, "export", out, "--format", "recphyloxml")
    root, parent = etree.fromstring(text.encode()), branch_parents(out)
    species = {
        c.findtext("name"): c.getparent().findtext("name", "") for c in root[0].iter("clade")
    }
    assert code == 0 and species == parent
    found, leaves = Counter(), {}
    for number, tree in enumerate(root.findall("recGeneTree"), 1):
        group = f"H{number:06}"
        for clade in tree.iter("clade"):
            *arrival, event = clade.find("eventsRec")
            branch, above = event.get("speciesLocation"), clade.getparent().find("eventsRec")
            kind, place = (
                ("", "") if above is None else (above[-1].tag, above[-1].get("speciesLocation"))
            )
            assert all(back.get("destinationSpecies") == branch for back in arrival)
            if arrival and kind == "branchingOut":
                found[group, "transfer", branch, place] += 1
            elif kind in ("", "bifurcationOut") and branch:
                found[group, "origin", branch, ""] += 1
            elif branch:
                assert place == (parent[branch] if kind == "speciation" else branch)
            ways = list(parent.values()).count(branch) if event.tag == "speciation" else 2
            assert len(clade.findall("clade")) == (0 if event.tag in ("leaf", "loss") else ways)
            if event.tag in ("duplication", "loss"):
                found[group, event.tag, branch, ""] += 1
            elif event.tag == "leaf":
                leaves[clade.findtext("name")] = branch, group
    assert found == Counter(tuple(row.values())[:4] for row in table(out / "events.tsv"))
    assert leaves == {
        r["leaf"]: (r["species"], r["homolog_group"]) for r in table(out / "genes.tsv")
    }


@pytest.mark.parametrize(
    "tree", [TREE, "(A,(B,(C,(D,(E,(F,(G,H)))))));", "((A,B,C),D,(E,(F,G,H)));"]
)
def test_any_cotrees_give_histories_that_add_up(capsys, tmp_path, tree):
    odd = "{}<é&:=,".format
    out = given(
        tmp_path, tangled(len(tree)), re.sub("[A-H]", lambda m: f"'{odd(m[0])}'", tree), odd
    )
    assert_consistent(out)
    assert run_record(out)["counts"]["families_contradicting_species_tree"] > 5
    assert_recphyloxml(capsys, out)


def test_the_example_as_recphyloxml(capsys, example):
    assert_recphyloxml(capsys, example)
    gene = table(example / "genes.tsv")[5]
    text = call(capsys, "export", example, "--format", "recphyloxml", "--family", gene["gene"])[1]
    assert text.count("<recGeneTree>") == 1 and f"<name>{gene['leaf']}</name>" in text


def test_shards_and_batches_change_no_byte(tmp_path_factory, monkeypatch):
    whole = contents(given(tmp_path_factory.mktemp("whole"), tangled(1)))
    sizes = [(module, "_NODES") for module in (newick, orthoxml, hogs, families)]
    for module, name in (*sizes, (step, "_CELLS"), (events, "_CELLS"), (events, "_PAIRS")):
        monkeypatch.setattr(module, name, 3)
    assert contents(given(tmp_path_factory.mktemp("parts"), tangled(1), shards=3)) == whole


def test_old_paralogs_and_lone_genes_share_a_history(capsys, tmp_path):
    species = {own: [f"{own}_alpha", f"{own}_beta"] for own in "ABC"}
    scores = dict.fromkeys(clique("alpha", "ABC") + clique("beta", "ABC"), 170)
    scores |= {(f"{a}_alpha", f"{b}_beta"): 50 for a in "ABC" for b in "ABC"}
    species["A"] += ["only0", "only1", "only2", "alone"]
    scores |= dict.fromkeys(combinations(species["A"][2:5], 2), 150)
    out = steps(tmp_path / "out", **study(tmp_path, species, scores))
    assert_consistent(out)
    assert told(out, "B_beta") == told(out, "A_alpha") == "origin ABC, duplication ABC"
    assert told(out, "only1") == "origin A, duplication A, duplication A"
    assert told(out, "alone") == "origin A"
    assert_recphyloxml(capsys, out)
    assert call(capsys, "tree", out, "alone", "--history")[1].split("\n")[1:] == [
        "└─ origin in A",
        "   └─ alone (A)",
        "",
    ]


def test_the_tree_command_draws_every_event(capsys, tmp_path, example):
    events = Counter(row["event"] for row in events_of(example, "S01_0056"))
    group = events_of(example, "S01_0056")[0]["homolog_group"]
    code, said = call(capsys, "tree", example, group)
    assert (code, said) == call(capsys, "tree", example, "S01_0056", "--history")
    assert Counter(re.findall(r"─ (origin|duplication|transfer|loss) ", said)) == events
    line = call(capsys, "tree", example, group, "--newick", "--svg", tmp_path / "tree.svg")[1]
    drawn = " ".join(etree.parse(tmp_path / "tree.svg").getroot().itertext())
    assert drawn.count("loss in") == events["loss"] > 0
    assert all(unquote(leaf) in drawn for leaf in re.findall(r"(\w+)\[&&NHX:S", line))
    assert call(capsys, "tree", example, "H999999")[0] == 1


def test_a_reduced_genome_is_not_called_partial(tmp_path):
    """It lacks half of the genes that some others lack too, and none of those that all have."""
    draw, pairs = random.Random(2), []
    for number in range(400):
        lost = "" if number < 60 else draw.choice("ABDEFGH") + "C" * (number % 2)
        pairs += clique(number, [s for s in SPECIES if s not in lost])
    out = given(tmp_path, pairs)
    assert orthomend.read_results(out).branches.set_index("branch").completeness["C"] == 1
    assert "missing from" not in str(run_record(out)["warnings"])
