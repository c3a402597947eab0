"""The fast search's ``ingest`` step: align the chosen pairs of sequences, and hand on gene hits.

Each sequence is aligned with the later ones of its block and with those of its block's partners.
A job takes a run of the sequences, which holds an equal share of the work.
"""

from collections.abc import Iterator

import numpy as np

from orthomend.base import messages
from orthomend.base.arrays import offsets
from orthomend.base.buckets import BucketWriter
from orthomend.base.files import link_or_copy
from orthomend.base.job import Job, Notes
from orthomend.model.genes import Genes
from orthomend.model.hits import HIT, bucket_of
from orthomend.model.survey import Survey
from orthomend.search import scoring
from orthomend.search.pairwise import Aligner
from orthomend.search.records import Blocks, Proteins
from orthomend.store.genes import load_genes, load_stand_ins

_EVALUE = 1e-3  # in the subject's proteome, as in the exhaustive search
_LEAST_SCORE = 40  # raw; nothing weaker has that E-value
_BATCH = 200_000  # pairs of genes
_OVERHEAD = 100  # what an alignment costs beyond its cells, as residues of each sequence


def run(job: Job) -> Notes:
    catalogue, chosen = load_genes(job.output("genes")), job.output("choose")
    proteins, blocks = Proteins.load(job.output("cluster")), Blocks.load(chosen)
    survey, genes = Survey.blank(catalogue), _Genes(catalogue, proteins, blocks.kept)
    rows = 0
    with BucketWriter(job.folder / "hits.bin") as writer:
        for aligned in _batches(_aligned(job, proteins, blocks), genes.copies):
            hits = genes.hits(aligned)
            survey.note(hits, {}, catalogue)
            species = catalogue.species[hits["query"]], catalogue.species[hits["subject"]]
            writer.append(hits, bucket_of(*species, job.settings.shards))
            rows += len(hits)
    survey.lacking[:] = False
    if job.shard == 0 and (chosen / "species_distances.npy").exists():
        for name in ("species_distances.npy", "stand_in.npy"):
            link_or_copy(chosen / name, job.folder / name)
        _note_twins(survey, load_stand_ins(chosen, len(catalogue)), catalogue.species, proteins)
    survey.save(job.folder)
    return Notes({"hit_rows": rows})


def _aligned(job: Job, proteins: Proteins, blocks: Blocks) -> Iterator[np.ndarray]:
    """Yield this job's alignments, as HIT records between sequences. Each also hits itself."""
    first = blocks.first
    block_of = np.repeat(np.arange(len(first) - 1), np.diff(first))
    work = _work(proteins.lengths()[blocks.members] + _OVERHEAD, block_of, blocks)
    shard = (work[:-1] * job.settings.shards / max(work[-1], 1)).astype(np.int64)
    places = np.flatnonzero(shard == job.shard).tolist()
    aligner = Aligner(proteins)
    block = -1
    for place in places:
        if block_of[place] != block:
            block = block_of[place]
            partners = blocks.partners[slice(*blocks.first_partner[block : block + 2])]
            targets = np.concatenate(
                [blocks.members[first[b] : first[b + 1]] for b in (block, *partners)]
            )
        later = targets[place - first[block] :]
        query = np.full_like(later, later[0])
        yield _as_hits(query, later, aligner.align(query, later, _LEAST_SCORE))
        done = (work[place] - work[places[0]]) / (work[places[-1] + 1] - work[places[0]])
        messages.progress(f"job {job.shard + 1} is at {done:.0%}")


def _as_hits(a: np.ndarray, b: np.ndarray, found: np.ndarray) -> np.ndarray:
    hits = np.empty(len(found), HIT)
    hits["query"] = a
    hits["subject"] = b
    hits["bits"] = scoring.bits(found["score"])
    hits["length"] = found["length"]
    hits["identity"] = 100 * found["identical"] / np.maximum(found["length"], 1)
    for end, side in (("query", "a"), ("subject", "b")):
        hits[f"{end}_start"] = found[f"{side}_start"] + 1
        hits[f"{end}_span"] = found[f"{side}_end"] - found[f"{side}_start"]
    return hits[found["score"] >= _LEAST_SCORE]


def _work(weight: np.ndarray, block_of: np.ndarray, blocks: Blocks) -> np.ndarray:
    """Return the work that comes before each member, and all of it."""
    before = offsets(weight)
    in_partners = offsets(np.diff(before[blocks.first])[blocks.partners])[blocks.first_partner]
    targets = before[blocks.first[1:]][block_of] - before[:-1] + np.diff(in_partners)[block_of]
    return np.concatenate([[0], np.cumsum(weight * targets.astype(np.float64))])


def _batches(parts: Iterator[np.ndarray], copies: np.ndarray) -> Iterator[np.ndarray]:
    batch, pairs = [], 0
    for part in parts:
        batch.append(part.view(np.uint8))
        pairs += int(copies[part["query"]] @ copies[part["subject"]])
        if pairs >= _BATCH:
            yield np.concatenate(batch).view(HIT)
            batch, pairs = [], 0
    if batch:
        yield np.concatenate(batch).view(HIT)


class _Genes:
    """The kept genes of each sequence."""

    def __init__(self, catalogue: Genes, proteins: Proteins, kept: np.ndarray) -> None:
        genes = np.flatnonzero(kept)
        self._genes = genes[np.argsort(proteins.of_gene[genes], kind="stable")]
        self.copies = np.bincount(proteins.of_gene[genes], minlength=len(proteins))
        self._first, self._catalogue = offsets(self.copies), catalogue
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
        hits["evalue"] = space * np.exp2(-hits["bits"].astype(np.float64))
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
    survey.searched[:] = True
