"""Gene trees, and the names that are the same for every number of shards."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.base.arrays import Arrays, offsets
from orthomend.base.job import Job
from orthomend.base.newick import escape
from orthomend.editing.records import Edited
from orthomend.estimate.records import Families
from orthomend.group.records import Grouping
from orthomend.model.genes import Genes
from orthomend.model.species_tree import SpeciesTree
from orthomend.model.twins import Twins
from orthomend.store.species_tree import load_tree


@dataclass(frozen=True)
class GeneTree:
    """A binary tree. Nodes 0 to n - 1 are the family's genes, and inner node i is node n + i."""

    # For each inner node
    children: list[list[int]]
    speciation: list[bool]
    in_cotree: list[bool]
    shown: list[bool]  # False where nothing resolves the polytomy that the node is part of
    support: list[float]
    overlap: list[bool]  # its two sides share a species
    date: np.ndarray  # its place if a block has raised it, or else -1
    # For each node
    place: list[int]  # the last common ancestor of its species, or above that if a block says so
    length: list[float] | None
    start: list[int]  # its genes are order[start:stop]
    stop: list[int]
    order: list[int]
    hogs: np.ndarray  # these three are as ``hogs.levels`` returns them
    lowest_hog: np.ndarray
    contradicts: bool
    modules: list[int]  # for each stand-in, the node that holds it and its twins


@dataclass(frozen=True)
class Resolved(Arrays):
    """What a shard hands on beside its text. Families and orthogroups have their final numbers."""

    # For each gene in one of its families
    genes: np.ndarray  # int32
    family: np.ndarray  # int32
    orthogroup: np.ndarray  # int32, or -1
    lowest_hog: np.ndarray  # int32: a row of ``hogs``, or -1
    hogs: np.ndarray  # int32: rows as in ``hogs.levels``, end to end
    # For each inner node of its gene trees, as in ``GeneTree``
    children: np.ndarray  # int32: end to end
    speciation: np.ndarray  # bool
    support: np.ndarray  # float32
    date: np.ndarray  # int32


@dataclass(frozen=True)
class Numbering:
    """Families are numbered from the largest down, then by first gene; orthogroups follow them.

    A shard has its estimated families, and then its share of the modules that span several species
    and are in none, each of which is a family too.
    """

    of_shard: list[np.ndarray]  # the number of each family of each shard
    lone: list[np.ndarray]  # the stand-ins of each shard's further families
    first_orthogroup: np.ndarray  # for each family number, and one more for the total


def modules_of(job: Job, catalogue: Genes) -> Twins:
    return Twins(Grouping.load(job.output("group")).stand_in, catalogue.species)


def number_families(job: Job, modules: Twins) -> Numbering:
    sizes, firsts, orthogroups, lone = [], [], [], modules.spans_species.copy()
    for estimate, edit in zip(job.outputs("estimate"), job.outputs("edit"), strict=True):
        families, edited = Families.load(estimate), Edited.load(edit)
        heads, starts = families.genes, families.start[:-1]
        lone[heads] = False
        sizes.append(np.add.reduceat(modules.size[heads], starts))
        firsts.append(np.minimum.reduceat(modules.first(heads), starts))
        alone = (edited.orthogroup < 0) & modules.spans_species[heads]
        orthogroups.append(edited.orthogroups + np.add.reduceat(alone, starts, dtype=np.int64))
    left = np.flatnonzero(lone)
    dealt = [left[shard :: len(sizes)] for shard in range(len(sizes))]
    for shard, heads in enumerate(dealt):
        sizes[shard] = np.append(sizes[shard], modules.size[heads])
        firsts[shard] = np.append(firsts[shard], modules.first(heads))
        orthogroups[shard] = np.append(orthogroups[shard], np.ones_like(heads))
    order = np.lexsort((np.concatenate(firsts), -np.concatenate(sizes)))
    shards = np.split(np.argsort(order), offsets(list(map(len, sizes)))[1:-1])
    return Numbering(shards, dealt, offsets(np.concatenate(orthogroups)[order]))


def leaf_names(catalogue: Genes) -> pa.StringArray:
    """Return each gene's id, made safe for Newick, and with ``@species`` where it is shared."""
    encoded = catalogue.ids.dictionary_encode()
    ids, code = encoded.dictionary, encoded.indices.to_numpy()
    odd = pc.match_substring_regex(ids, r"[^\w.|+/#-]")
    safe = pa.array(list(map(escape, ids.filter(odd).to_pylist())), pa.string())
    plain, shared = pc.replace_with_mask(ids, odd, safe).take(code), np.bincount(code)[code] > 1
    if not shared.any():
        return plain
    species = pa.array(list(map(escape, catalogue.species_names))).take(catalogue.species)
    leaves = pc.if_else(shared, pc.binary_join_element_wise(plain, species, "@"), plain)
    if not pc.any(pc.match_substring(safe, "@")).as_py():
        return leaves
    names, taken = leaves.to_pylist(), set(plain.to_pylist())
    for gene in np.flatnonzero(shared).tolist():
        while names[gene] in taken:  # Another gene's id looks like this.
            names[gene] += "@"
        taken.add(names[gene])
    return pa.array(names, pa.string())


def species_tree_of(job: Job) -> SpeciesTree:
    return load_tree(job.output("triples" if job.settings.graph else "species"))


def left_to_right(tree: SpeciesTree) -> np.ndarray:
    """Number the nodes so that every clade is a run."""
    children, rank, todo = tree.children(), np.empty_like(tree.parent), [len(tree.parent) - 1]
    for number in range(len(rank)):
        node = todo.pop()
        rank[node] = number
        todo += reversed(children[node])
    return rank
