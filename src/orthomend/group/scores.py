"""The ``score`` step: one row for each pair of genes that hit each other, in either direction.

A bucket holds all hits between its species pairs, so it can be finished by itself. Every value
is a maximum, which makes the order of rows irrelevant.
"""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa

from orthomend.base.balance import balance
from orthomend.base.buckets import BucketReader
from orthomend.base.job import Job, Notes
from orthomend.base.settings import Settings
from orthomend.gene_models.mending import Mending
from orthomend.gene_models.verdict import verdict
from orthomend.model.gene_models import GeneModels
from orthomend.model.genes import Genes
from orthomend.model.hits import HIT
from orthomend.model.survey import Survey
from orthomend.store.genes import load_genes, load_stand_ins

Columns = dict[str, np.ndarray]

# The layout is part of the results format: `explain` reads these files from evidence/.
SCHEMA = pa.schema(
    {
        "a": pa.int32(),  # a < b
        "b": pa.int32(),
        "bits_ab": pa.float32(),  # the best HSP with a as the query, or 0
        "bits_ba": pa.float32(),
        "share_a": pa.float32(),  # the pair's score over a's best in b's species
        "share_b": pa.float32(),
        "cover_a": pa.uint8(),  # percent of a in the best HSP; 100 where that is unknown
        "cover_b": pa.uint8(),
        "flags": pa.uint8(),
        "start_a": pa.uint8(),  # percent of a before the best HSP; 0 where that is unknown
        "start_b": pa.uint8(),
    }
)
SIGNIFICANT, BEST_HIT = 1, 2


def run(job: Job) -> Notes:
    catalogue = load_genes(job.output("genes"))
    return write_scores(job, catalogue, verdict(job, catalogue))


def write_scores(
    job: Job, catalogue: Genes, models: GeneModels, finished: Iterable[Columns] = ()
) -> Notes:
    """``finished`` are batches of pairs from an earlier study, of other pairs of species."""
    survey = Survey.gather(job.outputs("ingest"))
    reader = BucketReader((folder / "hits.bin" for folder in job.outputs("ingest")), HIT)
    sizes = reader.sizes().tolist()
    mending = Mending(
        models, catalogue, survey, load_stand_ins(job.output("ingest"), len(catalogue))
    )
    scorer, notes = Scorer(mending.genes, survey, job.settings), Notes()
    with (job.folder / "scores.arrow").open("wb") as file, pa.ipc.new_file(file, SCHEMA) as out:
        shards = balance(sizes, job.settings.shards)
        buckets = [n for n, shard in enumerate(shards) if shard == job.shard and sizes[n]]
        scored = (scorer.pairs(mending.hits(reader.read(bucket))) for bucket in buckets)
        for pairs in chain(finished, scored):
            out.write_batch(pa.record_batch([pairs[name] for name in SCHEMA.names], SCHEMA))
    np.save(job.folder / "foreign_bits.npy", mending.foreign_bits)
    if job.shard == 0:
        models.save(job.folder, "models.")
    notes.counts["hits_below_a_best"] = scorer.lesser_hits
    return notes


def read_scores(files: Iterable[Path]) -> Iterator[Columns]:
    """Yield the pairs, a bucket at a time."""
    for path in files:
        with path.open("rb") as file:
            reader = pa.ipc.open_file(file, options=pa.ipc.IpcReadOptions(use_threads=False))
            for batch in map(reader.get_batch, range(reader.num_record_batches)):
                yield {name: batch[name].to_numpy() for name in SCHEMA.names}


def mean_bits(pairs: Columns) -> np.ndarray:
    """Average the two directions, or take the one that there is."""
    forth, back = pairs["bits_ab"], pairs["bits_ba"]
    return (forth + back) / np.where((forth > 0) & (back > 0), np.float32(2), np.float32(1))


