"""An alignment and a likelihood tree for every group, made one group at a time."""

from pathlib import Path

import numpy as np

from orthomend.alignment.builders import Builder
from orthomend.base.arrays import members
from orthomend.base.files import whole_file
from orthomend.store.study import Study
from orthomend.views.exports.aligned import align_genes, fasta, tagged_newick, tree_of
from orthomend.views.exports.proteins import Proteins

_FOR_A_TREE = 4  # genes


def group_genes(study: Study) -> dict[int, np.ndarray]:
    """Return the genes of each group that has two proteins. A run may lack those of a species."""
    group = study.placement.any_group()
    if study.genes.lengths.any():  # Format 1 kept no lengths.
        group = np.where(study.genes.lengths > 0, group, -1)
    return {number: genes for number, genes in members(group) if len(genes) > 1}


def file_names(study: Study, number: int, genes: np.ndarray) -> list[str]:
    endings = ["faa", "nwk"] if len(genes) >= _FOR_A_TREE else ["faa"]
    return [f"{study.orthogroup_name(number)}.{ending}" for ending in endings]


def work_of(study: Study, genes: np.ndarray) -> float:
    """Guess a group's time, in no unit. Twins cost next to nothing."""
    distinct = len(np.unique(study.twins.head[genes]))
    return float(distinct**1.5 * (study.genes.lengths[genes].mean() + 100))


def write_groups(study: Study, numbers: list[int], builder: Builder, folder: Path) -> None:
    """Write the files of those groups that do not have them all yet."""
    proteins = Proteins(study)
    groups = group_genes(study)
    for number in numbers:
        paths = [folder / name for name in file_names(study, number, groups[number])]
        if all(map(Path.exists, paths)):
            continue
        alignment = align_genes(study, proteins, groups[number])
        texts = [fasta(study.leaves.take(alignment.genes).to_pylist(), alignment.rows)]
        if len(paths) > 1:
            tree = tree_of(study, alignment, builder).tree
            texts.append(tagged_newick(study, tree, study.orthogroup_name(number)))
        for path, text in zip(paths, texts, strict=True):
            with whole_file(path) as scratch:
                scratch.write_text(text, encoding="utf-8")
