"""What a study holds on a pair of genes, gathered from each of its ends."""

from typing import NamedTuple

from orthomend.model.calls import Cause, FamilyCalls
from orthomend.model.forest import Forest
from orthomend.store.study import Hit, Study
from orthomend.views.explain.gene import analysed_as, of_one_species


class Side(NamedTuple):
    """One gene of a pair, and what it has in the other's species or subgenome."""

    gene: int
    head: int  # the gene that stood for it
    hits: list[Hit]  # there, the best first
    orthologs: set[int]  # there

    def bits(self, other: int) -> float:
        return next((hit.score for hit in self.hits if hit.other == other), 0.0)

    def best_ortholog(self, but: int = -1) -> int | None:
        ranked = [hit.other for hit in self.hits if hit.other in self.orthologs]
        return next((gene for gene in ranked or sorted(self.orthologs) if gene != but), None)


class Pair:
    """``tree`` is their gene tree if they share one, else their history, if they share that."""

    def __init__(self, study: Study, a: int, b: int) -> None:
        placement = study.placement
        self.first, self.second = _side(study, a, b), _side(study, b, a)
        self.foreign = bool(study.tips.of_gene[a] != study.tips.of_gene[b])
        # What they are if they meet at a speciation
        self.kin = "homeologs" if self.foreign and of_one_species(study, a, b) else "orthologs"
        self.family = int(placement.family[a]) if placement.family[a] == placement.family[b] else -1
        self.tree: Forest | None = None
        if self.family >= 0:
            self.tree = study.gene_tree(self.family)
        elif placement.homolog_group[a] == placement.homolog_group[b] >= 0:
            self.tree = study.history(placement.homolog_group[a])
        self.node = -1 if self.tree is None else self.tree.meeting(a, b)
        self.event = None if self.tree is None else int(self.tree.event[self.node])
        self.calls: FamilyCalls | None = None
        self.index, self.cause = -1, Cause.UNRECORDED
        heads = self.first.head, self.second.head
        if self.family >= 0 and heads[0] != heads[1]:
            self.calls = study.calls(self.family)
            self.index = self.calls.pair(*heads)
            self.cause = Cause(self.calls.cause[self.index])
        elif study.is_misplaced(*heads):
            self.cause = Cause.OUT_OF_PLACE

    def both_ways(self) -> tuple[tuple[Side, Side], ...]:
        return (self.first, self.second), (self.second, self.first)


def _side(study: Study, gene: int, other: int) -> Side:
    head, species = analysed_as(study, gene), study.tips.of_gene
    there, orthologs = species[analysed_as(study, other)], set()
    if (family := study.placement.family[gene]) >= 0:
        calls = study.calls(family)
        rivals = calls.genes[(species[calls.genes] == there) & (calls.genes != head)].tolist()
        orthologs = {rival for rival in rivals if calls.ortholog[calls.pair(head, rival)]}
    return Side(gene, head, [h for h in study.hits(head) if species[h.other] == there], orthologs)
