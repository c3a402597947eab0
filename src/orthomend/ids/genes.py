"""Which genes of two studies are the same."""

from collections import defaultdict
from hashlib import blake2b

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.model.genes import Genes
from orthomend.model.tips import Tips
from orthomend.store.genes import RESIDUES, Sequences, numbers
from orthomend.store.study import Study


def same_genes(old: Study, new: Study) -> np.ndarray:
    """Return each old gene's number in the new study, or -1.

    A gene is known by its species and id. Where those have changed, as after a new annotation, it
    is known by a protein that no other such gene has.
    """
    now = numbers(pc.index_in(_keys(old.genes), _keys(new.genes)).fill_null(-1)).copy()
    if (now < 0).any() and all((study.evidence / RESIDUES).exists() for study in (old, new)):
        left = np.ones(len(new.genes), np.bool_)
        left[now[now >= 0]] = False
        renamed = _by_protein(new, np.flatnonzero(left))
        for digest, gene in _by_protein(old, np.flatnonzero(now < 0)).items():
            now[gene] = renamed.get(digest, -1)
    return now


def same_tips(old: Tips, new: Tips, now: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the old tips that go on, and what they now are. ``now`` is from ``same_genes``.

    Two tips are the same, whatever their names, if each has most of the other's shared genes.
    """
    kept = now >= 0
    pairs = old.of_gene[kept].astype(np.int64) << 32 | new.of_gene[now[kept]]
    keys, genes = np.unique(pairs, return_counts=True)
    before, after = np.divmod(keys, 1 << 32)
    larger = np.maximum(np.bincount(before, genes)[before], np.bincount(after, genes)[after])
    return before[2 * genes > larger], after[2 * genes > larger]


def _keys(genes: Genes) -> pa.StringArray:
    species = pa.array(genes.species_names, pa.string()).take(genes.species)
    return pc.binary_join_element_wise(species, genes.ids, "\t")


def _by_protein(study: Study, genes: np.ndarray) -> dict[bytes, int]:
    sequences = Sequences(study.evidence)
    found = defaultdict(list)
    for gene in genes[study.genes.lengths[genes] > 0].tolist():
        found[blake2b(sequences[gene].upper(), digest_size=16).digest()].append(gene)
    return {digest: own[0] for digest, own in found.items() if len(own) == 1}
