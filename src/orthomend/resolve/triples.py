"""The ``triples`` step: the species tree from the cotrees, where there are no scores.

If a speciation has the species a and b under one child and c under another, it says that a and b
are closer to each other than to c. The triples are kept in bulk, as the sets of species inside a
child and outside it.
"""

from collections import Counter

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.sparse.csgraph import connected_components

from orthomend.base.arrays import upper
from orthomend.base.job import Job, Notes
from orthomend.model.calls import Calls, Edits
from orthomend.model.species_tree import SpeciesTree
from orthomend.phylo.rooting import Unrooted
from orthomend.store.genes import load_genes
from orthomend.store.species_tree import Given, save_tree
from orthomend.store.work import edited_shards

_Sides = Counter[tuple[int, int]]  # two sets of species, as bits


def run(job: Job) -> Notes:
    catalogue, notes = load_genes(job.output("genes")), Notes()
    count = len(catalogue.species_names)
    given = Given.of(job, count)
    if given.tree and given.rooted:
        save_tree(given.tree, job.folder)
        return notes
    sides: _Sides = Counter()
    for calls, edits in edited_shards(job):
        _collect(calls, edits, catalogue.species, sides)
    tree = (
        best_rooting(given.tree, sides) if given.tree else tree_from(sides, count, given.outgroup)
    )
    save_tree(tree, job.folder)
    if not given.tree and len(tree.parent) < 2 * count - 1:
        notes.warnings.append(
            "The graph does not resolve the species tree in full. --species-tree would resolve "
            "the gene trees and the hierarchical groups further."
        )
    return notes


def _collect(families: Calls, edited: Edits, species: np.ndarray, sides: _Sides) -> None:
    for family in range(len(families)):
        sets = [1 << own for own in species[families.members(family)].tolist()]
        merges = families.merges(family)
        columns = (column[merges].tolist() for column in (edited.left, edited.right, edited.joined))
        runs: dict[int, list[int]] = {}  # for each speciation, its children's species
        for left, right, joined in zip(*columns, strict=True):
            if joined:
                runs[len(sets)] = runs.pop(left, [sets[left]]) + runs.pop(right, [sets[right]])
            sets.append(sets[left] | sets[right])
        for node, run in runs.items():
            sides.update((inside, sets[node] ^ inside) for inside in run if inside.bit_count() > 1)


def _unpacked(sides: _Sides, count: int) -> tuple[np.ndarray, np.ndarray]:
    keys, size = sorted(sides), (count + 7) // 8
    packed = b"".join(bits.to_bytes(size, "little") for key in keys for bits in key)
    bytes_ = np.frombuffer(packed, np.uint8).reshape(-1, 2, size)
    sets = np.unpackbits(bytes_, axis=2, count=count, bitorder="little")
    return sets, np.array([sides[key] for key in keys], np.float64)


def best_rooting(tree: SpeciesTree, sides: _Sides) -> SpeciesTree:
    """Return the rooting that agrees with the most speciations. In a tie, the root stays."""
    unrooted = Unrooted(tree)
    sets, weight = _unpacked(sides, unrooted.splits.shape[1])
    clades = np.vstack([unrooted.splits, ~unrooted.splits])
    inside, outside = sets.astype(np.float32).transpose(1, 0, 2)
    agrees = ((inside @ ~clades.T == 0) & (outside @ clades.T == 0)).astype(np.float32)

    def agreement(rooted: SpeciesTree) -> float:
        own = {clade.tobytes() for clade in rooted.clades()}
        return float(weight[agrees @ np.array([c.tobytes() in own for c in clades]) > 0].sum())

    return max([tree, *map(unrooted.rooted, range(len(unrooted.splits)))], key=agreement)


def tree_from(sides: _Sides, count: int, outgroup: np.ndarray | None = None) -> SpeciesTree:
    """Split the species top down. Without conflicts this is Aho's BUILD, and keeps every triple."""
    sets, weight = _unpacked(sides, count)
    clades, above = [np.arange(count)], [-1]
    parent = np.empty(count, np.int64)
    for number, clade in enumerate(clades):
        inside, outside = sets[:, 0, clade], sets[:, 1, clade]
        useful = (inside.sum(axis=1) > 1) & outside.any(axis=1)
        part = _parts(inside[useful].astype(float), outside[useful].astype(float), weight[useful])
        if not number and outgroup is not None and outgroup.any():
            part = outgroup
        for members in (clade[part == label] for label in np.unique(part)):
            if len(members) > 1:
                clades.append(members)
                above.append(number)
            else:
                parent[members[0]] = number
    last = count + len(clades) - 1
    parent = np.append(last - np.append(parent, above[:0:-1]).astype(np.int64), -1)
    return SpeciesTree(parent, np.full(last + 1, np.nan))


def _parts(inside: np.ndarray, outside: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Label the species. In a conflict, take the split with the most triples kept for each broken.

    The candidates are the clusters of average linkage, on how often two species are parted.
    """
    together = (inside.T * weight) @ inside
    parts, label = connected_components(together > 0, directed=False)
    if parts > 1:
        return label
    parted, k = (inside.T * weight) @ outside, len(label)
    share = (parted + parted.T + 0.5) / (parted + parted.T + together + 1)
    clusters = list(np.eye(k))
    for first, second in linkage(share[upper(k)], "average")[:-1, :2].astype(int):
        clusters.append(clusters[first] + clusters[second])
    candidates = np.array(clusters).T
    in_left, out_left = inside @ candidates, outside @ candidates
    inside_all, outside_all = inside.sum(axis=1)[:, None], outside.sum(axis=1)[:, None]
    in_right, out_right = inside_all - in_left, outside_all - out_left
    kept = weight @ (in_left * (in_left - 1) * out_right + in_right * (in_right - 1) * out_left) / 2
    broken = weight @ (in_left * in_right * outside_all)
    return candidates[:, np.argmax(kept / broken)]
