"""Two genes: their relation, its cause, and the evidence."""

import textwrap
from collections.abc import Iterable, Iterator

from orthomend.base.plurals import counted
from orthomend.model.forest import ORIGIN, SPECIATION
from orthomend.store.study import Study
from orthomend.views.captions import placed_event, tenths, tree_caption
from orthomend.views.explain.edits import edit_lines
from orthomend.views.explain.gene import in_subgenome, stood_for, why_alone
from orthomend.views.explain.reasons import reason
from orthomend.views.explain.sides import Pair, Side
from orthomend.views.finding import gene_id, short_name, tip_name, with_species


def pair_lines(study: Study, a: int, b: int) -> Iterator[str]:
    pair = Pair(study, a, b)
    verdict = pair.kin if pair.event == SPECIATION else f"not {pair.kin}"
    where = f" Both are in family {study.family_name(pair.family)}." if pair.family >= 0 else ""
    yield f"{with_species(study, a)} and {with_species(study, b)} are {verdict}.{where}"
    texts = {gene: study.genes.descriptions[gene].as_py() for gene in (a, b)}
    described = [f"{gene_id(study, gene)}: {text}" for gene, text in texts.items() if text]
    described += [*in_subgenome(study, a), *in_subgenome(study, b)]
    yield from _under("Genes:", [*described, *stood_for(study, a), *stood_for(study, b)])
    why = textwrap.wrap(reason(study, pair), 90, break_on_hyphens=False, break_long_words=False)
    yield from _under("Reason:", why)
    if study.settings["graph"]:
        yield "Hits:     none are known, since the run started from a graph."
    elif pair.first.head != pair.second.head:
        yield from _under("Hits:", (_hit(study, *sides) for sides in pair.both_ways()))
    if pair.calls is not None:
        if pair.foreign:
            yield f"Evidence: {_estimate(study, pair)}"
        yield from edit_lines(study, pair.calls, pair.first.head, pair.second.head)
    if pair.family < 0:
        yield from _under("Families:", (_family(study, gene) for gene in (a, b)))
    yield from _ancestor(study, pair)


def _under(heading: str, lines: Iterable[str]) -> Iterator[str]:
    for number, line in enumerate(lines):
        yield f"{'' if number else heading:10}{line}"


def _hit(study: Study, own: Side, other: Side) -> str:
    query, subject = (
        gene_id(study, side.gene) if side.head == side.gene else short_name(study, side.head)
        for side in (own, other)
    )
    species = tip_name(study, other.gene) if other.head == other.gene else "its species"
    rivals = [hit for hit in own.hits if hit.bits]
    hit = next((hit for hit in rivals if hit.other == other.head), None)
    if hit is None:
        text = f"{query} does not hit {subject}"
        if not rivals and "species_pairs_compared" in study.run["counts"]:
            text = f"{query} has no hit in {species}; among so many, few species are compared"
    else:
        rank = 1 + sum(rival.bits > hit.bits for rival in rivals)
        text = f"{query} hits {subject} with {tenths(hit.bits)} bits, "
        text += f"rank {rank} of {len(rivals)} in {species}"
        text += f", over {hit.cover}% of its length" if hit.cover < 80 else ""
        text += "" if hit.significant else ", above the E-value limit"
    if rivals and (hit is None or rivals[0].bits > hit.bits):
        best = rivals[0]
        text += f"; its best there is {short_name(study, best.other)} ({tenths(best.bits)})"
    return f"{text}."


def _estimate(study: Study, pair: Pair) -> str:
    calls = pair.calls
    assert calls is not None
    edge = calls.edge[pair.index]
    if study.settings["graph"]:
        text = f"the given graph {'pairs' if edge else 'does not pair'} them"
    elif study.settings["estimator"] == "best-hit":
        text = f"they are {'' if edge else 'not '}reciprocal near-best hits"
    else:
        text = f"support {calls.support[pair.index]:.2f} over {counted(calls.trees, 'drawn tree')}"
    cost = round(float(calls.cost[pair.index]), 3)
    return f"{text}; {'removing' if edge else 'adding'} the pair costs {cost:g}."


def _family(study: Study, gene: int) -> str:
    if (family := study.placement.family[gene]) < 0:
        return f"{gene_id(study, gene)} has none: {why_alone(study, gene)}."
    return f"{gene_id(study, gene)} is in {study.family_name(family)}."


def _ancestor(study: Study, pair: Pair) -> Iterator[str]:
    if (tree := pair.tree) is None:
        return
    if pair.family >= 0:
        yield f"Tree:     their last common ancestor is a {tree_caption(study, tree, pair.node)}."
        return
    group = study.homolog_group_name(study.placement.homolog_group[pair.first.gene])
    what = f"their last common ancestor is a {placed_event(study, tree, pair.node)}"
    if pair.event == ORIGIN:
        what = "they have separate origins"
    yield f"History:  in {group}, {what} (support {tree.support[pair.node]:.2f})."
