"""Close relatives that the clustering has parted.

A sequence joins the first representative that is good enough, so in a large family two close
relatives may join different ones, and those need not be partners. Their shared words still show it.
"""

import numpy as np

from orthomend.base.components import Components
from orthomend.search import words
from orthomend.search.core import Thinning
from orthomend.search.neighbours import ALL, CROWD, NEAREST, Neighbourhood
from orthomend.search.records import Blocks, Clusters, Proteins
from orthomend.search.sets import Sets, pair_keys

# The shares of a sequence's words that another has at about two thirds identity.
_LONG_WORDS = 0.04
_SHORT_WORDS = 0.1
_MOSTLY_TWINS = 0.25  # the share of the genes that are kept
_FOR_EACH_SPECIES = 4  # classes in a set of kin, if that is more than a crowd


def parted_kin(
    known: Neighbourhood,
    proteins: Proteins,
    clusters: Clusters,
    blocks: Blocks,
    thinning: Thinning | None = None,
) -> np.ndarray:
    """Return as two rows the pairs of close sequences that ``blocks`` may leave unaligned."""
    block = np.full(len(clusters.head), -1)
    block[blocks.members] = np.repeat(np.arange(len(blocks.centre)), np.diff(blocks.first))
    most = max(CROWD, _FOR_EACH_SPECIES * (known.present.items.max() + 1))
    a, b = _links(known, proteins, clusters, blocks)
    joined = Components(len(proteins))
    joined.join(a, b, int(most))
    kin = joined.labels()[clusters.head]
    parted = Sets(kin[blocks.members], block[blocks.members], len(kin)).sizes() > 1
    sequences = np.flatnonzero(parted[kin] & (block >= 0))
    place, other = Sets(kin[sequences], sequences, len(kin)).of_each(kin[sequences])
    pairs = np.stack([sequences[place], other])
    pairs = pairs[:, block[pairs[0]] < block[pairs[1]]]
    owner = np.repeat(np.arange(len(blocks.centre)), np.diff(blocks.first_partner))
    in_full = pair_keys(owner, blocks.partners["block"])[blocks.partners["kept"] == ALL]
    pairs = pairs[:, ~np.isin(pair_keys(*block[pairs]), in_full)]
    return pairs[:, thinning.kept(pairs, kin[pairs[0]])] if thinning else pairs


def _links(
    known: Neighbourhood, proteins: Proteins, clusters: Clusters, blocks: Blocks
) -> np.ndarray:
    """Return as two rows the heads that share many words, the most alike first.

    The long words were counted as the classes were made. Short proteins have too few of those, so
    in the large families, where many pairs are left out, the short words are counted too.
    """
    heads = clusters.heads()
    alike = heads[clusters.likeness[heads] >= _LONG_WORDS]
    large = (np.diff(known.first) > NEAREST) | blocks.crowded
    heads = heads[large[clusters.cluster[heads]]]
    # Where most genes are twins, the heads are a small part of the sequences.
    few = blocks.kept.sum() < _MOSTLY_TWINS * (proteins.of_gene >= 0).sum()
    residues = int(proteins.lengths()[clusters.heads()].sum()) if few else 0
    index = words.make_index(proteins, words.SHORT_WORD, 1, False, residues)
    words.add(index, heads)
    room = np.zeros(len(proteins) + 1, np.int32)
    other, share = words.candidates(index, heads, np.full(len(heads), np.inf), room)
    row, rank = np.nonzero(share >= _SHORT_WORDS)
    links = np.hstack([[alike, clusters.nearest[alike]], [heads[row], other[row, rank]]])
    strength = np.append(clusters.likeness[alike] / _LONG_WORDS, share[row, rank] / _SHORT_WORDS)
    return links[:, np.argsort(-strength, kind="stable")]
