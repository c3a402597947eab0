"""The orthogroups and species-specific groups, in OrthoFinder's layout, and their hierarchy."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.base.arrays import distinct, members, offsets
from orthomend.formats.cells import inert
from orthomend.formats.tsv import formatted, lines, named, strings
from orthomend.store.study import Study
from orthomend.views.descriptions import commonest, group_symbols

_GENES = 10_000  # in a batch of hogs.tsv, unless one orthogroup has more
_ROWS = 100_000


def by_species(species: Iterable[int], ids: Iterable[str]) -> dict[int, list[str]]:
    found: dict[int, list[str]] = {}
    for own, name in zip(species, ids, strict=True):
        found.setdefault(own, []).append(name)
    return found


def with_lone_genes(study: Study) -> np.ndarray:
    """Return each gene's group, where a gene in none gets the next free number. Isoforms get -1.

    The pieces of a gene stay together.
    """
    group = study.placement.any_group()
    alone = (group < 0) & (study.genes.isoform_of < 0) & study.counted
    group = np.where(alone, group.max() + np.cumsum(alone), group)
    return np.asarray(group[study.gene_models.whole(len(group))])


def group_ids(
    study: Study, group: np.ndarray, by_tip: bool = False
) -> Iterator[tuple[int, dict[int, list[str]]]]:
    """Yield each group's number and its ids by species or tip. ``group`` has each gene's, or -1."""
    of_gene = study.tips.of_gene if by_tip else study.genes.species
    ids = study.genes.ids.to_pylist()
    for number, genes in members(group):
        species = of_gene[genes].tolist()
        yield number, by_species(species, map(ids.__getitem__, genes.tolist()))


def id_cells(genes: dict[int, list[str]], width: int) -> str:
    cells = [""] * width
    for own, ids in genes.items():
        cells[own] = ", ".join(ids)
    return "\t".join(cells)


def count_cells(genes: dict[int, list[str]], width: int) -> str:
    cells = ["0"] * width
    for own, ids in genes.items():
        cells[own] = str(len(ids))
    return "\t".join(cells)


def member_lines(study: Study, group: np.ndarray) -> Iterator[str]:
    width = len(study.genes.species_names)
    for number, ids in group_ids(study, group):
        yield f"{study.orthogroup_name(number)}\t{id_cells(ids, width)}\n"


def count_lines(study: Study, group: np.ndarray) -> Iterator[str]:
    width = len(study.genes.species_names)
    for number, ids in group_ids(study, group):
        total = sum(map(len, ids.values()))
        yield f"{study.orthogroup_name(number)}\t{count_cells(ids, width)}\t{total}\n"


def group_sizes(
    study: Study, group: np.ndarray, by_tip: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """Return how many genes each group has, and how many species or tips."""
    own = group >= 0
    species = study.tips.of_gene if by_tip else study.genes.species
    present = distinct(group[own].astype(np.int64) << 32 | species[own])
    return np.bincount(group[own]), np.bincount(present >> 32)


def single_copy(study: Study) -> np.ndarray:
    """Return the orthogroups with just one gene, be it in pieces, in every species or subgenome."""
    group = np.where(study.counted, study.placement.orthogroup, -1)
    genes, tips = group_sizes(study, group, by_tip=True)
    return np.flatnonzero((genes == tips) & (tips == len(study.tips)))


def largest_families(study: Study) -> np.ndarray:
    """Return the largest family of each orthogroup and species-specific group, or -1."""
    placement = study.placement
    own = (placement.orthogroup >= 0) & (placement.family >= 0)
    none = len(placement.family)
    largest = np.full(placement.any_group().max() + 1, none)
    np.minimum.at(largest, placement.orthogroup[own], placement.family[own])
    return np.where(largest < none, largest, -1)


def description_lines(study: Study) -> Iterator[pa.Array]:
    group = study.placement.any_group()
    texts, described = commonest(study.genes.descriptions, group)
    numbers = np.arange(len(texts))
    return lines(
        formatted(numbers, study.orthogroup_name),
        named(largest_families(study), study.family_name),
        *(formatted(size, str) for size in group_sizes(study, group)),
        (inert(strings(texts)), numbers),
        formatted(described, str),
        (inert(strings(group_symbols(study.genes, group))), numbers),
    )


def hog_members(study: Study) -> Iterator[tuple[slice, np.ndarray, np.ndarray, np.ndarray]]:
    """Yield batches of the hierarchical groups: which they are, the genes that they have, and for
    each membership, in order, its place in each of those two."""
    hogs, orthogroup = study.hogs, study.placement.orthogroup
    genes = np.argsort(orthogroup, kind="stable")[np.count_nonzero(orthogroup < 0) :]
    start = offsets(np.bincount(orthogroup[genes]))
    cuts = np.unique(np.searchsorted(start, [*range(0, len(genes), _GENES), len(genes)]))
    for low, high in pairwise(cuts.tolist()):
        own = genes[start[low] : start[high]]
        first, last = np.searchsorted(hogs.orthogroup, np.array([low, high], np.int32)).tolist()
        found, places, groups = [], np.arange(len(own)), hogs.lowest[own]
        while len(places):
            found.append((groups - first).astype(np.int64) * len(own) + places)
            groups = hogs.parent[groups]
            places, groups = places[groups >= 0], groups[groups >= 0]
        yield slice(first, last), own, *np.divmod(np.sort(np.concatenate(found)), len(own))


def hog_lines(study: Study) -> Iterator[pa.Array]:
    """Yield the rows by orthogroup, level from the root down, group and gene."""
    hogs, genes = study.hogs, study.genes
    levels, species = strings(study.branch_names), strings(genes.species_names)
    join = pc.binary_join_element_wise
    for span, own, hog, gene in hog_members(study):
        groups = pa.Array.take(*formatted(hogs.orthogroup[span], study.orthogroup_name))
        at = levels.take(hogs.level[span])
        names = join(groups, at, pc.cast(hogs.number[span], "string"), ".")
        above = np.maximum(hogs.parent[span] - span.start, -1)
        parents = pa.concat_arrays([strings([""]), names]).take(above + 1)
        heads = join(names, at, parents, groups, "\t")
        families = pa.Array.take(*named(study.placement.family[own], study.family_name))
        ends = join(
            join(families, genes.ids.take(own), species.take(genes.species[own]), "\t"), "\n", ""
        )
        for row in range(0, len(hog), _ROWS):
            yield join(heads.take(hog[row : row + _ROWS]), ends.take(gene[row : row + _ROWS]), "\t")
