"""One gene: its groups, its orthologs, or why it has none."""

from collections.abc import Iterator

import numpy as np

from orthomend.base.plurals import counted
from orthomend.model.results import STATUSES
from orthomend.store.study import Study
from orthomend.views.captions import tenths
from orthomend.views.explain.models import group_lines, model_lines
from orthomend.views.finding import gene_id, short_name, tip_name, with_species

_MOST_ORTHOLOGS = 40
_ALONE = {
    "no_hits": "it has no hit with any other gene",
    "no_hits_in_other_species": "it has hits only within its own species",
    "not_in_graph": "the given graph does not pair it with another species",
}


def analysed_as(study: Study, gene: int) -> int:
    """Return the gene that stood for this one in the analysis, which is mostly itself."""
    stand_in = int(study.placement.stand_in[gene])
    return gene if stand_in < 0 else stand_in


def stood_for(study: Study, gene: int) -> Iterator[str]:
    yield from model_lines(study, gene)
    head = analysed_as(study, gene)
    if head != gene and (
        study.counted[gene] or study.gene_models.whole(len(study.genes))[gene] != head
    ):
        name = short_name(study, head)
        yield f"{gene_id(study, gene)} was analysed through {name}, which is nearly identical."


def of_one_species(study: Study, a: int, b: int) -> bool:
    return bool(study.genes.species[a] == study.genes.species[b])


def in_subgenome(study: Study, gene: int) -> Iterator[str]:
    if study.tips.is_subgenome[study.tips.of_gene[gene]]:
        yield f"{gene_id(study, gene)} is in the subgenome {tip_name(study, gene)}."


def why_alone(study: Study, gene: int) -> str:
    status = STATUSES[study.placement.status[gene]]
    if status == "isoform":
        kept = gene_id(study, study.genes.isoform_of[gene])
        return f"its longer isoform {kept} was kept in its place"
    if status != "no_ortholog":
        return _ALONE[status]
    if study.placement.group[gene] >= 0:
        return "it has relatives, but none of them is likely to be its ortholog"
    if study.settings["graph"]:
        return "a split cut it off (see splits.tsv)"
    split = ", or a split cut it off (see splits.tsv)" if study.run["counts"]["splits"] else ""
    return f"no hit of it was close, long and significant enough to link it{split}"


def gene_lines(study: Study, gene: int) -> Iterator[str]:
    placement, name = study.placement, with_species(study, gene)
    family, orthogroup = int(placement.family[gene]), int(placement.orthogroup[gene])
    if family >= 0:
        size = np.count_nonzero(placement.family == family)
        group = f" and orthogroup {study.orthogroup_name(orthogroup)}" if orthogroup >= 0 else ""
        yield f"{name} is in family {study.family_name(family)} ({size:,} genes){group}."
    else:
        yield f"{name} has no family and no orthologs: {why_alone(study, gene)}."
        if orthogroup >= 0:
            group = study.orthogroup_name(orthogroup)
            yield f"Its relatives' history puts it in orthogroup {group}."
    if description := study.genes.descriptions[gene].as_py():
        yield f"Its description is: {description}"
    yield from in_subgenome(study, gene)
    yield from stood_for(study, gene)
    yield from group_lines(study, gene)
    if placement.fragment[gene]:
        yield "It is far shorter than its relatives, and may be a fragment."
    yield from _orthologs(study, gene, family) if family >= 0 else _best_hit(study, gene)


def _orthologs(study: Study, gene: int, family: int) -> Iterator[str]:
    calls, head, species = study.calls(family), analysed_as(study, gene), study.tips.of_gene
    notes, estimated = {head: "nearly identical"}, 0
    for other in calls.genes[calls.genes != head].tolist():
        pair = calls.pair(head, other)
        estimated += int(calls.edge[pair])
        if calls.ortholog[pair]:
            added = "" if calls.edge[pair] else ", added by editing"
            notes[other] = f"support {calls.support[pair]:.2f}{added}"
    others = np.flatnonzero((study.placement.family == family) & (species != species[gene]))
    found = [other for other in others.tolist() if analysed_as(study, other) in notes]
    if not found:
        pairs = counted(estimated, "pair")
        yield f"It has no orthologs: editing removed its {pairs}, which edits.tsv lists."
        return
    homeologs = [other for other in found if of_one_species(study, gene, other)]
    orthologs = [other for other in found if not of_one_species(study, gene, other)]
    yield from (
        _listed(study, "ortholog", orthologs, notes) if orthologs else ["It has no orthologs."]
    )
    if homeologs:
        yield from _listed(study, "homeolog", homeologs, notes)


def _listed(study: Study, kind: str, found: list[int], notes: dict[int, str]) -> Iterator[str]:
    yield f"It has {counted(len(found), kind)}:"
    for other in found[:_MOST_ORTHOLOGS]:
        note, description = notes[analysed_as(study, other)], study.genes.descriptions[other]
        yield f"  {with_species(study, other)}  {note}  {description.as_py()}".rstrip()
    if len(found) > _MOST_ORTHOLOGS:
        yield f"  and {len(found) - _MOST_ORTHOLOGS:,} more; `orthomend tree` shows them all"


def _best_hit(study: Study, gene: int) -> Iterator[str]:
    species, head = study.genes.species, analysed_as(study, gene)
    for hit in [hit for hit in study.hits(head) if species[hit.other] != species[head]][:1]:
        limit = "" if hit.significant else ", above the E-value limit"
        yield (
            f"Its best hit in another species is {short_name(study, hit.other)}: "
            f"{tenths(hit.score)} bits over {hit.cover}% of its length{limit}."
        )
