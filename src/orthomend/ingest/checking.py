"""Reading all input once, for its errors and warnings alone."""

from collections import deque

from orthomend.base.job import Notes
from orthomend.base.settings import Settings
from orthomend.ingest.catalogue import list_genes
from orthomend.ingest.given_tree import read_given
from orthomend.ingest.graph import read_edges
from orthomend.ingest.hits import given_tables, numbered_hits
from orthomend.ingest.matching import Matcher
from orthomend.ingest.review import review, table_warnings
from orthomend.model.survey import Survey


def check_input(settings: Settings) -> Notes:
    """``settings`` must have one shard."""
    notes = Notes()
    genes = list_genes(settings, notes)
    catalogue = genes.catalogue
    read_given(settings, catalogue.species_names, notes.warnings)
    if settings.graph:
        read_edges(settings, catalogue, genes.outsiders, notes)
    elif settings.hits:
        survey = Survey.blank(catalogue)
        tables = given_tables(settings, 0, Matcher(catalogue, genes.outsiders), survey, notes)
        deque(numbered_hits(tables, catalogue, survey, notes), maxlen=0)
        review(survey, catalogue, settings.hits[0], notes)
        notes.warnings += table_warnings([notes])
    return notes
