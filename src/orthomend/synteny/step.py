"""The ``synteny`` step: the order of the genes, their blocks, and the dates of duplicated ones."""

from collections.abc import Iterator

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.base.messages import progress
from orthomend.editing.records import Edited
from orthomend.estimate.records import Families
from orthomend.group.records import Grouping
from orthomend.model.twins import Twins
from orthomend.store.genes import load_genes
from orthomend.store.species_tree import load_tree
from orthomend.synteny.between import Comparer, compared_species
from orthomend.synteny.chains import Blocks
from orthomend.synteny.dating import Dater
from orthomend.synteny.ordering import gene_order
from orthomend.synteny.records import ROWS, BlockDates
from orthomend.synteny.within import paralog_blocks
from orthomend.views.gene_order import GeneOrder


def run(job: Job) -> Notes:
    catalogue, positions = (
        load_genes(job.output("genes")),
        load_genes(job.output("genes")).positions,
    )
    if not ((positions.contig >= 0) & (catalogue.isoform_of < 0)).any():
        return Notes()
    grouping, names = Grouping.load(job.output("group")), catalogue.species_names
    shards = zip(
        map(Families.load, job.outputs("estimate")),
        map(Edited.load, job.outputs("edit")),
        strict=True,
    )
    modules = Twins(grouping.stand_in, catalogue.species)
    order = gene_order(catalogue, positions, modules, grouping.homologs, shards)
    order.save(job.folder)
    tree = load_tree(job.output("triples" if job.settings.graph else "species"))
    comparer, dater = Comparer(order), Dater(order, tree)
    pairs, placed = compared_species(order, tree), np.flatnonzero(np.diff(order.first)).tolist()
    dates, count = [], 0
    with (job.folder / ROWS).open("w", encoding="utf-8", newline="") as file:
        for a, b in sorted([*pairs, *zip(placed, placed, strict=True)]):
            if a == b:
                progress(f"at {names[a]}")
                blocks, *copies = paralog_blocks(order, a)
                dates.append(dater.dates(a, blocks, *copies))
            else:
                blocks = comparer.blocks(a, b)
            file.writelines(_rows(order, blocks, names[a], names[b], count))
            count += len(blocks.way)
    columns = [np.concatenate(column, dtype=np.int32) for column in zip(*dates, strict=True)]
    by_gene = np.lexsort(columns[::-1])
    BlockDates(*(column[by_gene] for column in columns)).save(job.folder)
    return Notes(
        {
            "genes_with_positions": len(order.gene),
            "synteny_blocks": count,
            "species_pairs_compared_for_blocks": len(pairs),
        }
    )


def _rows(order: GeneOrder, blocks: Blocks, a: str, b: str, before: int) -> Iterator[str]:
    starts, sides = blocks.start[:-1], []
    if not len(starts):
        return
    for slots in (blocks.x, blocks.y):
        contigs = order.contig_names[order.contig[slots[starts]]].tolist()
        first = np.minimum.reduceat(order.start[slots], starts).tolist()
        last = np.maximum.reduceat(order.end[slots], starts).tolist()
        sides.append(map("{}\t{}\t{}".format, contigs, first, last))
    rows = zip(*sides, blocks.way.tolist(), np.diff(blocks.start).tolist(), strict=True)
    for number, (one, other, way, pairs) in enumerate(rows, before + 1):
        yield f"B{number:06}\t{a}\t{one}\t{b}\t{other}\t{'+' if way > 0 else '-'}\t{pairs}\n"
