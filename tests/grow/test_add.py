"""Adding genomes to a finished study."""

import os
import shutil
import signal
import subprocess
import time

import ete3
import pytest
from helpers import (
    EXAMPLE,
    INPUT,
    ORTHOMEND,
    ROOT,
    assert_consistent,
    call,
    contents,
    id_pairs,
    process,
    run_record,
    speciation_pairs,
    steps,
    table,
)
from made_proteomes import strains, write_proteomes
from plain_changes import assert_changes, groups_in

from orthomend.store.genes import CodingSequences, Sequences, load_genes

pytestmark = pytest.mark.skipif(not shutil.which("diamond"), reason="needs DIAMOND")
S02, S05 = (INPUT["proteomes"] / f"{name}.faa" for name in ("S02", "S05"))
QUICK = {"replicates": 12}


def only_results(folder):
    shutil.rmtree(folder / "work")
    return folder


def snapshot(folder):
    return {p: (p.read_bytes(), p.stat().st_mtime_ns) for p in folder.rglob("*") if p.is_file()}


def f1(out):
    rows = (EXAMPLE / "true_trees.tsv").read_text().splitlines()
    trees = (ete3.Tree(row.split("\t")[1], format=1) for row in rows)
    true = set().union(*(speciation_pairs(tree, lambda node: node.name == "S") for tree in trees))
    found = id_pairs(out / "orthologs.tsv")
    return 2 * len(true & found) / (len(true) + len(found))


def splits(out):
    return set(map(frozenset, groups_in(out, "node").values()))


@pytest.fixture(scope="module")
def four(tmp_path_factory):
    """From another aligner's tables."""
    out = tmp_path_factory.mktemp("four")
    return only_results(steps(out, exclude=["S02", "S05"], **INPUT, **QUICK))


@pytest.fixture(scope="module")
def five(four, tmp_path_factory):
    before = snapshot(four)
    out = steps(tmp_path_factory.mktemp("five"), add_to=four, proteomes=S05)
    assert snapshot(four) == before
    return only_results(out)


def test_two_additions_come_close_to_a_whole_run(four, five, example, tmp_path):
    six = steps(tmp_path, add_to=five, proteomes=S02)
    for old, new, *earlier in ((four, five), (five, six, four)):
        assert_consistent(new)
        assert_changes(old, new, *earlier)
        pairs = id_pairs(old / "orthologs.tsv")
        assert len(pairs & id_pairs(new / "orthologs.tsv")) > 0.97 * len(pairs)
    assert f1(six) > f1(example) - 0.03
    assert splits(six) == splits(example)
    assert [row["gene"] for row in table(six / "genes.tsv")] == [
        row["gene"] for row in table(example / "genes.tsv")
    ]
    record = run_record(six)
    assert record["settings"]["replicates"] == 12
    assert {str(S02), str(S05)} < record["inputs"].keys()
    assert "were added to an earlier run" in (six / "report.html").read_text()


def test_what_no_new_gene_touches_stays_as_it_was(four, five):
    counts = run_record(five)["counts"]
    assert counts["groups_kept"] and counts["families_with_kept_edits"]
    new = {row["homolog_group"] for row in table(five / "genes.tsv") if row["species"] == "S05"}
    untouched = {
        row["gene"] for row in table(five / "genes.tsv") if row["homolog_group"] not in new
    }
    for name in ("orthologs.tsv", "estimated_graph.tsv", "edits.tsv"):
        before, after = (
            [row for row in table(out / name) if row["gene_a"] in untouched] for out in (four, five)
        )
        assert sorted(map(str, before)) == sorted(map(str, after))
        assert before or name == "edits.tsv"


def test_new_genes_found_groups(tmp_path):
    """With each other, and with an old gene that had no relative."""
    genomes = strains(2)
    for number, genes in enumerate(genomes.values()):
        genes.pop("patchy", None)
        if number in (0, 2):
            genes["lone"] = (
                "MKT" + "WHCYDEFGNQRSPILVAKMT"[::-1] * 2 + "HWWCYKDNEPGQRFSTLIVAMCCHWYDK"
            )
        if number >= 2:
            genes["novel"] = (
                "MDE" + "CWQHYNFKRGPESTDLAIVM" + "YWHCMFQNPDKERGTSIVLA" + "QQWCHHYMNFKDPW"
            )
    old, new = ({name: genomes[name] for name in own} for own in (["s00", "s01"], ["s10", "s11"]))
    first = steps(tmp_path / "a", proteomes=write_proteomes(tmp_path / "old", old), **QUICK)
    out = steps(tmp_path / "b", add_to=first, proteomes=write_proteomes(tmp_path / "new", new))
    pairs = id_pairs(out / "orthologs.tsv")
    assert {frozenset(("s00_lone", "s10_lone")), frozenset(("s10_novel", "s11_novel"))} < pairs
    assert [row["change"] for row in table(out / "changes.tsv")].count("new") == 2
    assert "anchor" in run_record(out)["timings"]


def test_a_strain_joins_a_study_of_twins(tmp_path):
    genomes = strains(5)
    new = write_proteomes(tmp_path / "new", {"s01011": genomes.pop("s01011")})
    first = steps(tmp_path / "a", proteomes=write_proteomes(tmp_path / "old", genomes), **QUICK)
    out = steps(tmp_path / "b", add_to=first, proteomes=new)
    assert run_record(out)["counts"]["twins"] > 100
    assert_consistent(out)
    assert_changes(first, out)
    found = {pair for pair in id_pairs(out / "orthologs.tsv") if any("s01011" in g for g in pair)}
    assert found == {
        frozenset((f"s01011_{own}", f"{species}_{other}"))
        for own in (line[8:] for line in (new / "s01011.faa").read_text().split()[::2])
        for species, genes in genomes.items()
        for other in genes
        if other.split("-")[0] == own.split("-")[0]
    }
    assert frozenset(("s01010", "s01011")) in splits(out)


