"""Which ortholog a gene takes its symbol from, and each of its terms."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orthomend.base.arrays import members, square
from orthomend.store.study import Study

RELATIONS = ("1:1", "1:n", "m:n", "self")
SELF = RELATIONS.index("self")
_AS_GOOD = 0.97  # of the best bit score


class Source(NamedTuple):
    gene: int
    relation: int  # an index into RELATIONS
    support: float


class Family:
    """Matrices over all genes of one family, which are in ascending order and so by species."""

    def __init__(self, study: Study, number: int) -> None:
        calls = study.calls(number)
        self._heads = calls.genes
        self.genes, self._module = study.twins.expand(calls.genes)
        self.species = study.genes.species[self.genes]
        _, self._first, self._run = np.unique(self.species, return_index=True, return_inverse=True)
        self.ortholog = self._spread(square(calls.ortholog, len(calls.genes)), True)
        self.ortholog &= self.species[:, None] != self.species
        self.support = self._spread(square(calls.support, len(calls.genes)), 1)
        counts = (self.ortholog & study.counted[self.genes]).astype(np.int32)  # Pieces count once.
        several = self.in_species(np.add, counts) > 1
        self.relation = several.astype(np.int8) + several.T

    def _spread(self, of_heads: np.ndarray, among_twins: float) -> np.ndarray:
        np.fill_diagonal(of_heads, among_twins)
        return of_heads[self._module][:, self._module]

    def in_species(self, reduce: np.ufunc, values: np.ndarray) -> np.ndarray:
        """Replace each value by the sum, say, of those in its row and its column's species."""
        return reduce.reduceat(values, self._first, axis=1)[:, self._run]

    def bits(self, a: np.ndarray, b: np.ndarray, bits: np.ndarray) -> np.ndarray:
        """Return the matrix of some hits within the family. Twins are closer than any hit."""
        matrix = np.zeros((len(self._heads),) * 2, np.float32)
        matrix[np.searchsorted(self._heads, a), np.searchsorted(self._heads, b)] = bits
        return self._spread(np.maximum(matrix, matrix.T), matrix.max() + 1)

    def source(self, row: int, column: int) -> Source:
        cell = row, column
        return Source(int(self.genes[column]), int(self.relation[cell]), float(self.support[cell]))


def _families(study: Study, genes: list[int]) -> list[int]:
    return sorted(set(study.placement.family[genes].tolist()) - {-1})


def symbol_sources(study: Study, symbols: dict[int, str]) -> dict[int, Source]:
    """Return the source of each gene that has a symbol or gets one."""
    sources = {gene: Source(gene, SELF, 1.0) for gene in symbols}
    hits = _hits_by_family(study) if symbols else {}
    ancestors = study.species_tree.ancestors()
    depth = study.species_tree.depths()
    for number in _families(study, list(symbols)):
        family = Family(study, number)
        names = [symbols.get(gene, "").casefold() for gene in family.genes.tolist()]
        if all(names):
            continue
        symbol = np.unique(["", *names], return_inverse=True)[1][1:]
        bits = family.bits(*hits.get(number, np.empty((3, 0))))
        offered = _namesakes(family, bits, symbol)
        for row in np.flatnonzero(offered.any(axis=1) & (symbol == 0)).tolist():
            columns = np.flatnonzero(offered[row])
            tip = study.tips.of_gene[family.genes]
            kinship = depth[ancestors[tip[row], tip[columns]]]
            best = np.lexsort((-family.support[row, columns], -kinship, -bits[row, columns]))[0]
            sources[int(family.genes[row])] = family.source(row, columns[best])
    return sources


def _namesakes(family: Family, bits: np.ndarray, symbol: np.ndarray) -> np.ndarray:
    """Mark the pairs in which the row may take the column's symbol. 0 is no symbol.

    The row must be the column's closest ortholog in its species, and the column as good as the
    row's. No ortholog with another symbol, or with none, may be as good.
    """
    score = np.where(family.ortholog, bits, 0)
    closest = family.ortholog & (score >= _AS_GOOD * family.in_species(np.maximum, score))
    highest = family.in_species(np.maximum, np.where(closest, symbol, 0))
    lowest = family.in_species(np.minimum, np.where(closest, symbol, symbol.max()))
    best = family.ortholog & (score == family.in_species(np.maximum, score))
    return np.asarray(closest & (symbol > 0) & (lowest == highest) & best.T)


def _hits_by_family(study: Study) -> dict[int, tuple[np.ndarray, ...]]:
    family = study.placement.family
    found = [(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.float32))]
    for a, b, bits in study.all_scores():
        within = (family[a] == family[b]) & (family[a] >= 0)
        found.append((a[within], b[within], bits[within]))
    a, b, bits = map(np.concatenate, zip(*found, strict=True))
    return {number: (a[rows], b[rows], bits[rows]) for number, rows in members(family[a])}


def term_sources(study: Study, terms: dict[int, set[str]]) -> Iterator[tuple[int, str, Source]]:
    """Yield each gene with each of its terms and its best source, family by family.

    That is the gene itself, or else the ortholog with the plainest relation and the most support.
    """
    for number in _families(study, list(terms)):
        family = Family(study, number)
        genes = family.genes.tolist()
        worth = np.where(family.ortholog, 2 * (SELF - family.relation) + family.support, 0)
        np.fill_diagonal(worth, np.inf)
        np.fill_diagonal(family.relation, SELF)
        holders = defaultdict(list)
        for column, gene in enumerate(genes):
            for term in terms.get(gene, ()):
                holders[term].append(column)
        # Many terms have the same genes, and so the same sources.
        best = {}
        for columns in set(map(tuple, holders.values())):
            chosen = np.array(columns)[worth[:, columns].argmax(axis=1)].tolist()
            best[columns] = [
                family.source(row, column) if worth[row, column] else None
                for row, column in enumerate(chosen)
            ]
        offers = [(term, best[tuple(holders[term])]) for term in sorted(holders)]
        for row, gene in enumerate(genes):
            yield from ((gene, term, source) for term, own in offers if (source := own[row]))
    for gene in sorted(terms):
        if study.placement.family[gene] < 0:
            yield from ((gene, term, Source(gene, SELF, 1.0)) for term in sorted(terms[gene]))