class Scorer:
    """Turns a bucket of hits into pairs."""

    def __init__(self, catalogue: Genes, survey: Survey, settings: Settings) -> None:
        self._species, self._searched, self._settings = catalogue.species, survey.searched, settings
        self._lengths = np.where(catalogue.lengths > 0, catalogue.lengths, survey.lengths)
        self._sizes = np.bincount(catalogue.species)
        self._rank = (
            np.arange(len(catalogue)) - (np.cumsum(self._sizes) - self._sizes)[self._species]
        )
        self.lesser_hits = 0  # None means that the tables hold best hits only.

    def pairs(self, hits: np.ndarray) -> Columns:
        query, subject = hits["query"], hits["subject"]
        key = np.minimum(query, subject).astype(np.int64) << 32 | np.maximum(query, subject)
        useful = np.flatnonzero((query != subject) & (hits["bits"] > 0))
        order = useful[np.argsort(key[useful])]
        hits, key = hits.take(order), key[order]
        fresh = np.diff(key, prepend=-1) != 0
        pair, forward = np.cumsum(fresh) - 1, hits["query"] < hits["subject"]
        a, b, bits = key[fresh] >> 32, key[fresh] & 0xFFFFFFFF, hits["bits"].copy()

        def most(values: np.ndarray) -> np.ndarray:
            return _maxima(pair, values, len(a))

        pairs = {"a": a.astype(np.int32), "b": b.astype(np.int32)}
        pairs |= {"bits_ab": most(bits * forward), "bits_ba": most(bits * ~forward)}
        slots = self._slots(a, b)
        score = mean_bits(pairs)
        pairs["share_a"], pairs["share_b"] = (score / best for best in _bests(slots, score, score))
        best = bits == np.maximum(pairs["bits_ab"], pairs["bits_ba"])[pair]
        for end, genes, as_query in (("a", a, forward), ("b", b, ~forward)):
            span, start = (
                most(np.where(as_query, hits[f"query_{name}"], hits[f"subject_{name}"]) * best)
                for name in ("span", "start")
            )
            length = np.maximum(self._lengths[genes], 1)
            cover = np.where(span > 0, np.minimum(100.0 * span / length, 100), 100).astype(np.uint8)
            before = np.minimum(100.0 * np.maximum(start - 1, 0) / length, 100 - cover)
            pairs[f"cover_{end}"], pairs[f"start_{end}"] = cover, before.astype(np.uint8)
        directed = pairs["bits_ab"], pairs["bits_ba"]
        for own, top in zip(directed, _bests(slots, *directed), strict=True):
            self.lesser_hits += int(((own > 0) & (own < top)).sum())
        significant = ~(hits["evalue"] > self._settings.max_evalue)
        pairs["flags"] = most(significant.astype(np.uint8)) * SIGNIFICANT
        if self._settings.estimator == "best-hit":
            bits *= significant & self._passes_filters(hits)
            edges = self._best_hits(a, b, slots, most(bits * forward), most(bits * ~forward))
            pairs["flags"][edges] |= BEST_HIT
        return pairs

    def _slots(self, a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Number each (gene, other species) of the bucket, for a and for b."""
        count = len(self._sizes)
        there = self._species[a].astype(np.int64) * count + self._species[b]
        back = self._species[b].astype(np.int64) * count + self._species[a]
        room = np.zeros(count * count, np.int64)
        room[there], room[back] = self._sizes[self._species[a]], self._sizes[self._species[b]]
        start = np.cumsum(room) - room
        return start[there] + self._rank[a], start[back] + self._rank[b]

    def _passes_filters(self, hits: np.ndarray) -> np.ndarray:
        """Identity and coverage, with Proteinortho's margin of half a residue."""
        longer = np.maximum(self._lengths[hits["query"]], self._lengths[hits["subject"]])
        short = hits["length"] < longer * self._settings.min_coverage + 0.5
        weak = hits["identity"] < np.float32(self._settings.min_identity)
        return ~weak & ~(short & (hits["length"] > 0))

    def _best_hits(
        self,
        a: np.ndarray,
        b: np.ndarray,
        slots: tuple[np.ndarray, np.ndarray],
        forth: np.ndarray,
        back: np.ndarray,
    ) -> np.ndarray:
        """Mark the pairs that are near the best reciprocal hit at both ends."""
        first, second = self._species[a], self._species[b]
        forth, back = (
            np.where(self._searched[first, second], forth, back),
            np.where(self._searched[second, first], back, forth),
        )
        mutual = (forth > 0) & (back > 0) & (first != second)
        # Rounding restores the decimals as written, on which a tie at the threshold depends.
        forth, back = (np.round(bits.astype(np.float64), 3) * mutual for bits in (forth, back))
        best_a, best_b = _bests(slots, forth, back)
        fraction = self._settings.best_hit_fraction
        return mutual & (forth >= best_a * fraction) & (back >= best_b * fraction)


def _maxima(index: np.ndarray, values: np.ndarray, size: int) -> np.ndarray:
    result = np.zeros(size, values.dtype)
    np.maximum.at(result, index, values)
    return result


def _bests(
    slots: tuple[np.ndarray, np.ndarray], of_a: np.ndarray, of_b: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return, for each end of each pair, that gene's best score in the other's species."""
    index = np.concatenate(slots)
    best = _maxima(index, np.concatenate([of_a, of_b]), index.max(initial=0) + 1)
    return best[slots[0]], best[slots[1]]
