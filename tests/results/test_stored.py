"""Results stored in each released format: the example's, without its report. Never remake one."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest
from helpers import call, id_pairs, speciation_pairs, table

import orthomend
from orthomend.store.layout import FORMAT_VERSION
from orthomend.store.migration import open_study
from orthomend.views import newick
from orthomend.views.tables import events, groups


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def stored(request, tmp_path):
    archive = Path(__file__).parent / "stored" / f"format-{request.param}.tar.gz"
    subprocess.run(["tar", "-xf", archive, "-C", tmp_path], check=True)
    return tmp_path


def test_every_table_and_tree_opens_whole(stored):
    results = orthomend.read_results(stored)
    for path in stored.glob("*.tsv"):
        assert len(getattr(results, path.stem)) == len(table(path))
    for trees in (results.gene_trees, results.cotrees):
        pairs = set().union(*map(speciation_pairs, trees.values()))
        assert pairs == id_pairs(stored / "orthologs.tsv")
    assert set(results.species_tree.get_leaf_names()) == set(results.genes.species)


def test_the_commands_answer(capsys, stored):
    row = table(stored / "edits.tsv")[0]
    code, said = call(capsys, "explain", stored, row["gene_a"], row["gene_b"])
    assert code == 0 and f"by merge {row['merge']}," in said and " bits, rank " in said
    code, said = call(capsys, "tree", stored, row["family"])
    assert code == 0 and row["gene_a"] in said


def test_each_export_works_or_says_what_is_lacking(capsys, stored):
    old = orthomend.read_results(stored).run["format_version"] == 1
    for form in ("orthofinder", "cafe", "supermatrix", "fasta"):
        code, said = call(capsys, "export", stored, "--format", form)
        assert code == (old and form in ("supermatrix", "fasta")) and ("format 1" in said) == old
    groups = table(stored / "orthogroups.tsv")
    assert (
        table(stored / "exports/orthofinder/Orthogroups/Orthogroups.tsv")[: len(groups)] == groups
    )
    pairs = (stored / "orthologs.tsv").read_text()
    assert call(capsys, "export", stored, "--format", "pairs") == (0, pairs)
    (stored / "orthologs.tsv").unlink()
    code, remade = call(capsys, "export", stored, "--format", "pairs")
    width = pairs.split("\n")[0].count("\t") + 1  # Columns have since been added on the right.
    kept = ["\t".join(line.split("\t")[:width]) for line in remade.splitlines()]
    assert (code, kept) == (0, pairs.splitlines())


def test_the_tables_alone_give_the_same_study(tmp_path, example):
    """The migration of older formats is checked against the model that it should rebuild."""
    bare = shutil.copytree(example, tmp_path / "bare", ignore=shutil.ignore_patterns("evidence"))
    whole, rebuilt = open_study(example), open_study(bare)
    for name in ("trees", "histories"):
        for column in ("parent", "gene", "event", "arrival"):
            assert np.array_equal(*(getattr(getattr(s, name), column) for s in (whole, rebuilt)))
    for view in (newick.histories, newick.gene_trees, newick.species_tree):
        assert b"".join(view(whole)) == b"".join(view(rebuilt))
    for rows in (events.event_lines, events.branch_lines, groups.hog_lines):
        assert pa.chunked_array(rows(whole)) == pa.chunked_array(rows(rebuilt))


def test_old_results_tell_one_story_too(capsys, stored):
    for row in table(stored / "xenologs.tsv") if (stored / "xenologs.tsv").exists() else ():
        said = " ".join(call(capsys, "explain", stored, row["gene_a"], row["gene_b"])[1].split())
        assert "xenologs" in said and f"transfer from {row['donor']} to {row['recipient']}" in said
    genes = table(stored / "genes.tsv")
    for row in genes[::97]:
        assert call(capsys, "explain", stored, row["gene"], genes[0]["gene"])[0] == 0
