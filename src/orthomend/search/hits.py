"""The fast search's ``ingest`` step: align the chosen pairs of sequences, and hand on gene hits."""

from collections.abc import Iterator

import numpy as np

from orthomend.base.arrays import offsets
from orthomend.base.buckets import BucketWriter
from orthomend.base.files import link_or_copy
from orthomend.base.job import Job, Notes
from orthomend.model.genes import Genes
from orthomend.model.hits import bucket_of
from orthomend.model.survey import Survey
from orthomend.search import scoring
from orthomend.search.core import Thinning
from orthomend.search.fences import Fences
from orthomend.search.pairs import Pairs, pairs_to_align
from orthomend.search.pairwise import Aligner, as_hits
from orthomend.search.records import FURTHER_HITS, Blocks, Clusters, Proteins
from orthomend.search.sets import Sets
from orthomend.store.genes import load_genes, load_stand_ins
from orthomend.store.sampling import hand_on, load_core, load_strains

_EVALUE = 1e-3  # in the subject's proteome, as in the exhaustive search
_LEAST_SCORE = 40  # raw; nothing weaker has that E-value
_BATCH = 50_000  # pairs of genes


def run(job: Job) -> Notes:
    catalogue = load_genes(job.output("genes"))
    chosen = job.output("choose")
    proteins = Proteins.load(job.output("cluster"))
    blocks = Blocks.load(chosen)
    survey = Survey.blank(catalogue)
    genes = _Genes(catalogue, proteins, blocks.kept)
    clusters = Clusters.load(job.output("cluster"))
    strains = load_strains(chosen)
    fences = Fences(strains.set_of, blocks.kept, proteins, clusters) if strains else None
    core = load_core(chosen)
    thinning = Thinning(core, genes.species, clusters) if core else None
    rows = 0
    with BucketWriter(job.folder / "hits.bin") as writer:
        for aligned in _aligned(job, proteins, blocks, genes, fences, thinning):
            hits = genes.hits(aligned)
            hits = fences.hits(hits) if fences else hits
            survey.note(hits, {}, catalogue)
            species = catalogue.species[hits["query"]], catalogue.species[hits["subject"]]
            writer.append(hits, bucket_of(*species, job.settings.shards))
            rows += len(hits)
    survey.lacking[:] = False
    if job.shard == 0:
        hand_on(chosen, job.folder)
        if (chosen / "stand_in.npy").exists():
            link_or_copy(chosen / "stand_in.npy", job.folder / "stand_in.npy")
        _note_twins(survey, load_stand_ins(chosen, len(catalogue)), catalogue.species, proteins)
    if core:
        survey.searched[:] &= core.compared()
    survey.save(job.folder)
    return Notes({"hit_rows": rows})


def _aligned(
    job: Job,
    proteins: Proteins,
    blocks: Blocks,
    genes: "_Genes",
    fences: Fences | None,
    thinning: Thinning | None,
) -> Iterator[np.ndarray]:
    """Yield this job's alignments, as HIT records between sequences."""
    if job.shard == 0:
        yield np.load(job.output("choose") / FURTHER_HITS)
    aligner = Aligner(proteins)
    pairs = pairs_to_align(blocks, genes.species, aligner, job.shard, job.settings.shards, thinning)
    for a, b in _batches(map(fences.pairs, pairs) if fences else pairs, genes.copies):
        found = aligner.align(a, b, _LEAST_SCORE)
        yield as_hits(a, b, found)[found["score"] >= _LEAST_SCORE]


def _batches(parts: Iterator[Pairs], copies: np.ndarray) -> Iterator[np.ndarray]:
    """Yield the pairs as two rows, about ``_BATCH`` pairs of genes at a time."""
    batch = []
    size = 0
    for a, b in parts:
        batch.append((a, b))
        size += int(copies[a] @ copies[b])
        if size >= _BATCH:
            yield np.concatenate(batch, axis=1)
            batch = []
            size = 0
    if batch:
        yield np.concatenate(batch, axis=1)


class _Genes:
    """The kept genes of each sequence."""

    def __init__(self, catalogue: Genes, proteins: Proteins, kept: np.ndarray) -> None:
        genes = np.flatnonzero(kept)
        self._genes = genes[np.argsort(proteins.of_gene[genes], kind="stable")]
        self.copies = np.bincount(proteins.of_gene[genes], minlength=len(proteins))
        self.species = Sets(proteins.of_gene[genes], catalogue.species[genes], len(proteins))
        self._first = offsets(self.copies)
        self._catalogue = catalogue
        self._proteome = np.bincount(catalogue.species, catalogue.lengths * (proteins.of_gene >= 0))

    def hits(self, aligned: np.ndarray) -> np.ndarray:
        """Return the significant hits, both ways, between all genes of the aligned sequences."""
        back = aligned[aligned["query"] != aligned["subject"]]
        for column in ("", "_span", "_start"):
            a, b = f"query{column}", f"subject{column}"
            back[a], back[b] = back[b].copy(), back[a].copy()
        aligned = np.concatenate([aligned, back])
        width = self.copies[aligned["subject"]]
        count = self.copies[aligned["query"]] * width
        row = np.repeat(np.arange(len(aligned)), count)
        hits = aligned.take(row)
        ranks = np.divmod(np.arange(len(row)) - offsets(count)[row], width[row])
        for end, rank in zip(("query", "subject"), ranks, strict=True):
            hits[end] = self._genes[self._first[hits[end]] + rank]
        space = self._proteome[self._catalogue.species[hits["subject"]]]
        space *= self._catalogue.lengths[hits["query"]]
        own = space * np.exp2(-hits["bits"].astype(np.float64))
        hits["evalue"] = np.minimum(hits["evalue"], own)
        return hits[hits["evalue"] <= _EVALUE]


def _note_twins(
    survey: Survey, stand_in: np.ndarray, species: np.ndarray, proteins: Proteins
) -> None:
    """Note what the hits between a stand-in and its twins would have shown."""
    twins = np.flatnonzero(stand_in >= 0)
    survey.has_hit[twins] = survey.has_hit[stand_in[twins]] = True
    foreign = np.zeros(len(species), np.bool_)
    foreign[stand_in[twins[species[twins] != species[stand_in[twins]]]]] = True
    foreign[twins] = foreign[stand_in[twins]]
    own = scoring.bits(proteins.own[proteins.of_gene[foreign]])
    survey.foreign_bits[foreign] = np.maximum(survey.foreign_bits[foreign], own)
    survey.searched[:] |= foreign.any()
