"""The ``synteny`` step: the order of the genes, their blocks, and the dates of duplicated ones."""

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.base.messages import progress
from orthomend.model.groups import Grouping
from orthomend.model.order import BLOCK, COPIES, GeneOrder
from orthomend.store.work import edited_shards, genes_of, species_tree_of, twins_of
from orthomend.synteny.between import Comparer, compared_species
from orthomend.synteny.chains import Blocks
from orthomend.synteny.dating import Dater
from orthomend.synteny.ordering import gene_order
from orthomend.synteny.within import paralog_blocks


def run(job: Job) -> Notes:
    catalogue = genes_of(job)
    positions = catalogue.positions
    if not ((positions.contig >= 0) & (catalogue.isoform_of < 0)).any():
        return Notes()
    grouping, names = Grouping.load(job.output("group")), catalogue.species_names
    order = gene_order(catalogue, positions, twins_of(job), grouping.homologs, edited_shards(job))
    order.save(job.folder, "order.")
    tree = species_tree_of(job)
    comparer, dater = Comparer(order), Dater(order, tree)
    pairs, placed = compared_species(order, tree), np.flatnonzero(np.diff(order.first)).tolist()
    dates, found = [], []
    for a, b in sorted([*pairs, *zip(placed, placed, strict=True)]):
        if a == b:
            progress(f"at {names[a]}")
            blocks, *copies = paralog_blocks(order, a)
            dates.append(np.rec.fromarrays(dater.dates(a, blocks, *copies), COPIES))
        else:
            blocks = comparer.blocks(a, b)
        found.append(_records(order, blocks, a, b))
    np.save(job.folder / "copies.npy", np.sort(np.concatenate(dates)))
    np.save(job.folder / "blocks.npy", np.concatenate(found))
    return Notes(
        {
            "genes_with_positions": len(order.gene),
            "synteny_blocks": sum(map(len, found)),
            "species_pairs_compared_for_blocks": len(pairs),
        }
    )


def _records(order: GeneOrder, blocks: Blocks, a: int, b: int) -> np.ndarray:
    starts = blocks.start[:-1]
    records = np.empty(len(starts), BLOCK)
    for side, species, slots in (("a", a, blocks.x), ("b", b, blocks.y)):
        records[f"species_{side}"] = species
        records[f"contig_{side}"] = order.contig[slots[starts]]
        records[f"start_{side}"] = np.minimum.reduceat(order.start[slots], starts)
        records[f"end_{side}"] = np.maximum.reduceat(order.end[slots], starts)
    records["forward"] = blocks.way > 0
    records["pairs"] = np.diff(blocks.start)
    return records
