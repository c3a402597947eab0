"""Results stored in each released format: the example's, without its report. Never remake one."""

import subprocess
from pathlib import Path

import pytest
from helpers import call, id_pairs, speciation_pairs, table

import orthomend
from orthomend.store.layout import FORMAT_VERSION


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
