"""The result files of the histories. The export step publishes them as they are."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa

from orthomend.base.pieces import text_of
from orthomend.formats.tsv import Column, formatted, lines, share_text, strings
from orthomend.history.forest import subtree_ends
from orthomend.history.newick import tree_texts
from orthomend.history.records import (
    DUPLICATION,
    EVENT_NAMES,
    LOSS,
    ORIGIN,
    TRANSFER,
    Histories,
    Trees,
)
from orthomend.model.genes import Genes
from orthomend.model.species_tree import SpeciesTree
from orthomend.resolve.records import leaf_names, left_to_right
from orthomend.store.layout import HISTORY_HEADERS, family_name, homolog_group_name

_PAIRS = 500_000  # in a batch


class Tables:
    def __init__(self, folder: Path, catalogue: Genes, tree: SpeciesTree) -> None:
        self._folder, self._catalogue, self._tree = folder, catalogue, tree
        self._names = tree.names(catalogue.species_names)
        self._branches = strings([*self._names, ""])
        self._downwards = np.argsort(left_to_right(tree))
        self._begin("ancestral_counts.tsv", *self._branches.take(self._downwards).to_pylist())

    def _begin(self, name: str, *columns: str) -> None:
        header = "\t".join([*HISTORY_HEADERS[name].split(), *columns])
        (self._folder / name).write_bytes(f"{header}\n".encode())

    def _add(self, name: str, batches: Iterable[pa.Array]) -> None:
        with (self._folder / name).open("ab") as file:
            file.writelines(map(text_of, batches))

    def _branch(self, nodes: np.ndarray) -> Column:
        return self._branches, nodes % len(self._branches)

    def add_counts(self, first: int, counts: np.ndarray) -> None:
        names = formatted(first + np.arange(len(counts)), homolog_group_name)
        numbers = strings(list(map(str, range(counts.max() + 1))))
        columns = ((numbers, column) for column in counts.T[self._downwards])
        self._add("ancestral_counts.tsv", lines(names, *columns))

    def write_events(self, histories: Histories) -> None:
        """By group, then origins, duplications, transfers and losses, each from the root down."""
        events, rank = histories.events, left_to_right(self._tree)
        kind = np.where(events["event"] == ORIGIN, 0, events["event"])
        keys = -events["support"], events["donor"], rank[events["branch"]], kind, events["group"]
        order = np.lexsort(keys)
        rows = lines(
            formatted(events["group"][order], homolog_group_name),
            (strings(list(EVENT_NAMES)), events["event"][order]),
            self._branch(events["branch"][order]),
            self._branch(events["donor"][order]),
            _shares(events["support"][order]),
        )
        self._begin("events.tsv")
        self._add("events.tsv", rows)

    def write_branches(self, histories: Histories) -> None:
        event, branch, donor, support = (
            histories.events[field] for field in ("event", "branch", "donor", "support")
        )
        counted = [branch[event == kind] for kind in (ORIGIN, DUPLICATION, TRANSFER)]
        counted += [donor[event == TRANSFER], branch[event == LOSS]]
        counted.append(branch[(event == LOSS) & (np.round(support, 3) < 0.5)])
        totals = [histories.genes, *(np.bincount(c, minlength=len(self._names)) for c in counted)]
        shares = [*(f"{1 - share:.2f}" for share in histories.missing), ""]
        self._begin("branches.tsv")
        rows = lines(
            self._branch(self._downwards),
            *(formatted(total[self._downwards], str) for total in totals),
            (strings(shares), np.minimum(self._downwards, len(shares) - 1)),
            self._branch(self._tree.parent[self._downwards]),
        )
        self._add("branches.tsv", rows)

    def write_trees(self, trees: Trees) -> None:
        self._add("histories.nwk", tree_texts(trees, leaf_names(self._catalogue), self._names))

    def write_xenologs(self, trees: Trees, homolog_group: np.ndarray, family: np.ndarray) -> None:
        catalogue, ends = self._catalogue, subtree_ends(trees.gene)
        nodes = np.flatnonzero((trees.event == TRANSFER) & ~trees.orthologous)
        species = strings(catalogue.species_names)
        self._begin("xenologs.tsv")
        for node, a, b in _pairs_across(nodes, trees.gene, ends, catalogue.species):
            shared = np.where(family[a] == family[b], family[a], -1)
            rows = lines(
                *((catalogue.ids, genes) for genes in (a, b)),
                *((species, catalogue.species[genes]) for genes in (a, b)),
                formatted(shared, lambda number: family_name(number) if number >= 0 else ""),
                formatted(homolog_group[a], homolog_group_name),
                self._branch(trees.branch[node]),
                self._branch(trees.begins[ends[node + 1]]),
                _shares(trees.support[node]),
            )
            self._add("xenologs.tsv", rows)


def _shares(values: np.ndarray) -> Column:
    return formatted(np.round(values, 3), share_text)


def _pairs_across(
    nodes: np.ndarray, gene: np.ndarray, ends: np.ndarray, species: np.ndarray
) -> Iterator[np.ndarray]:
    """Yield batches of three rows: a node, and two genes of two species that meet there."""
    held, count = [], 0
    for node in nodes.tolist():
        sides = gene[node + 1 : ends[node + 1]], gene[ends[node + 1] : ends[node]]
        left, right = (np.sort(side[side >= 0]) for side in sides)
        for some in np.array_split(left, len(left) * len(right) // _PAIRS + 1):
            i, j = (species[some, None] != species[right]).nonzero()
            a, b = some[i], right[j]
            held.append(np.stack([np.full(len(a), node), np.minimum(a, b), np.maximum(a, b)]))
            if (count := count + len(a)) > _PAIRS:
                yield np.concatenate(held, axis=1)
                held, count = [], 0
    if count:
        yield np.concatenate(held, axis=1)
