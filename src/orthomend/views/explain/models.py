"""What is wrong with a gene's model: it is a fusion, a piece or a pseudogene."""

from collections.abc import Iterator

import numpy as np

from orthomend.base.plurals import some
from orthomend.model.gene_models import FUSION, PIECE, PSEUDOGENE, GeneModels
from orthomend.store.study import Study
from orthomend.views.finding import gene_id, short_name


def model_lines(study: Study, gene: int) -> Iterator[str]:
    models = study.gene_models
    own = models.take(models.gene == gene)
    name = gene_id(study, gene)
    if PIECE in own.problem:
        pieces = models.gene[(models.problem == PIECE) & (models.counted_as == own.counted_as[0])]
        listed = ", ".join(gene_id(study, piece) for piece in pieces)
        yield f"{name} is a piece: {listed} match different stretches of one relative,"
        yield f"  such as {short_name(study, own.relative[0])}, and count as one gene."
    elif FUSION in own.problem:
        yield f"{name} is a fusion, and only its main part is in the trees:"
        for row in range(len(own)):
            main = " (main)" if own.counted_as[row] >= 0 else ""
            yield f"  residues {own.start[row]}-{own.end[row]}{main} {_like(study, own, row)}."


def _like(study: Study, rows: GeneModels, row: int) -> str:
    group = rows.orthogroup[row]
    where = f", in {study.orthogroup_name(group)}" if group >= 0 else ""
    return f"match {short_name(study, rows.relative[row])}{where}"


def by_other_part(study: Study, a: int, b: int) -> str:
    """Say so, if a fusion is all that links two genes of different orthogroups."""
    group = study.placement.any_group()
    if group[a] == group[b]:
        return ""
    parts = study.gene_models.other_parts()
    for own, other in ((a, b), (b, a)):
        for row in np.flatnonzero((parts.orthogroup == group[other]) & (group[other] >= 0)):
            fused = int(parts.gene[row])
            if fused == own:
                return (
                    f"{gene_id(study, own)} is a fusion. Its residues {parts.start[row]}-"
                    f"{parts.end[row]} are of the orthogroup of {gene_id(study, other)}, but its "
                    "orthologs are those of its main part."
                )
    homologs = study.placement.homolog_group
    for own, other in ((a, b), (b, a)) if homologs[a] != homologs[b] else ():
        links = (parts.orthogroup == group[other]) & (group[parts.gene] == group[own])
        if links.any() and min(group[a], group[b]) >= 0:
            name = short_name(study, int(parts.gene[links.argmax()]))
            return f"they are different genes, which are joined in the fusion {name}."
    return ""


def group_lines(study: Study, gene: int) -> Iterator[str]:
    """Name the members of a gene's orthogroup that are in no tree."""
    models = study.gene_models
    group = study.placement.any_group()[gene]
    rows = models.take((models.orthogroup == group) & (models.counted_as < 0) & (group >= 0))
    for problem, what in ((FUSION, "a part of a fusion"), (PSEUDOGENE, "a pseudogene")):
        own = rows.only(problem)
        names = [
            f"{name or gene_id(study, other)} ({study.genes.species_labels[species]})"
            for name, other, species in zip(own.name, own.gene, own.species, strict=True)
        ]
        if names:
            yield f"Its orthogroup also has {what}: {some(names, 10)}."


def pseudogene_lines(study: Study, name: str) -> Iterator[str]:
    """Describe the pseudogenes with this id, or SPECIES:ID, if there are any."""
    rows = study.gene_models.only(PSEUDOGENE)
    for row, (own, species) in enumerate(zip(rows.name.tolist(), rows.species, strict=True)):
        if name in (own, f"{study.genes.species_names[species]}:{own}"):
            label = study.genes.species_labels[species]
            yield f"{own} ({label}) is a pseudogene, so it is in no tree and has no orthologs."
            known = rows.relative[row] >= 0
            yield f"Its bases {_like(study, rows, row)}." if known else "It was matched to no gene."
