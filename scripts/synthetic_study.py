"""A finished study of many strains, made straight from arrays, for measuring the report.

It has the size of a pangenome of E. coli, where most genes are twins, but no biology. Its trees
have random shapes and its ids a prefix for each strain, so it compresses no better than a real one.
"""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from orthomend.base.arrays import offsets
from orthomend.model.calls import FamilyCalls
from orthomend.model.forest import EVENT, LEAF, LOSS, ORIGIN, SPECIATION, TRANSFER, Forest
from orthomend.model.gene_models import GeneModels
from orthomend.model.genes import Genes, Positions
from orthomend.model.results import STATUSES, Families, Placement, Totals
from orthomend.model.species_tree import SpeciesTree
from orthomend.model.tips import Tips
from orthomend.store.study import Study

CORE = 3_300  # families that nearly all strains have; each absence is a loss
ACCESSORY = 25_500  # families that each strain but one got by a transfer
GENES_OF_AN_ALLELE = 40


class Pangenome(Study):
    def __init__(self, template: Study, genomes: int) -> None:
        super().__init__(template.path, template.run)
        self._random = np.random.default_rng(0)
        shares = np.append(np.full(CORE, 0.99), self._random.beta(0.12, 1.9, ACCESSORY))
        sizes = np.sort(np.maximum(self._random.binomial(genomes, shares), 2))[::-1]
        family = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        species = np.concatenate([self._random.permutation(genomes)[:size] for size in sizes])
        # The arrays above go by leaf. Genes go by species, and within one in a random order.
        leaf = np.lexsort((self._random.random(len(family)), species))
        gene = np.argsort(leaf).astype(np.int32)
        place = np.arange(len(family)) - offsets(sizes)[family]

        self.order = None
        self.species_tree = self._species_tree(genomes)
        self.genes = self._genes(species[leaf].astype(np.int32), family[leaf])
        self.tips = Tips.of(self.genes)
        self.gene_models = GeneModels.of()
        self.trees = self.histories = self._forest(sizes, gene, place)
        self.events = self._events(np.split(species, np.cumsum(sizes)[:-1]))
        head = gene[np.arange(len(family)) - place % GENES_OF_AN_ALLELE]
        stand_in = np.where(head == gene, -1, head)
        self.placement = _placement(family[leaf], (place * (family >= CORE))[leaf], stand_in[leaf])
        self.families = Families(*np.zeros((10, len(sizes)), np.int64))
        pairs = np.triu(self._random.integers(3_500, 4_500, (genomes, genomes)), 1)
        self.totals = Totals(pairs, np.zeros(genomes))
        self._alleles = -(-sizes // GENES_OF_AN_ALLELE)

    def calls(self, family: int) -> FamilyCalls:
        alleles = self._alleles[family]
        support = self._random.random(alleles * (alleles - 1) // 2, np.float32)
        return FamilyCalls.of_twins(0)._replace(
            edge=support > 0, ortholog=support > 0, support=support
        )

    def _species_tree(self, genomes: int) -> SpeciesTree:
        parent = np.full(2 * genomes - 1, -1)
        clades = list(range(genomes))
        for node in range(genomes, len(parent)):
            for _ in range(2):
                parent[clades.pop(self._random.integers(len(clades)))] = node
            clades.append(node)
        return SpeciesTree(parent, self._random.exponential(0.001, len(parent)))

    def _genes(self, species: np.ndarray, family: np.ndarray) -> Genes:
        counts = np.bincount(species).tolist()
        letters = self._random.integers(ord("A"), ord("Z") + 1, (len(counts), 3), np.uint8)
        starts = self._random.integers(10_000, 90_000, len(counts)).tolist()
        ids = [
            f"{prefix}{number}.1"
            for prefix, start, count in zip(
                (own.tobytes().decode() for own in letters), starts, counts, strict=True
            )
            for number in range(start, start + count)
        ]
        texts = [
            f"putative enzyme {own // 4} subunit {'ABCD'[own % 4]}" for own in range(len(ids) // 20)
        ]
        return Genes(
            [f"Escherichia_coli_strain_{own:04}" for own in range(len(counts))],
            species,
            pa.array(ids),
            100 + family % 700 + self._random.integers(0, 3, len(ids), np.int32),
            np.full(len(ids), -1, np.int32),
            pa.array(texts).take(family % len(texts)),
            Positions.unknown(len(ids)),
        )

    def _forest(self, sizes: np.ndarray, gene: np.ndarray, place: np.ndarray) -> Forest:
        """Split every clade at random, a level of all trees at a time."""
        node = offsets(2 * sizes - 1)[:-1]
        parent = np.full(2 * len(gene) - len(sizes), -1)
        is_leaf = np.zeros(len(parent), np.bool_)
        while len(node):
            is_leaf[node[sizes == 1]] = True
            node, sizes = node[sizes > 1], sizes[sizes > 1]
            left = self._random.integers(1, sizes)
            parent[node + 1] = parent[node + 2 * left] = node
            node, sizes = np.append(node + 1, node + 2 * left), np.append(left, sizes - left)
        forest = Forest.of(parent, event=np.where(is_leaf, LEAF, SPECIATION))
        forest.gene[is_leaf] = gene
        length = np.zeros(len(parent))
        alleles = np.flatnonzero(is_leaf)[place % GENES_OF_AN_ALLELE == 0]
        length[alleles] = self._random.exponential(0.02, len(alleles))
        return replace(forest, length=length)

    def _events(self, species_of_families: list[np.ndarray]) -> np.ndarray:
        everyone = set(range(len(self.genes.species_names)))
        rows = []
        for group, own in enumerate(map(np.ndarray.tolist, species_of_families)):
            if group < CORE:
                rows.append((group, ORIGIN, len(self.species_tree.parent) - 1, -1, -1, 1))
                rows += [(group, LOSS, lost, -1, 0, 1) for lost in everyone.difference(own)]
            else:
                rows.append((group, ORIGIN, own[0], -1, -1, 1))
                rows += [(group, TRANSFER, later, own[0], 0, 1) for later in own[1:]]
        events = np.array(rows, EVENT)
        events["support"] = self._random.random(len(events))
        return events


def _placement(family: np.ndarray, lineage: np.ndarray, stand_in: np.ndarray) -> Placement:
    return Placement(
        family=family,
        orthogroup=family,
        specific=np.full_like(family, -1),
        homolog_group=family,
        lineage=lineage,
        group=family,
        stand_in=stand_in,
        status=np.full(len(family), STATUSES.index("placed"), np.uint8),
        fragment=np.zeros(len(family), np.bool_),
    )
