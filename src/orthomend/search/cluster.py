"""The ``cluster`` step: distinct sequences, classes of near-identical ones, and clusters of those.

Both levels are greedy: a sequence joins an earlier one that shared words suggest and an alignment
confirms. A relative that is missed only makes one more representative to search.
"""

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.model.genes import Genes
from orthomend.search import scoring
from orthomend.search.composition import make_proteins
from orthomend.search.extent import extent
from orthomend.search.greedy import Level, join_greedily
from orthomend.search.pairwise import Aligner
from orthomend.search.profiles import consensus_of, stack_of
from orthomend.search.records import CONSENSUS, Clusters, Proteins
from orthomend.search.sets import Sets
from orthomend.search.threads import in_threads
from orthomend.search.words import SHORT_WORD
from orthomend.store.genes import Sequences, load_genes

_NEAR_IDENTICAL = 0.95  # of the shorter sequence's self score
_MOST_WORDS = 0.3  # Near-identical sequences share at least this part of their words.
_SOME_WORDS = 0.005  # Long proteins share fewer than this by chance.
_SIMILAR = 0.2  # of the geometric mean of the self scores
_LEAST_SCORE = 70  # raw
_CLASS_LENGTH = 0.8  # the shorter over the longer
_CLUSTER_LENGTH = 0.7
_FEWEST_FOR_CONSENSUS = 3  # classes
_FAR_COMMONER = 3  # A piece of a sequence that this many times more genes have is a broken copy.


def run(job: Job) -> Notes:
    catalogue = load_genes(job.output("genes"))
    proteins = distinct_proteins(catalogue, Sequences(job.output("genes")))
    everyone = np.arange(len(proteins))
    head, _, nearest, likeness = join_greedily(proteins, everyone, _classes(proteins), job.threads)
    heads = everyone[head == everyone]
    longest_first = heads[np.argsort(-proteins.lengths()[heads], kind="stable")]
    leader, to_leader, *_ = join_greedily(proteins, longest_first, _clusters(proteins), job.threads)
    representative, cluster = np.unique(leader[head], return_inverse=True)
    nearest[head != everyone] = -1
    clusters = Clusters(
        head, cluster.astype(np.int32), nearest, likeness, to_leader, representative
    )
    proteins.save(job.folder)
    clusters.save(job.folder)
    (job.folder / CONSENSUS).mkdir()
    _consensus(proteins, clusters, job.threads).save(job.folder / CONSENSUS)
    counts = {"distinct_sequences": len(proteins), "representatives": len(representative)}
    return Notes(counts, facts={"extent": extent(catalogue.species, proteins, clusters)})


def distinct_proteins(catalogue: Genes, sequences: Sequences) -> Proteins:
    genes = np.flatnonzero((catalogue.isoform_of < 0) & (catalogue.lengths > 0))
    number: dict[bytes, int] = {}
    found = [number.setdefault(scoring.encoded(sequences[g]), len(number)) for g in genes.tolist()]
    del sequences  # Its map holds the whole file.
    texts = list(number)
    copies = np.bincount(np.array(found, np.int64)).tolist()
    order = sorted(range(len(texts)), key=lambda n: (-copies[n], -len(texts[n]), texts[n]))
    of_gene = np.full(len(catalogue), -1, np.int32)
    of_gene[genes] = np.argsort(order)[found]
    return make_proteins([texts[n] for n in order], of_gene)


def _consensus(proteins: Proteins, clusters: Clusters, threads: int) -> Proteins:
    """Return the sequence that stands for each cluster in the search.

    A consensus is nearer to the members' ancestor than any of them, and so to their relatives.
    """
    texts = [proteins[sequence].tobytes() for sequence in clusters.representative.tolist()]
    heads = clusters.heads()
    members = Sets(clusters.cluster[heads], heads, len(texts))
    large = np.flatnonzero(members.sizes() >= _FEWEST_FOR_CONSENSUS).tolist()

    def make(aligner: Aligner, cluster: int) -> bytes:
        rows = stack_of(aligner, clusters.representative[cluster], members[cluster])
        return consensus_of(rows).tobytes()

    made = in_threads("making consensus sequences", make, large, lambda: Aligner(proteins), threads)
    for cluster, text in zip(large, made, strict=True):
        texts[cluster] = text
    return make_proteins(texts, np.empty(0, np.int32))


def _classes(proteins: Proteins) -> Level:
    length = proteins.lengths()
    copies = np.bincount(proteins.of_gene[proteins.of_gene >= 0])

    def needed(new: np.ndarray, old: np.ndarray, words: np.ndarray) -> np.ndarray:
        piece = copies[old] >= _FAR_COMMONER * copies[new]
        fits = _CLASS_LENGTH * length[new] <= length[old]
        fits &= piece | (_CLASS_LENGTH * length[old] <= length[new])
        score = _NEAR_IDENTICAL * np.minimum(proteins.own[new], proteins.own[old])
        return np.where(fits & (words >= _MOST_WORDS), np.maximum(score, _LEAST_SCORE), np.inf)

    return Level("finding near-identical proteins", "1" * 12, 3, False, np.inf, needed)


def _clusters(proteins: Proteins) -> Level:
    own = proteins.own.astype(np.float64)

    def needed(new: np.ndarray, old: np.ndarray, words: np.ndarray) -> np.ndarray:
        score = np.maximum(_SIMILAR * np.sqrt(own[new] * own[old]), _LEAST_SCORE)
        return np.where(words >= _SOME_WORDS, score, np.inf)

    return Level("choosing representatives", SHORT_WORD, 1, True, 1 / _CLUSTER_LENGTH, needed)
