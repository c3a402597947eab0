"""The page's tables of genes, of their groups and of their order on the genomes.

The page numbers the genes as the histories list them, with the isoforms last. So the relatives of
a gene are a run of rows, which is quick to unpack and compresses well.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.base.arrays import offsets
from orthomend.formats.tsv import strings
from orthomend.model.gene_models import PIECE
from orthomend.store.study import Study
from orthomend.views.descriptions import commonest, group_symbols
from orthomend.views.report.packing import Steps, Table
from orthomend.views.tables.groups import group_sizes


class Rows:
    """``gene`` is the gene of each row, and ``of`` the row of each gene; that of -1 is -1."""

    def __init__(self, study: Study) -> None:
        isoforms = np.flatnonzero(study.placement.homolog_group < 0)
        self.gene = np.concatenate([study.histories.genes(), isoforms])
        self.of = np.full(len(self.gene) + 1, -1, np.int32)
        self.of[self.gene] = np.arange(len(self.gene))


def gene_table(study: Study, rows: Rows) -> Table:
    genes = study.genes
    placement = study.placement
    texts = {
        "id": genes.ids,
        "symbol": genes.symbols,
        "locusTag": genes.locus_tags,
        "accessions": genes.accessions,
        "description": genes.descriptions,
    }
    numbers = {
        "tip": study.tips.of_gene,
        "residues": genes.lengths,
        "lineage": placement.lineage,
        "module": _modules(study),
        "status": placement.status,
        "fragment": placement.fragment,
        "isoformOf": rows.of[genes.isoform_of],
        "pieceOf": _pieces(study, rows),
        "sharesId": _shares_id(study),
    }
    runs = {
        "family": placement.family,
        "group": placement.any_group(),
        "history": placement.homolog_group,
    }
    return Table(
        {name: column.take(rows.gene) for name, column in (texts | numbers).items()}
        | {name: Steps(column[rows.gene]) for name, column in runs.items()}
    )


def _modules(study: Study) -> np.ndarray:
    """Return the place of each gene's stand-in among the genes of its family's calls."""
    family = study.placement.family
    heads = np.flatnonzero((study.placement.stand_in < 0) & (family >= 0))
    heads = heads[np.argsort(family[heads], kind="stable")]
    place = np.zeros(len(family), np.int32)
    place[heads] = np.arange(len(heads)) - offsets(np.bincount(family[heads]))[family[heads]]
    return place[study.twins.head]


def _pieces(study: Study, rows: Rows) -> np.ndarray:
    """Return, for each piece, the row of the piece that its gene is counted as; for others -1."""
    pieces = study.gene_models.only(PIECE)
    whole = np.full(len(study.genes), -1, np.int32)
    whole[pieces.gene] = rows.of[pieces.counted_as]
    return whole


def _shares_id(study: Study) -> np.ndarray:
    """Mark the genes whose id another species uses too: their leaves say which species it is."""
    renamed = pc.not_equal(study.leaves, study.genes.ids)
    marked: pa.Array = pc.and_(renamed, pc.match_substring(study.leaves, "@"))
    return pc.cast(marked, pa.int8()).to_numpy()


def group_table(study: Study) -> Table:
    """A row for each orthogroup, and then for each species-specific group."""
    group = study.placement.any_group()
    sizes, species = group_sizes(study, group)
    history = np.zeros(len(sizes), np.int32)
    history[group[group >= 0]] = study.placement.homolog_group[group >= 0]
    return Table(
        {
            "symbol": strings(group_symbols(study.genes, group)),
            "description": strings(commonest(study.genes.descriptions, group)[0]),
            "genes": sizes,
            "species": species,
            "history": history,
        }
    )


def model_table(study: Study, rows: Rows) -> Table:
    """A row for each part of a fusion, each piece and each pseudogene."""
    models = study.gene_models
    return Table(
        {
            "problem": models.problem,
            "tip": study.tips.of_rows(models.species, models.gene),
            "gene": rows.of[models.gene],
            "start": models.start,
            "end": models.end,
            "countedAs": rows.of[models.counted_as],
            "relative": rows.of[models.relative],
            "group": models.orthogroup,
            "name": strings(models.name.tolist()),
            "contig": strings(models.contig.tolist()),
        }
    )


def order_tables(study: Study, rows: Rows) -> dict[str, Table]:
    """A slot is a gene with a position. ``copies`` were duplicated with their neighbours."""
    order = study.order
    if order is None:
        return {}
    slots = {
        "gene": rows.of[order.gene],
        "contig": Steps(order.contig),
        "start": Steps(order.start),
        "bases": order.end - order.start + 1,
        "forward": order.strand > 0,
    }
    return {
        "contigs": Table({"name": strings(study.genes.positions.contig_names)}),
        "copies": Table({end: rows.of[study.copies[end]] for end in "ab"}),
        "slots": Table(dict(slots)),
    }
