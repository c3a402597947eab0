"""The tables of gains, losses and transfers."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.base.arrays import offsets
from orthomend.base.trees import subtree_ends
from orthomend.formats.tsv import Column, formatted, lines, named, share_text, strings
from orthomend.model.forest import DUPLICATION, EVENT_NAMES, LOSS, ORIGIN, TRANSFER, Forest
from orthomend.store.study import Study

_CELLS = 2_000_000  # of ancestral_counts.tsv that are held at once
_PAIRS = 500_000  # in a batch


def gene_counts(study: Study, events: np.ndarray, group: np.ndarray, groups: int) -> np.ndarray:
    """Return the genes the events give some groups, at each node of the species tree."""
    parent = study.species_tree.parent
    counts = np.zeros((len(parent), groups), np.int64)
    np.add.at(counts, (events["branch"], group), np.where(events["event"] == LOSS, -1, 1))
    for node in range(len(parent) - 2, -1, -1):
        counts[node] += counts[parent[node]]
    return counts


def branch_totals(study: Study) -> dict[str, np.ndarray]:
    """Return the counts of branches.tsv, by column, for each node of the species tree."""
    events = study.events
    event, branch = events["event"], events["branch"]
    counted = {
        "origins": branch[event == ORIGIN],
        "duplications": branch[event == DUPLICATION],
        "transfers_in": branch[event == TRANSFER],
        "transfers_out": events["donor"][event == TRANSFER],
        "losses": branch[event == LOSS],
        "doubtful_losses": branch[(event == LOSS) & (np.round(events["support"], 3) < 0.5)],
    }
    totals = {"genes": gene_counts(study, events, np.zeros(len(events), np.int64), 1)[:, 0]}
    width = len(study.branch_names)
    return totals | {name: np.bincount(on, minlength=width) for name, on in counted.items()}


def branch_lines(study: Study) -> Iterator[pa.Array]:
    tree = study.species_tree
    downwards = tree.preorder()[0]
    shares = [*(f"{1 - share:.2f}" for share in study.totals.missing), ""]
    return lines(
        _branches(study, downwards),
        *(formatted(total[downwards], str) for total in branch_totals(study).values()),
        (strings(shares), np.minimum(downwards, len(shares) - 1)),
        _branches(study, tree.parent[downwards]),
    )


def ancestral_lines(study: Study) -> Iterator[pa.Array]:
    events, downwards = study.events, study.species_tree.preorder()[0]
    group, step = events["group"].copy(), _CELLS // len(downwards) + 1
    for first in range(0, group[-1] + 1, step):
        size = min(step, group[-1] + 1 - first)
        rows = slice(*np.searchsorted(group, [first, first + size]))
        counts = gene_counts(study, events[rows], group[rows] - first, size)
        numbers = strings(list(map(str, range(counts.max() + 1))))
        names = formatted(first + np.arange(size), study.homolog_group_name)
        yield from lines(names, *((numbers, column) for column in counts[downwards]))


def event_orthogroups(study: Study) -> np.ndarray:
    """Return the orthogroup or species-specific group of each of ``study.events``, or -1.

    It is that of the copy which the event made or removed. A gene that is in no group gives -1.
    """
    lineages = study.lineages
    return lineages.labels(study.placement.any_group())[lineages.of_event]


def event_genes(study: Study) -> tuple[np.ndarray, np.ndarray]:
    """Return where each of ``study.events`` starts in a list of genes, and that list.

    An event's genes are those of the copy that it made, at most one in a tip. A duplication
    first has those of the other copy. A loss has none.
    """
    events = study.events
    lineages = study.lineages
    downwards, parent = study.species_tree.preorder()
    rank = np.argsort(downwards)
    # In this order, a lineage's genes in any clade are a run.
    keys = lineages.of_gene * len(rank) + rank[study.tips.of_gene]
    order = np.argsort(keys, kind="stable")
    top = rank[events["branch"]]
    copies = np.column_stack([lineages.host, lineages.of_event]) * len(rank)
    first = np.searchsorted(keys[order], copies + top[:, None])
    size = np.searchsorted(keys[order], copies + subtree_ends(parent)[top, None]) - first
    size[events["event"] != DUPLICATION, 0] = 0
    size[events["event"] == LOSS] = 0
    start = offsets(size.ravel())
    places = np.arange(start[-1]) + np.repeat(first.ravel() - start[:-1], size.ravel())
    return start[::2], order[places]


def event_lines(study: Study) -> Iterator[pa.Array]:
    """By group, then origins, duplications, transfers and losses, each from the root down."""
    events = study.events
    rank = np.argsort(study.species_tree.preorder()[0])
    kind = np.where(events["event"] == ORIGIN, 0, events["event"])
    orthogroup = event_orthogroups(study)
    some_gene = study.lineages.labels(np.arange(len(study.genes)))[study.lineages.of_event]
    ties = some_gene, orthogroup, -np.round(events["support"], 3), events["donor"]
    order = np.lexsort((*ties, rank[events["branch"]], kind, events["group"]))
    start, genes = event_genes(study)
    listed = pa.ListArray.from_arrays(start.astype(np.int32), study.leaves.take(genes))
    return lines(
        formatted(events["group"][order], study.homolog_group_name),
        (strings(list(EVENT_NAMES)), events["event"][order]),
        _branches(study, events["branch"][order]),
        _branches(study, events["donor"][order]),
        _shares(events["support"][order]),
        named(orthogroup[order], study.orthogroup_name),
        (pc.binary_join(listed, ", "), order),
    )


def xenolog_lines(study: Study) -> Iterator[pa.Array]:
    genes, placement, histories = study.genes, study.placement, study.histories
    for node, a, b in _pairs_across_transfers(histories, genes.species):
        family = placement.family[a]
        yield from lines(
            *((genes.ids, own) for own in (a, b)),
            *((strings(genes.species_names), genes.species[own]) for own in (a, b)),
            named(np.where(family == placement.family[b], family, -1), study.family_name),
            formatted(placement.homolog_group[a], study.homolog_group_name),
            _branches(study, histories.branch[node]),
            _branches(study, histories.arrival[histories.ends[node + 1]]),
            _shares(histories.support[node]),
        )


def _branches(study: Study, nodes: np.ndarray) -> Column:
    return strings(["", *study.branch_names]), nodes + 1


def _shares(values: np.ndarray) -> Column:
    return formatted(np.round(values, 3), share_text)


def _pairs_across_transfers(histories: Forest, species: np.ndarray) -> Iterator[np.ndarray]:
    """Yield batches of three rows: a node, and two genes of two species that meet there."""
    held, count, ends = [], 0, histories.ends
    for node in np.flatnonzero(histories.event == TRANSFER).tolist():
        left = np.sort(histories.genes(node + 1, ends[node + 1]))
        right = np.sort(histories.genes(ends[node + 1], ends[node]))
        for some in np.array_split(left, len(left) * len(right) // _PAIRS + 1):
            i, j = (species[some, None] != species[right]).nonzero()
            a, b = some[i], right[j]
            held.append(np.stack([np.full(len(a), node), np.minimum(a, b), np.maximum(a, b)]))
            if (count := count + len(a)) > _PAIRS:
                yield np.concatenate(held, axis=1)
                held, count = [], 0
    if count:
        yield np.concatenate(held, axis=1)
