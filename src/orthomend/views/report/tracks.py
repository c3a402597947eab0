"""The order of the genes, for the report's neighbourhoods and dot plots."""

import json
from typing import Any

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.store.study import Study


def tracks(study: Study, room: int) -> list[list[Any]]:
    """Return, for neighbours.js, as many genomes as fit, the least fragmented first.

    A gene is its family's number and its place in that family; or -1 and its place among the
    genes that have none. ``copies`` are the pairs that were duplicated with their neighbours.
    """
    order, dates = study.order, study.copies
    if order is None:
        return []
    family = study.placement.family
    by_family, member = np.argsort(family, kind="stable"), np.empty_like(family)
    member[by_family] = (
        np.arange(len(family)) - offsets(np.bincount(family + 1))[family[by_family] + 1]
    )
    found = []
    for species in order.by_contiguity():
        slots = order.slots(species)
        genes, own = order.gene[slots], order.species[dates["a"]] == species
        contigs, sizes = np.unique(order.contig[slots], return_counts=True)
        copies = order.slot[np.column_stack([dates["a"][own], dates["b"][own]])] - slots.start
        columns = (
            np.array(study.genes.positions.contig_names)[contigs],
            sizes,
            family[genes],
            member[genes],
            copies,
        )
        strands = "".join(np.where(order.strand[slots] > 0, "+", "-").tolist())
        track = [species, strands, *(column.tolist() for column in columns)]
        text = json.dumps(track, separators=(",", ":"))
        if (size := len(text) + 5 * text.count("<")) > room:
            break
        room -= size
        found.append(track)
    return found
