"""The ``estimate`` step: each group of a shard to a graph with costs, and that to families.

Beside the ``Calls`` it leaves three files on all genes of its groups, in a family or not:

- parts.npy has their MEMBER records;
- transfers.npy has PAIR records with the probability that the two genes meet at a transfer;
- misplaced.npy has two rows of genes: the pairs against which gene order spoke.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from orthomend.base.arrays import offsets, upper
from orthomend.base.components import matrix_components
from orthomend.base.job import Job, Notes
from orthomend.base.messages import progress
from orthomend.estimate.constants import (
    LEAST_FOR_STRAINS,
    SPECIES_FOR_ALL_TREES,
    STRAINS_FOR_ALL_TREES,
)
from orthomend.estimate.graphs import Graph, best_hit_graph, drawn_graphs, given_graph
from orthomend.estimate.odds import stated
from orthomend.model.calls import Calls, Cause
from orthomend.model.groups import MEMBER, PAIR, Grouping, groups_in, make_pairs
from orthomend.model.twins import Twins
from orthomend.phylo.constants import BATCH
from orthomend.phylo.parts import Context
from orthomend.phylo.variants import Variants
from orthomend.store.genes import load_genes
from orthomend.store.sampling import load_strains
from orthomend.store.work import context_of, pairs_of, parameters_of, rivals_of, species_tree_of

_LEAST_TRANSFER = 0.05  # Smaller probabilities are not kept.
_Draw = Callable[..., Iterable[tuple[np.ndarray, Graph | None, int]]]  # like ``drawn_graphs``


def run(job: Job, draw: _Draw = drawn_graphs) -> Notes:
    parts: dict[str, list[Any]] = defaultdict(list)
    labels, transfers = [np.empty(0, MEMBER)], [np.empty(0, PAIR)]
    notes = Notes({"trees_drawn": 0})
    misplaced = [np.empty((2, 0), np.int32)]
    for genes, graph, trees in _graphs(job, notes, draw):
        notes.counts["trees_drawn"] += trees
        labels.append(np.empty(len(genes), MEMBER))
        labels[-1]["gene"], labels[-1]["first"] = genes, genes[0]
        labels[-1]["pace"] = (
            np.where(graph.edge.any(axis=1), graph.pace, np.nan) if graph else np.nan
        )
        if graph is None:
            continue
        if (against := graph.cause == Cause.OUT_OF_PLACE).any():
            misplaced.append(genes[np.array(np.nonzero(against & upper(len(genes))))])
        if graph.transfer.max() >= _LEAST_TRANSFER:
            a, b = np.nonzero((graph.transfer >= _LEAST_TRANSFER) & upper(len(genes)))
            transfers.append(make_pairs(genes[a], genes[b], graph.transfer[a, b], np.False_))
        for members in _components(graph.edge):
            whole, mask = len(members) == len(genes), upper(len(members))
            parts["genes"].append(genes[members])
            parts["trees"].append([trees])
            for name in ("edge", "support", "cost", "cause", "distance"):
                matrix = getattr(graph, name)
                parts[name].append((matrix if whole else matrix[members][:, members])[mask])
    parts["start"] = [offsets([len(genes) for genes in parts["genes"]])]
    parts["pair_start"] = [offsets([len(pairs) for pairs in parts["edge"]])]
    Calls.joined_from(
        parts,
        start=np.int64,
        genes=np.int32,
        trees=np.int32,
        pair_start=np.int64,
        edge=np.bool_,
        support=np.float32,
        cost=np.float32,
        cause=np.uint8,
        distance=np.float32,
    ).save(job.folder)
    np.save(job.folder / "parts.npy", np.concatenate(labels))
    np.save(job.folder / "transfers.npy", np.concatenate(transfers))
    np.save(job.folder / "misplaced.npy", np.hstack(misplaced, dtype=np.int32))
    return notes


def _components(edge: np.ndarray) -> list[np.ndarray]:
    label = matrix_components(edge)
    return [np.flatnonzero(label == first) for first in np.flatnonzero(np.bincount(label) > 1)]


def _graphs(job: Job, notes: Notes, draw: _Draw) -> Iterator[tuple[np.ndarray, Graph | None, int]]:
    """Yield the genes of each part of each group, its graph, and how many trees were drawn."""
    folder, settings = job.output("group"), job.settings
    grouping = Grouping.load(folder)
    pairs = pairs_of(job, job.shard)
    groups = list(groups_in(pairs, grouping.group, None if settings.graph else rivals_of(job)))
    if settings.graph:
        species, count = load_genes(job.output("genes")).species, len(settings.graph_paths)
        yield from ((known.genes, given_graph(known, species, count), 0) for known in groups)
        return
    model, context = parameters_of(job), context_of(job)
    stand_in = grouping.stand_in
    if strains := load_strains(job.output("ingest")):
        twins = Twins(stand_in, context.species)
        context = replace(
            context,
            variants=Variants(strains.variant, twins, context.species, species_tree_of(job)),
        )
    size = 1 + np.bincount(stand_in[stand_in >= 0], minlength=len(stand_in))
    is_strain = np.zeros(len(model.apart), np.bool_)
    species = context.species
    is_strain[species[(stand_in >= 0) & (species != species[stand_in])]] = True
    if settings.estimator == "ensemble" and job.shard == 0:  # Counts are summed over the shards.
        notes.counts["most_trees_for_a_part"] = _most_trees(
            job, context, is_strain, is_strain.all()
        )
    for number, known in enumerate(groups):
        progress(f"shard {job.shard} is at group {number + 1:,} of {len(groups):,}")
        graphs: Iterable[tuple[np.ndarray, Graph | None, int]]
        if settings.estimator == "best-hit":
            graphs = [(known.genes, best_hit_graph(known, context), 0)]
        else:
            most = _most_trees(
                job, context, is_strain, is_strain[species[known.genes]].mean() > 0.5
            )
            graphs = [
                (genes, graph and graph._replace(support=stated(graph.support)), trees)
                for genes, graph, trees in draw(known, context, model, most, settings.seed)
            ]
        for genes, graph, trees in graphs:
            if graph:  # A pair of stand-ins stands for many pairs.
                graph = graph._replace(cost=graph.cost * np.outer(size[genes], size[genes]))
            yield genes, graph, trees


def _most_trees(job: Job, context: Context, is_strain: np.ndarray, of_strains: np.bool_) -> int:
    most = job.settings.replicates
    if of_strains:
        share = np.clip(STRAINS_FOR_ALL_TREES / is_strain.sum(), LEAST_FOR_STRAINS, 1)
        return math.ceil(most * share**2)
    if context.rank is not None:
        share = SPECIES_FOR_ALL_TREES / len(context.rank)
        return min(BATCH * math.ceil(most * share**2 / BATCH), most)
    return most
