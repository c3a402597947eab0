"""Where genes lie, and the neighbours that two of them share."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from orthomend.base.plurals import counted
from orthomend.model.forest import SPECIATION
from orthomend.model.order import NEIGHBOURS, lined_up
from orthomend.store.study import Study
from orthomend.views.finding import gene_id, short_name


def order_lines(study: Study, a: int, b: int) -> Iterator[str]:
    """Speak of one gene if the two are the same. A run that used no positions says nothing."""
    if study.order is None:
        return
    if a == b:
        yield f"It {_where(study, a)}."
        return
    yield f"{'Order:':10}{gene_id(study, a)} {_where(study, a)}."
    yield f"{'':10}{gene_id(study, b)} {_where(study, b)}."
    if (shared := shared_neighbours(study, a, b)) is None:
        return
    found = f"{counted(len(shared), 'neighbour')}:" if shared else "no neighbour."
    yield f"{'':10}Within {NEIGHBOURS} genes to either side, they share {found}"
    for x, y, orthologs in shared:
        relation = "orthologs" if orthologs else "related, but not orthologs"
        if orthologs and study.genes.species[x] == study.genes.species[y]:
            relation = "homeologs"
        yield f"{'':12}{short_name(study, x)} and {short_name(study, y)}: {relation}"


def shared_neighbours(study: Study, a: int, b: int) -> list[tuple[int, int, bool]] | None:
    """Return the neighbours that counted as evidence, or None if a gene has no position.

    Each is two related genes, and whether they are orthologs. Among tandem copies, those lead.
    """
    positions, group = study.genes.positions, study.placement.group
    if study.order is None or min(study.order.slot[a], study.order.slot[b]) < 0:
        return None
    order, found = lined_up(positions.contig, positions.start, group), []
    for places in order.shared(a, b):
        sides = (np.flatnonzero((order.place == at) & (group >= 0)).tolist() for at in places)
        pairs = [(x, y, _are_orthologs(study, x, y)) for x, y in product(*sides) if x != y]
        found += sorted(pairs, key=lambda pair: not pair[2])[:1]
    return found


def _are_orthologs(study: Study, a: int, b: int) -> bool:
    family = study.placement.family
    if not family[a] == family[b] >= 0:
        return False
    tree = study.gene_tree(family[a])
    return bool(tree.event[tree.meeting(a, b)] == SPECIATION)


def _where(study: Study, gene: int) -> str:
    if study.order is None or study.order.slot[gene] < 0:
        return "has no place in the order of the genes"
    positions = study.genes.positions
    contig = positions.contig_names[positions.contig[gene]]
    span = f"from {positions.start[gene]:,} to {positions.end[gene]:,}"
    return f"lies on contig {contig}, {span} ({'+' if positions.strand[gene] > 0 else '-'})"
