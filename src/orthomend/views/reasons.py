"""What decided whether two genes are orthologs, in a biologist's words."""

from collections.abc import Callable
from typing import NamedTuple

from orthomend.views.evidence import Evidence, Hit
from orthomend.views.tables import Gene

_MORE_NEIGHBOURS = 3  # From this lead on, gene order is named as a reason.


class Side(NamedTuple):
    """One gene of a pair, and what it has in the other's species."""

    gene: Gene
    number: int  # of the gene that stood for it
    hits: list[Hit]  # there, the best first
    orthologs: set[int]  # there
    neighbours: Callable[[int], int]  # how many it shares with another gene

    def bits(self, other: int) -> float:
        return next((hit.bits or hit.bits_back for hit in self.hits if hit.other == other), 0.0)

    def placed_with(self, gene: int, rival: int) -> str:
        """Say that gene order prefers the gene to its rival, if it clearly does."""
        ours, theirs = self.neighbours(gene), self.neighbours(rival)
        return f"{ours} shared neighbours against {theirs}" * (ours - theirs >= _MORE_NEIGHBOURS)

    def best_ortholog(self) -> int | None:
        ranked = [hit.other for hit in self.hits if hit.other in self.orthologs]
        return next(iter(ranked or sorted(self.orthologs)), None)


def reason(evidence: Evidence, first: Side, second: Side, estimated: bool, source: str) -> str:
    """``source`` is what made the estimate: ``ensemble``, ``best-hit`` or ``graph``."""
    called = second.number in first.orthologs
    if called != estimated:
        return (
            "taken alone they did not look like orthologs, but their relatives' calls fit one gene "
            "tree best if they are."
            if called
            else "taken alone they looked like orthologs, but no gene tree gives that together "
            "with their relatives' calls, and this was the weaker evidence."
        )
    if source == "graph":
        return f"the given graph {'calls' if called else 'does not call'} them orthologs."
    if called:
        return _for(evidence, first, second)
    if source == "best-hit":
        return f"they are not each other's best hits.{_partners(evidence, first, second)}"
    return _against(evidence, first, second) + _partners(evidence, first, second)


def _for(evidence: Evidence, first: Side, second: Side) -> str:
    for own, other in ((first, second), (second, first)):
        closest = own.best_ortholog()
        if closest is not None and own.bits(closest) > own.bits(other.number):
            return (
                f"they are co-orthologs. {evidence.name(closest)} is closer to {own.gene.gene}, "
                f"but it and {other.gene.gene} are copies made after the two species split."
            )
    for own, other in ((first, second), (second, first)):
        if own.hits and own.bits(own.hits[0].other) > own.bits(other.number):
            rival = own.hits[0].other
            why = "the family's history puts it in another line"
            if lead := own.placed_with(other.number, rival):
                why = f"gene order speaks for this pair ({lead})"
            return (
                f"they parted when their species did. {evidence.name(rival)} scores higher with "
                f"{own.gene.gene}, but {why}."
            )
    if not first.bits(second.number):
        return "they do not hit each other, but their relatives trace both to one ancestral gene."
    return "each is the other's closest match in its species, and they parted when the species did."


def _against(evidence: Evidence, first: Side, second: Side) -> str:
    a, b = first.number, second.number
    if evidence.group[a] < 0 or evidence.group[a] != evidence.group[b]:
        if not first.bits(b):
            return "no hit was found between them, and no chain of close relatives links them."
        if any(
            own.bits(other) < own.bits(own.hits[0].other)
            for own, other in ((first, b), (second, a))
        ):
            return "they are only distantly related, compared with their closest matches."
        return "their likeness is too weak, or covers too little of them, to count."
    if evidence.parted(a, b):
        return (
            "they are ancient paralogs. At the pace of their relatives, they are much farther "
            "apart than any two species of this run, so they come from an older duplication."
        )
    if (transfer := evidence.transfer(a, b)) >= 0.5:
        return f"a horizontal transfer probably lies between them (probability {transfer:.2f})."
    partner = first.best_ortholog()
    if partner is not None and second.orthologs and (lead := first.placed_with(partner, b)):
        return (
            "they are paralogs, from a duplication before their species split. Both species have "
            f"both copies, and gene order pairs {first.gene.gene} with the other one ({lead})."
        )
    if first.orthologs or second.orthologs:
        return "they are paralogs, from a duplication before their species split."
    return (
        "they are probably paralogs. Their family's history is best explained by a duplication "
        "before their species split, after which each species lost the other copy."
    )


def _partners(evidence: Evidence, first: Side, second: Side) -> str:
    text = ""
    for own, other in ((first, second), (second, first)):
        if (partner := own.best_ortholog()) is not None:
            text += f" The ortholog of {own.gene.gene} in {other.gene.species} is "
            text += evidence.name(partner)
            ours, theirs = own.bits(other.number), own.bits(partner)
            text += f" ({theirs:g} bits against {ours:g})." if ours and theirs else "."
    return text