def test_annotations_and_a_given_tree_are_carried_over(tmp_path):
    genomes = sorted((EXAMPLE / "annotated/genomes").iterdir())
    tree = shutil.copy(EXAMPLE / "annotated/species.nwk", tmp_path)
    given = {"estimator": "best-hit", "species_tree": tree}
    whole = steps(tmp_path / "whole", before="cluster", proteomes=genomes[:4], **given)
    first = steps(tmp_path / "a", proteomes=[genomes[0], *genomes[2:4]], **given)
    os.remove(tree)
    out = steps(tmp_path / "b", add_to=only_results(first), proteomes=genomes[1])
    assert_consistent(out)
    ours, theirs = out / "evidence", whole / "work/genes/0"
    for name in ("catalogue.arrow", "pseudogenes.name.npy", "pseudogenes.species.npy"):
        assert (ours / name).read_bytes() == (theirs / name).read_bytes()
    for kind in (Sequences, CodingSequences):
        a, b = kind(ours), kind(theirs)
        assert all(a[gene] == b[gene] != b"" for gene in range(len(load_genes(ours))))
    old = {row["species"] for row in table(first / "genes.tsv")}
    assert splits(first) <= {clade & old for clade in splits(out)}
    assert run_record(out)["counts"]["species_tree_kept"] and table(out / "synteny_blocks.tsv")


def test_an_outgroup_still_holds(example, tmp_path):
    deep = ete3.Tree((example / "species_tree.nwk").read_text()).get_farthest_leaf(True)[0]
    added = next(own for own in (S02, S05) if own.stem not in deep.up.get_leaf_names())
    first = steps(tmp_path / "a", exclude=[added.stem], outgroup=[deep.name], **INPUT, **QUICK)
    out = steps(tmp_path / "b", add_to=first, proteomes=added)
    root = ete3.Tree((out / "species_tree.nwk").read_text())
    assert deep.name in [child.name for child in root.children]


def test_a_polyploid_keeps_its_subgenomes(tmp_path):
    proteomes = shutil.copytree(INPUT["proteomes"], tmp_path / "proteomes")
    parents = [proteomes / "S01.faa", proteomes / "S04.faa"]
    (proteomes / "H.faa").write_text("".join(path.read_text() for path in parents))
    for path in (*parents, proteomes / S05.name):
        path.unlink()
    first = steps(tmp_path / "a", proteomes=proteomes, polyploid=["H=2"], replicates=3)
    out = steps(tmp_path / "b", add_to=first, proteomes=S05)
    assert_consistent(out)
    before, after = (id_pairs(folder / "homeologs.tsv") for folder in (first, out))
    assert len(before & after) > 0.8 * len(before) > 20


def test_format_2_is_searched_again(tmp_path):
    old = tmp_path / "old"
    shutil.unpack_archive(ROOT / "tests/results/stored/format-2.tar.gz", old)
    new = tmp_path / "Newcomer.faa"
    new.write_text(S05.read_text().replace(">S05", ">new"))
    out = steps(tmp_path / "out", add_to=old, proteomes=new, estimator="ensemble", replicates=3)
    assert "cluster" in run_record(out)["timings"]
    assert_consistent(out)
    assert_changes(old, out)


def test_a_kill_and_shards_change_no_byte(four, five, tmp_path):
    add = [*ORTHOMEND, "add", four, "--proteomes", S05, "--out", tmp_path / "a", "--cores", "1"]
    run = subprocess.Popen(add, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while not (done := list(tmp_path.glob("a/work/group/0/*.done"))):
        assert run.poll() is None
        time.sleep(0.005)
    run.send_signal(signal.SIGKILL)
    run.wait()
    stamped = done[0].stat().st_mtime_ns
    assert "Orthogroups in changes.tsv" in process(add)
    assert done[0].stat().st_mtime_ns == stamped
    assert contents(tmp_path / "a") == contents(five)
    sharded = contents(steps(tmp_path / "b", add_to=four, proteomes=S05, shards=3))
    assert sharded == contents(five)


def test_what_cannot_be_added_to(four, tmp_path, capsys):
    def refusal(old, *more):
        code, printed = call(capsys, "add", old, "--proteomes", S05, "--out", tmp_path / "o", *more)
        assert code == 1 and str(old) in printed
        return printed

    quick = {"estimator": "best-hit", "species_pattern": "^(S..)"}
    bare = steps(tmp_path / "bare", hits=INPUT["hits"], **quick)
    assert "hold no proteins" in refusal(bare) and "--ids-from" in refusal(bare)
    shutil.unpack_archive(ROOT / "tests/results/stored/format-1.tar.gz", tmp_path / "one")
    assert "format 1 kept none" in refusal(next((tmp_path / "one").rglob("run.json")).parent)
    tables = shutil.copytree(four, tmp_path / "tables", ignore=lambda *_: ["evidence"])
    assert "residues.bin is missing" in refusal(tables)
    assert "no finished results" in refusal(tmp_path)
    assert "into the earlier ones" in refusal(four, "--out", four)
    (tmp_path / "other.yaml").write_text("estimator: best-hit")
    assert "made with estimator ensemble" in refusal(four, "--config", tmp_path / "other.yaml")
    with pytest.raises(ValueError, match="already has S01"):
        steps(tmp_path / "again", add_to=four, proteomes=INPUT["proteomes"] / "S01.faa")
