"""The ``history`` step. It is linear in the genes, so one job does it."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.base.buckets import BucketReader
from orthomend.base.job import Job, Notes
from orthomend.group.records import PAIR
from orthomend.history.completeness import doubt_losses, missing_shares, partial_warnings
from orthomend.history.evidence import weigh_transfers
from orthomend.history.forest import GENE, SERIES, Forest, Species, follow_species, walk
from orthomend.history.joining import join_trees
from orthomend.history.learning import learn_rates
from orthomend.history.lineages import Traced, trace
from orthomend.history.reconcile import Placed, reconcile
from orthomend.history.records import DUPLICATION, EVENT, LOSS, ORIGIN, TRANSFER, Histories, Trees
from orthomend.history.tables import Tables
from orthomend.model.species_tree import SpeciesTree
from orthomend.resolve.records import Resolved, left_to_right, modules_of, species_tree_of
from orthomend.species.records import Learnt
from orthomend.store.genes import load_genes

_CELLS = 2_000_000  # of ancestral_counts.tsv that are held at once


def run(job: Job) -> Notes:
    catalogue, tree = load_genes(job.output("genes")), species_tree_of(job)
    forest, roots, homolog_group, family = join_trees(job, catalogue)
    species, sizes = _look_ups(tree), 2 * np.bincount(homolog_group[homolog_group >= 0]) - 1
    follow_species(forest, walk(forest.children, roots), forest.place.copy(), species)
    if job.settings.estimator == "ensemble" and not job.settings.graph:
        apart, twins = Learnt.load(job.output("species")).apart, modules_of(job, catalogue).size
        weigh_transfers(forest, walk(forest.children, roots), _scores(job), species, apart, twins)
    rates = learn_rates(forest, roots, sizes, species)
    placed = reconcile(forest, walk(forest.children, roots), sizes, species, rates)

    tables = Tables(job.folder, catalogue, tree)
    traced = Traced(placed.branch.copy(), np.zeros_like(placed.branch))
    genes, found = np.zeros(len(tree.parent), np.int64), []
    for first, last in pairwise([*range(0, len(roots), _CELLS // len(genes) + 1), len(roots)]):
        counts, rows = trace(forest, roots[first:last], placed, species, traced)
        tables.add_counts(first, counts)
        genes += counts.sum(axis=0)
        rows[:, 0] += first
        found.append(np.rec.fromarrays(rows.T, EVENT))
    events = np.concatenate(found)
    missing = missing_shares(map(Resolved.load, job.outputs("resolve")), catalogue.species, tree)
    doubt_losses(events, genes, missing, tree)
    histories = Histories(homolog_group, traced.lineage[: len(catalogue)], events, genes, missing)
    histories.save(job.folder)
    tables.write_events(histories)
    tables.write_branches(histories)
    trees = _laid_out(forest, roots, sizes, placed, traced.branch)
    tables.write_trees(trees)
    if job.settings.pair_tables:
        tables.write_xenologs(trees, homolog_group, family)
    return Notes(_totals(events, len(roots)), partial_warnings(missing, catalogue.species_names))


def _scores(job: Job) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the chances of transfers and the distances, for each shard that has such chances."""
    reader = BucketReader([job.output("group") / "pairs.bin"], PAIR)
    for shard, folder in enumerate(job.outputs("estimate")):
        if len(transfers := np.load(folder / "transfers.npy")):
            yield transfers, reader.read(shard)


def _laid_out(
    forest: Forest, roots: np.ndarray, sizes: np.ndarray, placed: Placed, branch: np.ndarray
) -> Trees:
    order, begins = walk(forest.children, roots), np.full(len(branch), -1, np.int32)
    moved = np.append(roots, forest.children[placed.event >= TRANSFER, 1])
    begins[moved] = placed.branch[moved]
    gene = np.where(forest.kind[order] == GENE, order, -1).astype(np.int32)
    columns = placed.event, branch, begins, placed.support, forest.kind == SERIES
    return Trees(offsets(sizes), gene, *(values[order] for values in columns))


def _totals(events: np.ndarray, groups: int) -> dict[str, int]:
    total = np.bincount(events["event"], minlength=LOSS + 1).tolist()
    named = {"origins": ORIGIN, "duplications": DUPLICATION, "transfers": TRANSFER, "losses": LOSS}
    counts = {f"history_{name}": total[event] for name, event in named.items()}
    return counts | {"homolog_groups": groups}


def _look_ups(tree: SpeciesTree) -> Species:
    first, following = np.full((2, len(tree.parent)), -1, np.int32)
    for node, parent in enumerate(tree.parent[:-1].tolist()):
        first[parent], following[node] = node, first[parent]
    arrays = tree.parent, tree.ancestors(), tree.depths(), first, following, left_to_right(tree)
    return Species(*(array.astype(np.int32, copy=False) for array in arrays))
