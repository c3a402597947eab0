"""Sorting near-identical sequences into lineages, where strains have several genes of them.

A class ends at a fixed likeness to its head, so it may hold several copies that the strains share,
or half of one copy's alleles. Here the closest sequences are joined first, as alleles of one gene.
But no genome has two alleles of a gene, so two parts that occur together stay apart.
"""

from typing import NamedTuple

import numpy as np

from orthomend.base.arrays import distinct, members
from orthomend.base.components import Components
from orthomend.base.kernels import kernel, kernel_in_place
from orthomend.search.records import Clusters, Proteins
from orthomend.search.sets import Sets

_CLOSE_CLASSES = 0.3  # They share so many of their long words, and are sorted together.
_WORD = 4  # residues
_NEIGHBOURS = 12  # the closest commoner sequences with which one may be joined
_ALLELES = 0.05  # the share of their residues in which alleles of two classes may differ
_ALLELE_LENGTH = 0.8  # the shorter of such alleles over the longer
_TOGETHER = 0.25  # Two parts are copies if this share of the rarer one's genomes have both.
_IN_PIECES = 1.25  # times a gene's length: the most that its pieces add up to
_MOBILE = 2.5  # times a gene's length. A genome with more of one part has it as a transposon.


class Lineages(NamedTuple):
    head: np.ndarray  # for each sequence: the first of its lineage, or else of its class
    links: np.ndarray  # two rows of close sequences, which connect the lineages sorted together


def lineages(
    of_strain: np.ndarray, proteins: Proteins, clusters: Clusters, species: np.ndarray
) -> Lineages:
    """Sort the classes of the strains' genes anew, wherever two strains have several close ones."""
    genes = np.flatnonzero(of_strain)
    family = _close_classes(clusters, clusters.head[proteins.of_gene[genes]])
    slots = family[proteins.of_gene[genes]] << 32 | species[genes]
    slots, copies = np.unique(slots, return_counts=True)
    shared = np.flatnonzero(np.bincount(slots[copies > 1] >> 32) > 1)
    family[~np.isin(family, shared)] = -1
    genes = genes[family[proteins.of_gene[genes]] >= 0]
    holders = Sets(proteins.of_gene[genes], genes, len(proteins))
    head = clusters.head.copy()
    links = [np.empty((2, 0), np.int64)]
    for _, sequences in members(family):
        place, gene = holders.of_each(sequences)
        own = np.searchsorted(sequences, head[sequences])
        first, parted = _sorted(proteins, sequences, own, place, species[gene])
        head[sequences] = sequences[first]
        links.append(sequences[parted])
    return Lineages(head, np.hstack(links))


def _sorted(
    proteins: Proteins, sequences: np.ndarray, head: np.ndarray, row: np.ndarray, genome: np.ndarray
) -> Lineages:
    """Sort some ascending sequences, which the other arrays and the result name by their rows.

    ``head`` has each one's class. ``row`` and ``genome`` have an entry for each of their genes.
    """
    lengths = proteins.start[sequences + 1] - proteins.start[sequences]
    a, b, distance = _neighbours(*_word_bits(proteins, sequences), head)
    order = np.lexsort((a, b, distance))
    pairs = np.stack([a, b])[:, order]
    shorter, longer = np.sort(lengths[pairs], axis=0)
    alike = (distance[order] <= _ALLELES) & (shorter >= _ALLELE_LENGTH * longer)
    alike |= head[pairs[0]] == head[pairs[1]]
    residues = np.zeros((len(sequences), genome.max() + 1), np.int32)
    np.add.at(residues, (row, genome), lengths[row])
    first = _joined(pairs[0][alike], pairs[1][alike], residues, lengths)
    needed = Components(len(sequences)).join(first[pairs[0]], first[pairs[1]])[0] >= 0
    return Lineages(first, pairs[:, needed])


