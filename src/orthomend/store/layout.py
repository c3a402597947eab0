"""The names in a results folder, and the version of their format."""

import json
from pathlib import Path
from typing import Any

from orthomend.base.errors import InputError

FORMAT_VERSION = 3

HOMEOLOGS = "homeologs.tsv"
# run.json is first, because Snakemake removes old outputs in this order.
ALWAYS_WRITTEN = (
    "run.json",
    "genes.tsv",
    "families.tsv",
    "gene_trees.nwk",
    "cotrees.nwk",
    "species_tree.nwk",
    "orthogroups.tsv",
    "orthogroup_counts.tsv",
    "single_copy_orthogroups.txt",
    "species_specific_groups.tsv",
    "orthogroup_descriptions.tsv",
    "hogs.tsv",
    "duplications.tsv",
    "splits.tsv",
    "histories.nwk",
    "events.tsv",
    "branches.tsv",
    "ancestral_counts.tsv",
    "synteny_blocks.tsv",
    "gene_models.tsv",
    HOMEOLOGS,
    "report.html",
)
PAIR_TABLES = ("orthologs.tsv", "estimated_graph.tsv", "edits.tsv")  # not with --no-pair-tables
XENOLOGS = "xenologs.tsv"  # nor is this
CHANGE_TABLES = ("changes.tsv", "other_changes.tsv")  # only with the ids of an earlier study
_CHANGE = "old new change before after shared"
_PAIR = "gene_a gene_b species_a species_b family"
# The tables of groups go on with a column per species, and ancestral_counts.tsv with one per node.
HEADERS = {
    "genes.tsv": "gene species leaf family orthogroup status fragment isoform_of description "
    "species_specific_group homolog_group symbol locus_tag contig start end strand "
    "subgenome",
    "families.tsv": "family genes species edges prime_modules edits cost lower_bound optimal "
    "method contradicts_species_tree",
    "orthologs.tsv": f"{_PAIR} support relation syntenic",
    "estimated_graph.tsv": f"{_PAIR} weight",
    "edits.tsv": f"{_PAIR} action cost support merge",
    "orthogroup_descriptions.tsv": "orthogroup family genes species description described symbol",
    "hogs.tsv": "hog level parent orthogroup family gene species",
    "duplications.tsv": "family branch support side_a side_b kind in_cotree",
    "splits.tsv": "gene_a gene_b species_a species_b strength",
    "synteny_blocks.tsv": "block species_a contig_a start_a end_a species_b contig_b start_b end_b "
    "orientation pairs",
    "gene_models.tsv": "gene species problem start end orthogroup counted_as relative contig",
    "orthogroups.tsv": "Orthogroup",
    "orthogroup_counts.tsv": "Orthogroup",
    "species_specific_groups.tsv": "Orthogroup",
    "events.tsv": "homolog_group event branch donor support orthogroup genes",
    "branches.tsv": "branch genes origins duplications transfers_in transfers_out losses "
    "doubtful_losses completeness parent",
    "ancestral_counts.tsv": "homolog_group",
    CHANGE_TABLES[0]: _CHANGE,
    CHANGE_TABLES[1]: f"{_CHANGE} kind",
    HOMEOLOGS: f"{_PAIR} support subgenome_a subgenome_b syntenic",
    XENOLOGS: f"{_PAIR} homolog_group donor recipient support",
}
ORTHOXML = "orthologs.orthoxml"
REPORT_DATA = "report_data"  # what a very large study's report has no room for
# Each folder, with the files in it that are ours.
FOLDERS = {
    "evidence": r"(genes|catalogue)\.arrow|(residues|coding)\.bin|species_tree\.npz"
    r"|(spans|coding|events|splits|blocks|copies|subgenomes|changes|sets|ranks)\.npy"
    r"|(\d+|order|trees|histories|families|placement|hogs|totals|models|ids|survey|pseudogenes)\.\w+\.(npy|arrow)",
    REPORT_DATA: r"[a-zA-Z]+\.\d+\.js",
    "tree_files": r"F\d+\.nwk",
    "orthogroup_fasta": r"OG\d+\.faa",
}
FILES = (*ALWAYS_WRITTEN, *PAIR_TABLES, XENOLOGS, ORTHOXML, *CHANGE_TABLES)
ALL_NAMES = (*FILES, *FOLDERS)


def family_name(number: int) -> str:
    return f"F{number + 1:06}"


def orthogroup_name(number: int) -> str:
    return f"OG{number:07}"


def homolog_group_name(number: int) -> str:
    return f"H{number + 1:06}"


def damaged(path: Path, line: int | None = None) -> InputError:
    remedy = "Restore it, or delete it and repeat the run."
    return InputError("this is not as orthomend wrote it", remedy, path, line)


def read_run(folder: Path) -> dict[str, Any]:
    """Return run.json, if the folder holds finished results that this version can read."""
    path = folder / "run.json"
    if not path.is_file():
        remedy = "Give the --out folder of a run, and let that run finish."
        raise InputError("there are no finished results here: run.json is missing", remedy, folder)
    try:
        run = json.loads(path.read_bytes())
        version = run["format_version"]
    except (ValueError, LookupError, TypeError, RecursionError):
        remedy = "Restore it, or delete it and repeat the run."
        raise InputError("this is not the run.json of an orthomend run", remedy, path) from None
    if version not in range(1, FORMAT_VERSION + 1):
        cause = (
            f"the format version is {version!r}, and this orthomend reads up to {FORMAT_VERSION}"
        )
        raise InputError(cause, "Upgrade orthomend.", path)
    return run


def require_format_2(run: dict[str, Any], folder: Path, what: str) -> None:
    if run["format_version"] == 1:
        cause = f"results of format 1 have no {what}"
        raise InputError(cause, "Repeat the run with this version.", folder)
