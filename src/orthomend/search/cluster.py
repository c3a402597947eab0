"""The ``cluster`` step: distinct sequences, classes of near-identical ones, and clusters of those.

Both levels are greedy: a sequence joins an earlier one that shared words suggest and an alignment
confirms. A relative that is missed only makes one more representative to search.
"""

from collections.abc import Iterator

import numpy as np

from orthomend.base import messages
from orthomend.base.arrays import offsets
from orthomend.base.job import Job, Notes
from orthomend.model.genes import Genes
from orthomend.search import pairwise
from orthomend.search.composition import Bias
from orthomend.search.extent import extent
from orthomend.search.records import Clusters, Proteins
from orthomend.search.words import WordIndex
from orthomend.store.genes import Sequences, load_genes

_NEAR_IDENTICAL = 0.95  # of the shorter sequence's self score
_MOST_WORDS = 0.3  # Near-identical sequences share at least this part of their words.
_SIMILAR, _LEAST_SCORE = 0.2, 70  # of the geometric mean of the self scores; raw
_ANYHOW = 0.5  # of that mean: enough whatever the composition
_CLASS_LENGTH, _CLUSTER_LENGTH = 0.8, 0.7  # the shorter over the longer
_FAR_COMMONER = 3  # A piece of a sequence that this many times more genes have is a broken copy.
_CLEAN = bytes(c if c in pairwise.LETTERS else ord("X") for c in bytes(range(256)).upper())


def run(job: Job) -> Notes:
    catalogue = load_genes(job.output("genes"))
    proteins = distinct_proteins(catalogue, Sequences(job.output("genes")))
    head, nearest = _classes(proteins)
    leader, to_leader = _clusters(proteins, np.flatnonzero(head == np.arange(len(head))))
    representative, cluster = np.unique(leader[head], return_inverse=True)
    clusters = Clusters(head, cluster.astype(np.int32), nearest, to_leader, representative)
    proteins.save(job.folder)
    clusters.save(job.folder)
    counts = {"distinct_sequences": len(proteins), "representatives": len(representative)}
    return Notes(counts, facts={"extent": extent(catalogue.species, proteins, clusters)})


def distinct_proteins(catalogue: Genes, sequences: Sequences) -> Proteins:
    genes = np.flatnonzero((catalogue.isoform_of < 0) & (catalogue.lengths > 0))
    number: dict[bytes, int] = {}
    found = [number.setdefault(sequences[g].translate(_CLEAN), len(number)) for g in genes.tolist()]
    texts, copies = list(number), np.bincount(np.array(found, np.int64)).tolist()
    order = sorted(range(len(texts)), key=lambda n: (-copies[n], -len(texts[n]), texts[n]))
    of_gene = np.full(len(catalogue), -1, np.int32)
    of_gene[genes] = np.argsort(order)[found]
    texts = [texts[n] for n in order]
    diagonal = pairwise.substitutions().diagonal().tobytes()
    own = np.array([sum(text.translate(diagonal)) for text in texts], np.int32)
    residues = np.frombuffer(b"".join(texts), np.uint8).copy()
    return Proteins(of_gene, residues, offsets([len(text) for text in texts]), own)


def _announced(sequences: list[int], what: str) -> Iterator[int]:
    for done, sequence in enumerate(sequences):
        if done % 1000 == 0:
            messages.progress(f"{what}, {done:,} of {len(sequences):,}")
        yield sequence


def _classes(proteins: Proteins) -> tuple[np.ndarray, np.ndarray]:
    """Return each sequence's head, and for each head the nearest earlier one."""
    count, index = len(proteins), WordIndex(proteins, "1" * 12, stride=3, recent=False)
    head, nearest = np.arange(count, dtype=np.int32), np.full(count, -1, np.int32)
    own, length = proteins.own.tolist(), proteins.lengths().tolist()
    copies = np.bincount(proteins.of_gene[proteins.of_gene >= 0]).tolist()
    for new in _announced(list(range(count)), "finding near-identical proteins"):
        words = index.words(new)
        candidates = index.candidates(words, np.inf)
        nearest[new] = candidates[0][0] if candidates else -1
        for old, shared in candidates:
            piece = copies[old] >= _FAR_COMMONER * copies[new]
            fits = _CLASS_LENGTH * length[new] <= length[old] and (
                piece or _CLASS_LENGTH * length[old] <= length[new]
            )
            if fits and shared >= _MOST_WORDS * len(words):
                [score] = pairwise.scores(proteins[new], [proteins[old]])
                if score >= max(_NEAR_IDENTICAL * min(own[new], own[old]), _LEAST_SCORE):
                    head[new] = old
                    break
        if head[new] == new:
            index.add(new, words)
    return head, nearest


def _clusters(proteins: Proteins, heads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each head's representative and their score. The longest come first."""
    index = WordIndex(proteins, "11011010111", stride=1, recent=True)
    leader, to_leader = np.arange(len(proteins), dtype=np.int32), proteins.own.copy()
    own, length = proteins.own.tolist(), proteins.lengths()
    order = heads[np.argsort(-length[heads], kind="stable")]
    bias = np.zeros(len(proteins))
    for some in np.array_split(heads, len(heads) // 5000 + 1):
        bias[some] = Bias([proteins[head] for head in some.tolist()]).means()
    for new in _announced(order.tolist(), "choosing representatives"):
        words = index.words(new)
        for old, _ in index.candidates(words, length[new] / _CLUSTER_LENGTH):
            [(score, *ends)] = pairwise.scorer().ends(proteins[new], [proteins[old]])
            chance = min(ends) * (bias[new] + bias[old]) / 2  # The start is not worth finding.
            most = (own[new] * own[old]) ** 0.5
            if score >= max(min(_SIMILAR * most + chance, _ANYHOW * most), _LEAST_SCORE):
                leader[new], to_leader[new] = old, score
                break
        else:
            index.add(new, words)
    return leader, to_leader
