"""The three tables of OrthoFinder's Comparative_Genomics_Statistics/ that cogeqc reads."""

from collections.abc import Iterable

import numpy as np

from orthomend.model.forest import DUPLICATION
from orthomend.store.study import Study
from orthomend.views.exports.output import Output


def write(study: Study, output: Output) -> None:
    def table(name: str, header: list[str], rows: Iterable[tuple[str, Iterable[object]]]) -> None:
        lines = [header, *([first, *map(str, cells)] for first, cells in rows)]
        text = "".join("\t".join(line) + "\n" for line in lines)
        output.add(f"Comparative_Genomics_Statistics/{name}.tsv", text)

    names = study.tips.names
    group = study.placement.any_group()
    counts = np.zeros((group.max() + 1, len(names)), np.int32)
    np.add.at(counts, (group[group >= 0], study.tips.of_gene[group >= 0]), 1)
    present = (counts > 0).astype(np.float32)
    overlaps = (present.T @ present).astype(np.int64)
    table("Statistics_PerSpecies", ["", *names], _per_species(study, counts).items())
    table("Orthogroups_SpeciesOverlaps", ["", *names], zip(names, overlaps, strict=True))
    if not study.has_histories:
        output.notes.append("Results of format 1 have no events, so no table counts duplications.")
        return
    header = ["Species Tree Node", "Duplications (all)", "Duplications (50% support)"]
    rows = zip(study.branch_names, _duplications(study), strict=True)
    table("Duplications_per_Species_Tree_Node", header, rows)


def _per_species(study: Study, counts: np.ndarray) -> dict[str, np.ndarray]:
    """Readers take these rows by their place."""
    genes = np.bincount(study.tips.of_gene[study.genes.isoform_of < 0])
    grouped = counts.sum(axis=0)
    groups = np.count_nonzero(counts, axis=0)
    specific = counts[np.count_nonzero(counts, axis=1) == 1]

    def percent(part: np.ndarray, whole: np.ndarray | int) -> np.ndarray:
        return np.asarray(np.round(100 * part / np.maximum(whole, 1), 1))

    return {
        "Number of genes": genes,
        "Number of genes in orthogroups": grouped,
        "Number of unassigned genes": genes - grouped,
        "Percentage of genes in orthogroups": percent(grouped, genes),
        "Percentage of unassigned genes": percent(genes - grouped, genes),
        "Number of orthogroups containing species": groups,
        "Percentage of orthogroups containing species": percent(groups, len(counts)),
        "Number of species-specific orthogroups": np.count_nonzero(specific, axis=0),
        "Number of genes in species-specific orthogroups": specific.sum(axis=0),
        "Percentage of genes in species-specific orthogroups": percent(specific.sum(axis=0), genes),
    }


def _duplications(study: Study) -> np.ndarray:
    """Count those on each branch, and those among them with a support of a half or more."""
    events = study.events[study.events["event"] == DUPLICATION]
    chosen = events["branch"], events["branch"][np.round(events["support"], 3) >= 0.5]
    return np.column_stack([np.bincount(on, minlength=len(study.branch_names)) for on in chosen])
