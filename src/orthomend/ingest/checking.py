"""Reading all input once, for its errors and warnings alone."""

import tempfile
from collections import deque
from contextlib import nullcontext
from pathlib import Path

from orthomend.base.job import Notes
from orthomend.base.settings import Settings
from orthomend.formats import paths
from orthomend.ingest.account import Account
from orthomend.ingest.catalogue import list_genes
from orthomend.ingest.given_tree import read_given
from orthomend.ingest.graph import read_edges
from orthomend.ingest.hits import given_tables, numbered_hits
from orthomend.ingest.matching import Matcher
from orthomend.ingest.residues import Residues
from orthomend.ingest.review import review, table_warnings
from orthomend.model.survey import Survey

_TABLES = "hits graph species_map species_names species_tree isoform_map positions".split()


def check_input(settings: Settings) -> tuple[Notes, Account]:
    """``settings`` must have one shard."""
    notes = Notes()
    # Only an isoform map is checked against the sequences after all have been read.
    with tempfile.TemporaryFile() if settings.isoform_map else nullcontext() as proteins:
        genes = list_genes(settings, notes, Residues(proteins), fewest=1 if settings.add_to else 2)
    catalogue = genes.catalogue
    if not settings.add_to:
        read_given(settings, catalogue.species_names, notes.warnings)
    if settings.graph:
        read_edges(settings, catalogue, genes.outsiders, notes)
    elif settings.hits:
        survey = Survey.blank(catalogue)
        tables = given_tables(settings, 0, Matcher(catalogue, genes.outsiders), survey, notes)
        deque(numbered_hits(tables, catalogue, survey, notes), maxlen=0)
        review(survey, catalogue, settings.hits[0], notes)
        notes.warnings += table_warnings([notes])
    _add_tables(settings, notes, genes.account)
    return notes, genes.account


def _add_tables(settings: Settings, notes: Notes, account: Account) -> None:
    """Enter the files of the other options."""
    read = set(map(Path, notes.inputs))
    for folder in paths.orthofinder_folders(settings.hits):
        read.update(
            folder.glob("S*IDs.txt"), () if settings.proteomes else folder.glob("Species*.fa")
        )
    for key in _TABLES:
        option = "--" + key.replace("_", "-")
        given = getattr(settings, key) or []
        for root in map(Path, [given] if isinstance(given, str) else given):
            passed_over: dict[Path, str] = {}
            for path in paths.walk(root, passed_over) if root.is_dir() else [root]:
                if path not in read:
                    passed_over[path] = f"it is no table that {option} reads for these species"
                elif not (path in account.entries and account.entries[path].is_used):
                    account.use(path, f"a file of {option}")
            account.add_passed_over(passed_over)
