"""What the user is told of a species that has its genes several times."""

import shlex

import numpy as np

from orthomend.model.genes import Genes
from orthomend.subgenomes.constants import LARGE_STRAIN
from orthomend.subgenomes.counting import Peak
from orthomend.subgenomes.verdict import Verdict


def finding(kind: Verdict, genes: Genes, species: int, peak: Peak) -> str:
    name = genes.species_names[species]
    seen = _seen(genes, peak)
    option = f"--polyploid {shlex.quote(name)}"
    if kind == Verdict.HYBRID:
        return (
            f"{name} looks like an allopolyploid: {seen}, and the copies are about as old as its "
            f"split from other species, or older. Each of its {peak.copies} subgenomes is a tip of "
            "the species tree, and homeologs.tsv pairs their genes. A mixed sample looks the same. "
            f"Confirm it with {option}, or keep the species whole with --no-find-polyploids."
        )
    if kind == Verdict.HAPLOTYPES:
        return (
            f"{name} may be an assembly with both haplotypes: {seen}, and the copies are nearly "
            "identical. They count as duplications, and spoil the single-copy orthogroups. Give "
            f"one haplotype, with one protein for each gene; or, for a young hybrid, {option}."
        )
    return (
        f"{name} has a multiplied genome: {seen}. The copies are closer to each other than to any "
        f"other species, so they count as duplications. If it is a hybrid, give {option}."
    )


def few_copies(genes: Genes, species: int, peak: Peak) -> str:
    return (
        f"{genes.species_names[species]} was split into subgenomes as asked, but the hits do not "
        f"clearly show those: {_seen(genes, peak)}."
    )


def no_neighbours(genes: Genes, species: int) -> str:
    return (
        f"The genes of {genes.species_names[species]} were sorted into subgenomes by their hits "
        "alone, which is unsure where no species is clearly closer to one parent. With their "
        "positions, their neighbours count too."
    )


def large_strains(genes: Genes) -> list[str]:
    """Among strains, only a genome's size tells."""
    sizes = np.bincount(genes.species, genes.isoform_of < 0)
    usual = np.quantile(sizes, 0.9)
    return [
        f"{genes.species_names[own]} has {sizes[own] / usual:.1f} times the genes of the larger "
        "strains. It may be a mixed sample, or an assembly with both haplotypes. If it is a "
        f"hybrid, give --polyploid {shlex.quote(genes.species_names[own])}."
        for own in np.flatnonzero(sizes > LARGE_STRAIN * usual).tolist()
    ]


def _seen(genes: Genes, peak: Peak) -> str:
    relative = genes.species_names[peak.relatives[0]]
    return f"it has {peak.copies} copies of {peak.share:.0%} of the genes it shares with {relative}"