def _close_classes(clusters: Clusters, heads: np.ndarray) -> np.ndarray:
    """Return for each sequence a number that close classes among ``heads`` share, or else -1."""
    chosen = np.zeros(len(clusters.head), np.bool_)
    chosen[heads] = True
    a = np.flatnonzero(chosen & (clusters.likeness >= _CLOSE_CLASSES) & (clusters.nearest >= 0))
    b = clusters.nearest[a]
    joined = Components(len(chosen))
    joined.join(a[chosen[b]], b[chosen[b]])
    return np.where(chosen, joined.labels(), -1)[clusters.head]


def _word_bits(proteins: Proteins, sequences: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each sequence's number of words, and a row of bits for those that others have too."""
    found = []
    for sequence in sequences.tolist():
        windows = np.lib.stride_tricks.sliding_window_view(proteins[sequence], _WORD)
        found.append(distinct(windows @ 32 ** np.arange(_WORD)))
    counts = np.array([len(words) for words in found])
    _, word, holders = np.unique(np.concatenate(found), return_inverse=True, return_counts=True)
    shared = holders[word] > 1
    row = np.repeat(np.arange(len(found)), counts)[shared]
    column, bit = np.divmod(np.cumsum(holders > 1)[word[shared]], 64)
    bits = np.zeros((len(found), column.max(initial=0) + 1), np.uint64)
    np.bitwise_or.at(bits, (row, column), np.uint64(1) << bit.astype(np.uint64))
    return counts, bits


@kernel
def _neighbours(
    words: np.ndarray, bits: np.ndarray, head: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Pair each row with its closest earlier ones and its ``head``, and give their distances.

    A distance is about the changes for each residue of the shorter. One change is added for the
    doubt, since a short piece may fit several copies and must not join them. Unequal lengths add
    a few more. Ties go to the earlier row. O(rows² · words).
    """
    room = len(words) * (_NEIGHBOURS + 1)
    a = np.empty(room, np.int64)
    b = np.empty(room, np.int64)
    found = np.empty(room)
    count = 0
    for row in range(1, len(words)):
        distance = np.empty(row)
        for other in range(row):
            fewer = min(words[row], words[other])
            changes = (fewer - _common(bits[row], bits[other])) / _WORD
            changes += (abs(words[row] - words[other]) / _WORD) ** 0.5 / 2
            distance[other] = (changes + 1) / fewer
        for rank, other in enumerate(np.argsort(distance, kind="mergesort")):
            if rank < _NEIGHBOURS or other == head[row]:
                a[count] = row
                b[count] = other
                found[count] = distance[other]
                count += 1
    return a[:count], b[:count], found[:count]


@kernel_in_place
def _common(one: np.ndarray, other: np.ndarray) -> int:
    """Count the bits that are set in both. The compiler makes one instruction of the inner loop."""
    count = 0
    for column in range(len(one)):
        both = one[column] & other[column]
        while both:
            both &= both - np.uint64(1)
            count += 1
    return count


@kernel
def _joined(a: np.ndarray, b: np.ndarray, residues: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Join the pairs of rows in their order, but no two copies, and return each row's first.

    ``residues`` has what each genome has of each row, and is used up. A copy that one genome alone
    has is joined in a second pass, when it can no longer mislead. O(pairs · genomes + rows²).
    """
    first = np.arange(len(residues))
    for least in (1, 2):
        for pair in range(len(a)):
            x = min(first[a[pair]], first[b[pair]])
            y = max(first[a[pair]], first[b[pair]])
            length = max(lengths[x], lengths[y])
            if x != y and not _are_copies(residues[x], residues[y], length, least):
                residues[x] += residues[y]
                first[first == y] = x
    return first


@kernel_in_place
def _are_copies(one: np.ndarray, other: np.ndarray, length: int, least: int) -> bool:
    """Say whether enough genomes, and at ``least`` so many, have a gene of each of two parts."""
    here = there = both = 0
    for genome in range(len(one)):
        ours = one[genome]
        theirs = other[genome]
        here += ours > 0
        there += theirs > 0
        two = min(ours, theirs) > 0 and ours + theirs > _IN_PIECES * length
        both += two and max(ours, theirs) <= _MOBILE * length
    return both >= max(least, _TOGETHER * min(here, there))
