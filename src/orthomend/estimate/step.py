"""The ``estimate`` step: each group of a shard to a graph with costs, and that to families."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from orthomend.base.arrays import offsets, upper
from orthomend.base.buckets import BucketReader
from orthomend.base.job import Job, Notes
from orthomend.base.messages import progress
from orthomend.estimate.components import matrix_components
from orthomend.estimate.graphs import Graph, best_hit_graph, drawn_graphs, given_graph
from orthomend.estimate.records import Families
from orthomend.group.records import PAIR, Grouping, groups_in, make_pairs
from orthomend.species.records import Learnt, Study

_LEAST_TRANSFER = 0.05  # Smaller probabilities are not kept.
# Among strains a tree costs the most, since the species are many, and settles the least, since
# nearly all pairs are twins.
_FEWER_FOR_STRAINS = 16


def run(job: Job) -> Notes:
    parts: dict[str, list[Any]] = defaultdict(list)
    labels, transfers = [np.empty((2, 0), np.int32)], [np.empty(0, PAIR)]
    notes = Notes({"trees_drawn": 0})
    for genes, graph, trees in _graphs(job, notes):
        notes.counts["trees_drawn"] += trees
        labels.append(np.stack([genes, np.full_like(genes, genes[0])]).astype(np.int32))
        if graph.transfer.max() >= _LEAST_TRANSFER:
            a, b = np.nonzero((graph.transfer >= _LEAST_TRANSFER) & upper(len(genes)))
            transfers.append(make_pairs(genes[a], genes[b], graph.transfer[a, b], np.False_))
        for members in _components(graph.edge):
            whole, mask = len(members) == len(genes), upper(len(members))
            parts["genes"].append(genes[members])
            parts["trees"].append([trees])
            for name in ("edge", "support", "cost", "distance"):
                matrix = getattr(graph, name)
                parts[name].append((matrix if whole else matrix[members][:, members])[mask])
    parts["start"] = [offsets([len(genes) for genes in parts["genes"]])]
    parts["pair_start"] = [offsets([len(pairs) for pairs in parts["edge"]])]
    Families.joined_from(
        parts,
        start=np.int64,
        genes=np.int32,
        trees=np.int32,
        pair_start=np.int64,
        edge=np.bool_,
        support=np.float32,
        cost=np.float32,
        distance=np.float32,
    ).save(job.folder)
    np.save(job.folder / "parts.npy", np.hstack(labels))
    np.save(job.folder / "transfers.npy", np.concatenate(transfers))
    return notes


def _components(edge: np.ndarray) -> list[np.ndarray]:
    label = matrix_components(edge)
    return [np.flatnonzero(label == first) for first in np.flatnonzero(np.bincount(label) > 1)]


def _graphs(job: Job, notes: Notes) -> Iterator[tuple[np.ndarray, Graph, int]]:
    """Yield the genes of each part of each group, its graph, and how many trees were drawn."""
    folder, settings = job.output("group"), job.settings
    grouping = Grouping.load(folder)
    pairs = BucketReader([folder / "pairs.bin"], PAIR).read(job.shard)
    groups = list(groups_in(pairs, grouping.group))
    if settings.graph:
        yield from ((known.genes, given_graph(known), 0) for known in groups)
        return
    model, study = Learnt.load(job.output("species")).model(), Study.of(job, grouping)
    stand_in = grouping.stand_in
    size = 1 + np.bincount(stand_in[stand_in >= 0], minlength=len(stand_in))
    fewer = _FEWER_FOR_STRAINS if (stand_in >= 0).any() else 1
    if settings.estimator == "ensemble":
        most = -(-settings.replicates // fewer)
        if job.shard == 0:  # Counts are summed over the shards.
            notes.counts["most_trees_for_a_part"] = most
    for number, known in enumerate(groups):
        progress(f"shard {job.shard} is at group {number + 1:,} of {len(groups):,}")
        if settings.estimator == "best-hit":
            graphs = [(known.genes, best_hit_graph(known, study), 0)]
        else:
            graphs = list(drawn_graphs(known, study, model, most, settings.seed))
        for genes, graph, trees in graphs:  # A pair of stand-ins stands for many pairs.
            yield genes, graph._replace(cost=graph.cost * np.outer(size[genes], size[genes])), trees
