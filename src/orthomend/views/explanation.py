"""Why two genes are orthologs or not, in plain lines."""

import textwrap
from collections.abc import Iterable, Iterator

import numpy as np

from orthomend.base.plurals import counted
from orthomend.phylo.constants import EDGE
from orthomend.views.evidence import Evidence, FamilyEvidence
from orthomend.views.neighbours import shared_neighbours
from orthomend.views.reasons import Side, reason
from orthomend.views.tables import Folder, Gene
from orthomend.views.trees import Node, parse

_MOST_ORTHOLOGS = 40


def _under(heading: str, lines: Iterable[str]) -> Iterator[str]:
    for number, line in enumerate(lines):
        yield f"{'' if number else heading:10}{line}"


class Explainer:
    def __init__(self, folder: Folder) -> None:
        self._folder, self._evidence = folder, Evidence(folder.path)
        self._settings = folder.run["settings"]

    def one(self, gene: Gene) -> Iterator[str]:
        evidence = self._evidence
        number = evidence.head(evidence.number(gene))
        group = f" and orthogroup {gene.orthogroup}" if gene.orthogroup else ""
        members = list(self._folder.genes(f"\t{gene.family}\t")) if gene.family else []
        members = [member for member in members if member.family == gene.family]
        if gene.family:
            yield f"{gene} is in family {gene.family} ({len(members):,} genes){group}."
        else:
            yield f"{gene} has no family and no orthologs: {self._why_alone(gene)}."
        if gene.description:
            yield f"Its description is: {gene.description}"
        yield from self._stood_for(gene)
        if not gene.family:
            yield from self._best_hit(number)
            return
        if gene.fragment == "true":
            yield "It is far shorter than its relatives, and may be a fragment."
        notes, estimated = {number: "nearly identical"}, 0
        if family := self._family(number):
            row = family.genes.index(number)
            estimated = int(family.edge[row].sum())
            for other in np.flatnonzero(family.ortholog[row]).tolist():
                note = "" if family.edge[row, other] else ", added by editing"
                notes[family.genes[other]] = f"support {family.support[row, other]:.2f}{note}"
        lines = [
            f"  {member}  {said}  {member.description}".rstrip()
            for member in members
            if member.species != gene.species
            and (said := notes.get(evidence.head(evidence.number(member))))
        ]
        if not lines:
            pairs = counted(estimated, "pair")
            yield f"It has no orthologs: editing removed its {pairs}, which edits.tsv lists."
            return
        yield f"It has {counted(len(lines), 'ortholog')}:"
        yield from lines[:_MOST_ORTHOLOGS]
        if len(lines) > _MOST_ORTHOLOGS:
            yield f"  and {len(lines) - _MOST_ORTHOLOGS:,} more; `orthomend tree` shows them all"

    def two(self, first: Gene, second: Gene) -> Iterator[str]:
        evidence, foreign = self._evidence, first.species != second.species
        sides = self._side(first, second), self._side(second, first)
        a, b = (side.number for side in sides)
        together = bool(first.family) and first.family == second.family
        verdict = (
            "orthologs" if foreign and (a == b or b in sides[0].orthologs) else "not orthologs"
        )
        where = f" Both are in family {first.family}." if together else ""
        yield f"{first} and {second} are {verdict}.{where}"
        described = [f"{g.gene}: {g.description}" for g in (first, second) if g.description]
        yield from _under("Genes:", [*described, *self._stood_for(first), *self._stood_for(second)])
        family = self._family(a) if together and a != b else None
        i, j = (family.genes.index(a), family.genes.index(b)) if family else (0, 0)
        if not foreign:
            why = "they are of one species, and such genes are never orthologs."
        elif a == b:
            why = "they are nearly identical, and neither species has a rival copy that is closer."
        else:
            source = "graph" if self._settings["graph"] else self._settings["estimator"]
            why = reason(evidence, *sides, bool(family and family.edge[i, j]), source)
        yield from _under(
            "Reason:", textwrap.wrap(why, 90, break_on_hyphens=False, break_long_words=False)
        )
        if a != b:
            yield from _under("Hits:", self._hits(*sides))
        if family and foreign:
            yield f"Evidence: {self._estimate(family, i, j)}"
        if family:
            yield from self._edit(family, i, j)
        if together:
            ancestor = self._ancestor(first, second).label()
            yield f"Tree:     their last common ancestor is a {ancestor}."
        else:
            yield from _under("Families:", map(self._where, (first, second)))

    def _family(self, number: int) -> FamilyEvidence | None:
        return self._evidence.family(number) if self._evidence.place(number)[0] >= 0 else None

    def _stood_for(self, gene: Gene) -> Iterator[str]:
        if (head := self._evidence.stand_in[self._evidence.number(gene)]) >= 0:
            name = self._evidence.name(head)
            yield f"{gene.gene} was analysed through {name}, which is nearly identical."

    def _side(self, own: Gene, other: Gene) -> Side:
        evidence = self._evidence
        number, target = (evidence.head(evidence.number(gene)) for gene in (own, other))
        there, orthologs = evidence.species == evidence.species[target], set()
        if family := self._family(number):
            row = family.ortholog[family.genes.index(number)]
            orthologs = {
                g for g, called in zip(family.genes, row, strict=True) if called and there[g]
            }
        hits, path = [hit for hit in evidence.hits(number) if there[hit.other]], self._folder.path
        return Side(
            own, number, hits, orthologs, lambda g: len(shared_neighbours(path, number, g) or ())
        )

    def _hits(self, first: Side, second: Side) -> Iterator[str]:
        if self._settings["graph"]:
            yield "none are known, since the run started from a graph."
            return
        for own, other in ((first, second), (second, first)):
            query, subject = (
                side.gene.gene
                if side.number == self._evidence.number(side.gene)
                else self._evidence.name(side.number)
                for side in (own, other)
            )
            species = other.gene.species if subject == other.gene.gene else "its species"
            rivals = [hit for hit in own.hits if hit.bits]
            hit = next((hit for hit in rivals if hit.other == other.number), None)
            if hit is None:
                text = f"{query} does not hit {subject}"
            else:
                rank = 1 + sum(rival.bits > hit.bits for rival in rivals)
                text = f"{query} hits {subject} with {hit.bits:g} bits, "
                text += f"rank {rank} of {len(rivals)} in {species}"
                text += f", over {hit.cover}% of its length" if hit.cover < 80 else ""
                text += "" if hit.significant else ", above the E-value limit"
            if rivals and (hit is None or rivals[0].bits > hit.bits):
                best = self._evidence.name(rivals[0].other)
                text += f"; its best there is {best} ({rivals[0].bits:g})"
            yield f"{text}."

    def _best_hit(self, number: int) -> Iterator[str]:
        species = self._evidence.species
        for hit in [h for h in self._evidence.hits(number) if species[h.other] != species[number]][
            :1
        ]:
            limit = "" if hit.significant else ", above the E-value limit"
            yield (
                f"Its best hit in another species is {self._evidence.name(hit.other)}: "
                f"{hit.bits or hit.bits_back:g} bits over {hit.cover}% of its length{limit}."
            )

    def _why_alone(self, gene: Gene) -> str:
        if gene.status != "no_ortholog":
            return {
                "no_hits": "it has no hit with any other gene",
                "no_hits_in_other_species": "it has hits only within its own species",
                "not_in_graph": "the given graph does not pair it with another species",
                "isoform": f"its longer isoform {gene.isoform_of} was kept in its place",
            }[gene.status]
        if self._evidence.group[self._evidence.number(gene)] >= 0:
            return "it has relatives, but most drawn trees make none of them its ortholog"
        split = ", or a split cut it off (see splits.tsv)" * bool(
            self._folder.run["counts"]["splits"]
        )
        if self._settings["graph"]:
            return "a split cut it off (see splits.tsv)"
        return f"no hit of it was close, long and significant enough to link it{split}"

    def _where(self, gene: Gene) -> str:
        where = f"is in {gene.family}" if gene.family else f"has none: {self._why_alone(gene)}"
        return f"{gene.gene} {where}."

    def _estimate(self, family: FamilyEvidence, i: int, j: int) -> str:
        edge, drawn = family.edge[i, j], family.trees
        if self._settings["graph"]:
            text = f"the given graph {'pairs' if edge else 'does not pair'} them"
        elif self._settings["estimator"] == "best-hit":
            text = f"they are {'' if edge else 'not '}reciprocal near-best hits"
        else:
            text = f"support {family.support[i, j]:.2f} over {counted(drawn, 'drawn tree')}"
            if self._folder.run["best_hits_only"]:
                text += ", to which a best hit adds 0.25"
            elif edge and family.support[i, j] < EDGE:
                text += ", but a clearly farther partner is backed, and the closest must be too"
        return f"{text}; {'removing' if edge else 'adding'} the pair costs {family.cost[i, j]:g}."

    def _edit(self, family: FamilyEvidence, i: int, j: int) -> Iterator[str]:
        if family.edge[i, j] == family.ortholog[i, j]:
            yield "Edit:     none; the pair is as it was estimated."
            return
        merge, modules = family.merge_of(i, j)
        left, right = map(self._module, modules)
        action = "removed" if family.edge[i, j] else "added"
        yield f"Edit:     {action} by merge {merge}, which makes one module of {left} and {right}."
        if path := family.path_through(i, j):
            names = " - ".join(map(self._evidence.name, path))
            yield f"P4:       it resolves the path {names}, which no gene tree can give."
        else:
            yield "P4:       none of the estimate has this pair; other edits would have made one."

    def _module(self, genes: list[int]) -> str:
        more = f" and {len(genes) - 3:,} more" if len(genes) > 3 else ""
        return f"{{{', '.join(map(self._evidence.name, genes[:3]))}{more}}}"

    def _ancestor(self, first: Gene, second: Gene) -> Node:
        leaves = {node.leaf: node for node in parse(self._folder.newick(first.family))}
        above, node = set(), leaves[first.leaf]
        while node.parent:
            node = node.parent
            above.add(node)
        node = leaves[second.leaf]
        while node.parent and node not in above:
            node = node.parent
        return node
