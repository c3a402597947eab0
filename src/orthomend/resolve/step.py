"""The ``resolve`` step: a shard's gene trees, and its part of each result file."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from orthomend.base.arrays import upper
from orthomend.base.job import Job, Notes
from orthomend.base.messages import progress
from orthomend.base.newick import escape
from orthomend.base.pieces import PieceWriter
from orthomend.editing.records import Edited
from orthomend.estimate.records import Families
from orthomend.formats.tsv import number_text
from orthomend.group.records import Grouping
from orthomend.resolve import newick, orthoxml
from orthomend.resolve.gene_tree import Resolver
from orthomend.resolve.records import (
    GeneTree,
    Resolved,
    leaf_names,
    modules_of,
    number_families,
    species_tree_of,
)
from orthomend.store.genes import load_genes
from orthomend.store.layout import ORTHOXML, PAIR_TABLES, family_name, orthogroup_name
from orthomend.synteny.records import dates_of, order_of
from orthomend.views.groups import count_cells, id_cells
from orthomend.views.pairs import PairRows, Quotient

_PIECES = (
    *("families.tsv", "duplications.tsv", "gene_trees.nwk", "cotrees.nwk", ORTHOXML, "report"),
    *("orthogroups.tsv", "orthogroup_counts.tsv", "single_copy_orthogroups.txt"),
)


def run(job: Job) -> Notes:
    return _Shard(job).write()


class _Shard:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._catalogue = catalogue = load_genes(job.output("genes"))
        self._families = Families.load(job.output("estimate", job.shard))
        self._edited = Edited.load(job.output("edit", job.shard))
        self._modules, tree = modules_of(job, catalogue), species_tree_of(job)
        self._numbering = number_families(job, self._modules)
        self._numbers = self._numbering.of_shard[job.shard]
        self._resolver = Resolver(
            self._families, self._edited, catalogue.species, tree, dates_of(job)
        )
        self._levels = tree.names(catalogue.species_names)
        self._escaped = list(map(escape, catalogue.species_names))
        self._leaves = leaf_names(catalogue)
        self._descriptions = load_genes(job.output("genes")).descriptions
        self._fragment = Grouping.load(job.output("group")).fragment[self._modules.head]
        self._method = "consensus" if job.settings.samples else job.settings.method
        self._counts: Counter[str] = Counter()
        self._duplications = [0] * len(self._levels)
        self._resolved: dict[str, list[Any]] = defaultdict(list)
        self._hogs = 0
        self._tables = PAIR_TABLES if job.settings.pair_tables else ()
        self._out = PieceWriter(job.folder, (*_PIECES, *self._tables), self._numbers)

    def write(self) -> Notes:
        catalogue, folder = self._catalogue, self._job.folder
        with self._out:
            for done, (family, quotient) in enumerate(self._in_order(), 1):
                progress(f"shard {self._job.shard} is at family {done:,} of {len(self._numbers):,}")
                self._family(family, quotient)
            rows = PairRows(
                catalogue.ids,
                catalogue.species,
                catalogue.species_names,
                self._modules,
                order=order_of(self._job),
            )
            for pairs in rows.batches(q for _, q in self._in_order()) if self._tables else ():
                for table in self._tables:
                    self._out.add_rows(table, *rows.lines(table, pairs))
        fields = ("genes", "family", "orthogroup", "lowest_hog", "hogs", "children", "date")
        types = dict.fromkeys(fields, np.int32) | {"speciation": np.bool_, "support": np.float32}
        Resolved.joined_from(self._resolved, **types).save(folder)
        counted = self._resolver.orthologs
        self._counts["ortholog_pairs"] = int(counted.sum())
        by_species = np.triu(counted + counted.T)
        np.savez(folder / "totals.npz", pairs=by_species, duplications=self._duplications)
        return Notes(dict(self._counts))

    def _in_order(self) -> Iterator[tuple[int | None, Quotient]]:
        """Yield each family with its index among the estimated ones, or None for a lone module."""
        families, edited = self._families, self._edited
        flipped = np.flatnonzero(families.edge != edited.ortholog)
        edits = np.searchsorted(flipped, families.pair_start).tolist()
        for family in np.argsort(self._numbers).tolist():
            number = int(self._numbers[family])
            if family >= len(families):
                head = self._numbering.lone[self._job.shard][family - len(families)]
                yield None, Quotient.of_one_module(number, head)
                continue
            pairs, merges = families.pairs(family), slice(*edits[family : family + 2])
            values = families.edge, edited.ortholog, families.support, families.cost
            edge, ortholog, support, cost = (column[pairs] for column in values)
            heads, merge = families.members(family), edited.edit_merge[merges]
            yield family, Quotient(number, heads, edge, ortholog, support, cost, merge)

    def _family(self, family: int | None, quotient: Quotient) -> None:
        """Write a family's trees and short tables."""
        out, name = self._out, family_name(quotient.number)
        genes, module = self._modules.expand(quotient.heads)
        local = self._orthogroups(family, quotient.heads, module)
        tree = self._resolver.gene_tree(family, genes, module, local)
        ids, leaves = (
            names.take(genes).to_pylist() for names in (self._catalogue.ids, self._leaves)
        )
        species = self._catalogue.species[genes].tolist()
        tags = [self._escaped[own] for own in species]
        first, last = self._numbering.first_orthogroup[quotient.number :][:2].tolist()
        names = [*map(orthogroup_name, range(first, last)), ""]
        orthogroups = [names[i] for i in local.tolist()]
        kinds = self._write_duplications(tree, name, leaves, self._fragment[genes].tolist())
        out.add("cotrees.nwk", newick.cotree_text(tree, leaves, tags, name))
        out.add("gene_trees.nwk", newick.gene_tree_text(tree, leaves, tags, kinds, name))
        out.add(ORTHOXML, orthoxml.groups_text(tree, genes.tolist(), orthogroups, self._levels))
        self._write_orthogroups(names[:-1], orthogroups, ids, species)
        added, removed, optimal = self._write_summary(family, quotient, tree, len(set(species)))
        record = [name, ids, species, _drawing(tree), added, removed, names[:-1], optimal]
        record.append(_coded(self._descriptions.take(genes).to_pylist()))
        out.add("report", json.dumps(record, separators=(",", ":")).replace("<", "\\u003c"))
        self._hand_on(genes, quotient.number, np.where(local < 0, -1, first + local), first, tree)

    def _orthogroups(self, family: int | None, heads: np.ndarray, module: np.ndarray) -> np.ndarray:
        """Number them by first gene. A module that spans species is one, if it is in no other."""
        if family is None:
            return np.zeros(len(module), np.int32)
        edited = self._edited.orthogroup[slice(*self._families.start[family : family + 2])]
        if len(heads) == len(module):
            return edited
        alone = (edited < 0) & self._modules.spans_species[heads]
        labels = np.where(alone, len(heads) + np.arange(len(heads)), edited)[module].tolist()
        number = {-1: -1}
        return np.array([number.setdefault(label, len(number) - 1) for label in labels], np.int32)

    def _hand_on(
        self, genes: np.ndarray, family: int, orthogroup: np.ndarray, first: int, tree: GeneTree
    ) -> None:
        hogs, lowest = tree.hogs, tree.lowest_hog
        for rows in (hogs[:, 2], lowest):
            rows[rows >= 0] += self._hogs
        hogs[:, 3] += first
        self._hogs += len(hogs)
        values = {"genes": genes, "family": np.full(len(genes), family), "orthogroup": orthogroup}
        values |= {"lowest_hog": lowest, "hogs": hogs.ravel(), "children": np.ravel(tree.children)}
        values |= {"speciation": np.array(tree.speciation), "support": np.array(tree.support)}
        values["date"] = tree.date
        for name, value in values.items():
            self._resolved[name].append(value)

    def _write_duplications(
        self, tree: GeneTree, family: str, leaves: list[str], fragment: list[bool]
    ) -> dict[int, str]:
        """Return the kind of each inner node that is no speciation."""
        n, kinds, rows = len(leaves), {}, []
        for inner in reversed(range(n - 1)):
            if tree.speciation[inner] or not tree.shown[inner]:
                continue
            sides = [tree.order[tree.start[c] : tree.stop[c]] for c in tree.children[inner]]
            kind = "duplication" if tree.overlap[inner] else "disjoint"
            if any(len(side) == 1 and fragment[side[0]] for side in sides):
                kind = "fragment"
            kinds[inner], place = kind, tree.place[n + inner]
            self._duplications[place] += kind == "duplication"
            self._counts["duplications" if kind == "duplication" else f"{kind}_nodes"] += 1
            left, right = (", ".join([leaves[gene] for gene in side]) for side in sides)
            rows.append(
                f"{family}\t{self._levels[place]}\t{tree.support[inner]:.3f}\t{left}\t{right}\t"
                f"{kind}\t{_flag(tree.in_cotree[inner])}\n"
            )
        self._out.add("duplications.tsv", "".join(rows))
        return kinds

    def _write_orthogroups(
        self, names: list[str], orthogroups: list[str], ids: list[str], species: list[int]
    ) -> None:
        width = len(self._escaped)
        cells: dict[str, dict[int, list[str]]] = {name: defaultdict(list) for name in names}
        for name, gene, own in zip(orthogroups, ids, species, strict=True):
            if name:
                cells[name][own].append(gene)
        members, counts, single = [], [], []
        for name, row in cells.items():
            total = sum(map(len, row.values()))
            members.append(f"{name}\t{id_cells(row, width)}\n")
            counts.append(f"{name}\t{count_cells(row, width)}\t{total}\n")
            if total == len(row) == width:
                single.append(f"{name}\n")
        self._counts["orthogroups"] += len(names)
        self._counts["single_copy_orthogroups"] += len(single)
        self._out.add("orthogroups.tsv", "".join(members))
        self._out.add("orthogroup_counts.tsv", "".join(counts))
        self._out.add("single_copy_orthogroups.txt", "".join(single))

    def _write_summary(
        self, family: int | None, quotient: Quotient, tree: GeneTree, species: int
    ) -> tuple[list[int], list[int], bool]:
        """Write the row of families.tsv, which counts pairs of genes, twins included.

        Return the added and the removed pairs of modules, each as two nodes of the tree, and
        whether that is optimal. The editor's proof covers the edit sets that keep all modules,
        and its costs are totals over the twins, so the proof holds for the whole family.
        """
        edited, n, size = self._edited, len(tree.order), np.subtract(tree.stop, tree.start)
        primes, cost, bound, optimal = 0, 0.0, 0.0, True
        if family is not None:
            primes, optimal = edited.prime_modules[family], bool(edited.optimal[family])
            cost, bound = edited.total_cost[family], edited.lower_bound[family]
        added = removed = np.empty((0, 2), np.int64)
        if primes:
            nodes = np.array(tree.modules)[np.argwhere(upper(len(tree.modules)))]
            added = nodes[quotient.ortholog > quotient.edge]
            removed = nodes[quotient.ortholog < quotient.edge]
        orthologs, more, fewer = (
            int(size[two].prod(axis=1).sum())
            for two in (np.array(tree.children)[tree.speciation], added, removed)
        )
        edits = more + fewer
        row = [family_name(quotient.number), n, species, orthologs - more + fewer, primes, edits]
        row += [number_text(cost), number_text(bound)]
        row += [_flag(optimal), self._method, _flag(tree.contradicts)]
        self._out.add("families.tsv", "\t".join(map(str, row)) + "\n")
        self._counts.update(
            families=1,
            genes_in_families=n,
            edits=edits,
            pairs_added=more,
            pairs_removed=fewer,
            families_edited=int(edits > 0),
            families_edited_optimally=int(edits > 0 and optimal),
            families_contradicting_species_tree=int(tree.contradicts),
        )
        return added.ravel().tolist(), removed.ravel().tolist(), optimal


def _flag(value: bool) -> str:
    return "true" if value else "false"


def _coded(texts: list[str]) -> list[Any]:
    """For family.js: the distinct texts, and then, if there are several, each gene's."""
    number: dict[str, int] = {}
    codes = [number.setdefault(text, len(number)) for text in texts]
    return [list(number), codes if len(number) > 1 else []]


def _drawing(tree: GeneTree) -> list[list[int]]:
    """For family.js: children, events, supports in percent and lengths in thousandths."""
    flags = zip(tree.speciation, tree.in_cotree, tree.shown, strict=True)
    return [
        [child for pair in tree.children for child in pair],
        [speciation + 2 * proved + 4 * shown for speciation, proved, shown in flags],
        [round(100 * support) for support in tree.support],
        [round(1000 * length) for length in tree.length or ()],
    ]
