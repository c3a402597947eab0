"""The ``anchor`` step: each new gene's close relatives among the old ones, by shared words.

It leaves their HIT records in hits.npy, and in ``Search`` what is left for the aligner.
"""

import numpy as np

from orthomend.base.arrays import distinct, offsets
from orthomend.base.job import Job, Notes
from orthomend.grow import constants
from orthomend.grow.aligning import aligned, codes_of
from orthomend.grow.earlier import Earlier
from orthomend.grow.records import Search
from orthomend.grow.representatives import representatives
from orthomend.search import words
from orthomend.search.records import Proteins
from orthomend.store.genes import Sequences

_STRIDE = 2  # One word in so many is used.
_RESIDUES = 100_000_000  # of old genes in one index
_NEAR_MOST = 0.5  # A candidate is aligned if it has this share of the words that the best one has.
_LEAST_BITS = 45


def run(job: Job) -> Notes:
    earlier = Earlier(job)
    sequences = Sequences(job.output("genes"))
    new = np.flatnonzero(earlier.is_new & earlier.searched)
    old = representatives(earlier, np.full(len(earlier.genes), constants.ALIKE_FOR_WORDS))
    hits = aligned(sequences, _by_words(sequences, new, old, earlier.genes.lengths), job.threads)
    hits = hits[hits["bits"] >= _LEAST_BITS]
    np.save(job.folder / "hits.npy", hits)
    settled = hits[_settles(hits, earlier)]
    queries = np.setdiff1d(new, settled["query"])
    is_found = np.isin(earlier.group, earlier.group[settled["subject"]])
    alike = np.where(is_found, constants.ALIKE_IF_FOUND, constants.ALIKE_FOR_ALIGNER)
    targets = np.union1d(representatives(earlier, alike), queries)
    Search(queries, targets).save(job.folder)
    return Notes({"genes_placed_by_words": len(new) - len(queries)})


def _by_words(
    sequences: Sequences, new: np.ndarray, old: np.ndarray, lengths: np.ndarray
) -> np.ndarray:
    """Return two rows: new genes, and the old ones with which they share the most words."""
    codes = codes_of(sequences, new)
    count = int(lengths[old].sum()) // _RESIDUES + 1
    others, shares = [], []
    for part in (old[number::count] for number in range(count)):
        texts = codes + codes_of(sequences, part)
        start = offsets([len(text) for text in texts])
        residues = np.frombuffer(b"".join(texts), np.uint8).copy()
        unscored = Proteins(part, residues, residues[:0], start, start[1:])
        index = words.make_index(unscored, words.SHORT_WORD, _STRIDE, True)
        words.add(index, len(new) + np.arange(len(part)))
        room = np.zeros(len(texts) + 1, np.int32)
        found, share = words.candidates(index, np.arange(len(new)), np.full(len(new), np.inf), room)
        others.append(np.concatenate([new, part])[found])
        shares.append(share)
    other, share = np.hstack(others), np.hstack(shares)
    chosen = (share > 0) & (share >= _NEAR_MOST * share.max(axis=1, keepdims=True))
    return np.stack([new[chosen.nonzero()[0]], other[chosen]])


def _settles(hits: np.ndarray, earlier: Earlier) -> np.ndarray:
    """Mark the hits whose old gene has the relatives that a search for the new one would find."""
    gene, other = hits["query"], hits["subject"]
    present = distinct(earlier.group.astype(np.int64) << 32 | earlier.genes.species)
    spread = np.bincount(present >> 32) / len(earlier.old_species)
    widespread = spread[earlier.group[other]] >= constants.WIDESPREAD
    least = np.where(widespread, constants.RELATED, constants.CLOSE)
    lengths = earlier.genes.lengths
    covered = (
        np.where(widespread, lengths[other], hits["query_span"])
        >= constants.COVERED * lengths[gene]
    )
    return covered & (earlier.distance(gene, other, hits["bits"]) <= -np.log(least))
