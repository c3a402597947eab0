"""Which junctions show a fusion: those that several species have in the same place.

Broken assemblies and annotations cut a gene anywhere, so their pieces seldom agree. The more pieces
a species has, the less its agreement counts.
"""

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.base.components import Components
from orthomend.gene_models import constants
from orthomend.gene_models.junctions import Sizes
from orthomend.model.gene_models import FUSION, GeneModels


def _near(junctions: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Sum the values of the junctions in about the same place. They are by gene and place."""
    place = junctions["long"].astype(np.int64) << 32 | junctions["at"]
    total = offsets(values)
    last = np.searchsorted(place, place + constants.SAME_PLACE, "right")
    return total[last] - total[np.searchsorted(place, place - constants.SAME_PLACE)]


def broken_shares(junctions: np.ndarray, species: np.ndarray) -> np.ndarray:
    """Return the share of each species' genes that end at a junction which no other species has."""
    alone = junctions[_near(junctions, np.ones(len(junctions), np.int64)) == 1]
    broken = np.zeros(len(species), np.bool_)
    broken[alone["left"]] = broken[alone["right"]] = True
    return np.maximum(np.bincount(species, broken) / np.bincount(species), constants.CLEANEST)


def shows_fusion(
    junctions: np.ndarray,
    genes: Sizes,
    alike: np.ndarray,
    broken: np.ndarray,
    cut_short: np.ndarray,
) -> np.ndarray:
    """``broken`` is from ``broken_shares``, and ``cut_short`` marks proteins with no start."""
    left = junctions["left"]
    votes = junctions["has_no_rival"] & ~cut_short[junctions["right"]]
    hundredths = np.rint(-100 * np.log(broken)).astype(np.int64)[genes.species[left]]
    voters = _near(junctions, votes)
    # The chance that they are all broken, and all but the first near its place
    close = np.minimum(2 * constants.SAME_PLACE / genes.lengths[junctions["long"]], 1)
    log_chance = (voters - 1) * np.log(close) - _near(junctions, votes * hundredths) / 100
    agree = (voters > 1) & (log_chance <= np.log(constants.FUSION_CHANCE))
    parted = _near(junctions, votes * genes.weight[left])
    fused = alike[junctions["long"]] + genes.weight[junctions["long"]]
    # Strains inherit a broken gene, so among them the majority is right.
    bits = junctions["left_bits"] + junctions["right_bits"]
    strains = bits >= constants.NEAR_IDENTICAL * genes.lengths[junctions["long"]]
    strains |= genes.weight.max() > 1
    return agree & np.where(strains, fused < parted, fused <= constants.MOST_FUSED * parted)


def fusion_parts(junctions: np.ndarray, genes: Sizes) -> GeneModels:
    """Cut the long genes at junctions that show a fusion, and choose each one's main part."""
    junctions = junctions[junctions["has_no_rival"]]
    first_of_gene = np.diff(junctions["long"], prepend=-1) != 0
    new_cut = first_of_gene | (np.diff(junctions["at"], prepend=0) > constants.SAME_PLACE)
    cut = np.cumsum(new_cut) - 1
    bounds = offsets(np.bincount(cut))
    at = junctions["at"][(bounds[:-1] + bounds[1:] - 1) // 2]
    # A gene has one part more than it has cuts.
    before = cut + np.cumsum(first_of_gene) - 1
    count = len(at) + int(first_of_gene.sum())
    gene = np.zeros(count, np.int32)
    gene[before] = gene[before + 1] = junctions["long"]
    start = np.ones(count, np.int64)
    start[before + 1] = at[cut] + 1
    end = genes.lengths[gene].astype(np.int64)
    end[before] = at[cut]

    part = np.concatenate([before, before + 1])
    match = np.concatenate([junctions["left"], junctions["right"]])
    bits = np.concatenate([junctions["left_bits"], junctions["right_bits"]])
    order = np.lexsort((match, -bits, part))
    relative = match[order[np.diff(part[order], prepend=-1) != 0]]
    size = _shared_size(part, match, end - start + 1, len(genes.species))
    order = np.lexsort((start, -size, gene))
    main = order[np.diff(gene[order], prepend=-1) != 0]
    counted_as = np.full(count, -1)
    counted_as[main] = gene[main]
    return GeneModels.of(
        count,
        problem=FUSION,
        species=genes.species[gene],
        gene=gene,
        start=start,
        end=end,
        counted_as=counted_as,
        relative=relative,
    )


def _shared_size(part: np.ndarray, match: np.ndarray, size: np.ndarray, genes: int) -> np.ndarray:
    """Average the sizes of parts that match the same genes, so that orthologous fusions agree."""
    if not len(part):
        return size
    families = Components(len(size) + genes)
    families.join(part, len(size) + match)
    family = families.labels()[: len(size)]
    return np.bincount(family, size)[family] / np.bincount(family)[family]
