"""Close relatives that the clustering has parted.

A sequence joins the first representative that is good enough, so in a large family two close
relatives may join different ones, and those need not be partners. Their shared words still show it.
"""

import numpy as np

from orthomend.search.core import Thinning
from orthomend.search.neighbours import ALL, CROWD
from orthomend.search.records import Blocks, Clusters
from orthomend.search.sets import Sets, pair_keys

_LEAST_WORDS = 0.04  # of a sequence's long words, as at about two thirds identity
_FOR_EACH_SPECIES = 4  # classes in a set of kin, if that is more than a crowd


def parted_kin(
    clusters: Clusters, blocks: Blocks, species: int, thinning: Thinning | None = None
) -> np.ndarray:
    """Return as two rows the pairs of close sequences that ``blocks`` may leave unaligned."""
    block = np.full(len(clusters.head), -1)
    block[blocks.members] = np.repeat(np.arange(len(blocks.centre)), np.diff(blocks.first))
    kin = _kin(clusters, max(CROWD, _FOR_EACH_SPECIES * species))[clusters.head]
    parted = Sets(kin[blocks.members], block[blocks.members], len(kin)).sizes() > 1
    sequences = np.flatnonzero(parted[kin] & (block >= 0))
    place, other = Sets(kin[sequences], sequences, len(kin)).of_each(kin[sequences])
    pairs = np.stack([sequences[place], other])
    pairs = pairs[:, block[pairs[0]] < block[pairs[1]]]
    owner = np.repeat(np.arange(len(blocks.centre)), np.diff(blocks.first_partner))
    in_full = pair_keys(owner, blocks.partners["block"])[blocks.partners["kept"] == ALL]
    pairs = pairs[:, ~np.isin(pair_keys(*block[pairs]), in_full)]
    return pairs[:, thinning.kept(pairs, kin[pairs[0]])] if thinning else pairs


def _kin(clusters: Clusters, most: int) -> np.ndarray:
    """Return each head's set. Heads join their nearest, the most alike first, up to ``most``."""
    heads = np.flatnonzero((clusters.nearest >= 0) & (clusters.likeness >= _LEAST_WORDS))
    heads = heads[np.argsort(-clusters.likeness[heads], kind="stable")]
    kin = list(range(len(clusters.head)))
    members: dict[int, list[int]] = {}
    for pair in zip(heads.tolist(), clusters.nearest[heads].tolist(), strict=True):
        larger, smaller = sorted(
            (members.setdefault(kin[head], [head]) for head in pair), key=len, reverse=True
        )
        if len(larger) + len(smaller) <= most:
            del members[kin[smaller[0]]]
            for head in smaller:
                kin[head] = kin[larger[0]]
            larger += smaller
    return np.array(kin, np.int64)
