"""The pangenome export."""

import csv
import shutil

import numpy as np
import pandas as pd
from Bio import AlignIO
from helpers import call, table

from orthomend.model.gene_models import PSEUDOGENE, GeneModels
from orthomend.views.exports.partitions import partition_names, true_numbers


def test_the_matrices_hold_every_gene_and_mark_the_fragment(capsys, tmp_path, annotated):
    assert call(capsys, "export", annotated, "--format", "pangenome", "--out", tmp_path)[0] == 0
    with (tmp_path / "gene_presence_absence.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    species = list(rows[0])[14:]  # Scoary counts on this place.
    listed = [(s, gene) for row in rows for s in species for gene in row[s].split("\t") if gene]
    assert sorted(listed) == [(r["species"], r["gene"]) for r in table(annotated / "genes.tsv")]
    matrix = pd.read_csv(tmp_path / "gene_presence_absence.Rtab", sep="\t", index_col="Gene")
    partitions = table(tmp_path / "partitions.tsv")
    for row, own in zip(rows, partitions, strict=True):
        assert matrix.loc[row["Gene"]].to_dict() == {s: bool(row[s]) for s in species}
        assert (own["orthogroup"], own["genomes"]) == (row["Gene"], row["No. isolates"])
        expected = "core" if all(row[s] for s in species if s != "zeta") else "shell"
        assert own["partition"] == ("cloud" if own["genomes"] == "1" else expected)
    assert [(row["QC"], row["beta"]) for row in rows if row["QC"]] == [
        ("fragment: BET_041", "BET_041")
    ]
    places = {(row["Genome Fragment"], row["Order within Fragment"]) for row in rows}
    assert len(places) == len(rows)
    core = {r.id: r.seq for r in AlignIO.read(tmp_path / "core_alignment.fna", "fasta")}
    assert list(core) == species and core["zeta"].count("-") > len(core["zeta"]) / 5
    assert not any("*" in row.translate(gap="-") for row in core.values())
    assert np.mean([a == b for a, b in zip(core["gamma"], core["delta"], strict=True)]) > 0.85


def test_a_pseudogene_is_marked_and_present(capsys, tmp_path, annotated):
    results = shutil.copytree(annotated, tmp_path / "r", ignore=shutil.ignore_patterns("work"))
    group = next(r["orthogroup"] for r in table(results / "genes.tsv") if r["gene"] == "GAM_067")
    known = {"problem": PSEUDOGENE, "species": 1, "name": "BET_900", "orthogroup": int(group[2:])}
    GeneModels.of(1, **known).save(results / "evidence", "models.")
    assert "1 pseudogene" in call(capsys, "export", results, "--format", "pangenome")[1]
    out = results / "exports/pangenome"
    row = pd.read_csv(out / "gene_presence_absence.csv", index_col="Gene").loc[group]
    assert (row["beta"], row["QC"], row["No. isolates"]) == ("BET_900", "pseudogene: BET_900", 3)
    assert pd.read_table(out / "gene_presence_absence.Rtab", index_col="Gene").beta[group] == 1


def test_partitions_of_partial_genomes_are_nearly_those_of_the_whole():
    chance = np.random.default_rng(0)
    share = np.concatenate([np.ones(600), chance.uniform(0.2, 0.9, 400), np.full(2000, 0.04)])
    whole = chance.random((len(share), 50)) < share[:, None]
    missing = np.concatenate([np.zeros(5), chance.uniform(0.05, 0.6, 45)])
    seen = whole & (chance.random(whole.shape) >= missing)
    whole, seen = whole[seen.any(axis=1)], seen[seen.any(axis=1)]
    truth = partition_names(whole.sum(axis=1), 50)
    assert (true_numbers(whole, 0 * missing)[0] == whole.sum(axis=1)).all()
    number, measured = true_numbers(seen, np.maximum(missing - 0.1, 0))
    assert np.mean(partition_names(number, 50) == truth) > 0.96
    assert np.abs(measured - missing).max() < 0.07
    assert not (partition_names(seen.sum(axis=1), 50) == "core").any()


def test_old_results_give_the_matrices_and_say_what_they_lack(capsys, tmp_path, old):
    for version, results in old.items():
        code, said = call(capsys, "export", results, "--format", "pangenome", "--out", tmp_path)
        assert code == 0 and f"format {version} hold no coding sequences" in said
        assert (tmp_path / "gene_presence_absence.Rtab").exists()
