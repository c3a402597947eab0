"""Telling a hybrid from a genome that doubled by itself, and from an assembly of two haplotypes."""

from enum import Enum

import numpy as np

from orthomend.subgenomes.constants import ALLELES, AS_OLD, CLEARLY_OLDER, DIVERGENT_ALLELES, FLOOR
from orthomend.subgenomes.copies import Copies


class Verdict(Enum):
    HYBRID = "hybrid"
    HAPLOTYPES = "haplotypes"
    DOUBLED = "doubled"  # on its own branch, or from parents whose relatives are all far away
    SHARED = "shared"  # doubled in an ancestor of several species


def verdict(copies: Copies, subgenomes: int) -> Verdict:
    """A genome that doubled on one branch has copies that are closer than any relative is."""
    sure = copies.agreement == 1
    first = copies.distance[copies.a[sure]][:, copies.is_single]
    second = copies.distance[copies.b[sure]][:, copies.is_single]
    # Two genes with no hit are at least as far apart as their distances to a third differ.
    least = np.nan_to_num(abs(first - second)).max(axis=1, initial=0)
    apart = np.where(np.isnan(copies.apart[sure]), least, copies.apart[sure])
    level = 1 - 1 / subgenomes  # the median of the pairs across the oldest split
    usual = np.quantile(apart, level) if len(apart) else np.inf
    if usual < ALLELES:
        return Verdict.HAPLOTYPES
    ratios = apart[:, None] / (np.minimum(first, second) + FLOOR / 10)
    known = (own[~np.isnan(own)] for own in ratios.T)
    age = max((np.quantile(own, level) for own in known if 4 * len(own) > len(apart)), default=0)
    is_shared = not copies.is_single.all()
    if age >= (CLEARLY_OLDER if is_shared else AS_OLD):
        return Verdict.HYBRID
    if usual < DIVERGENT_ALLELES:
        return Verdict.HAPLOTYPES
    return Verdict.SHARED if is_shared else Verdict.DOUBLED
