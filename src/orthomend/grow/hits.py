"""The ``ingest`` step: align a share of the new genes with their candidates."""

from dataclasses import replace

import numpy as np

from orthomend.base.arrays import scattered
from orthomend.base.buckets import BucketWriter
from orthomend.base.job import Job, Notes
from orthomend.group.scores import mean_bits
from orthomend.grow.aligning import aligned
from orthomend.grow.candidates import pairs_to_align
from orthomend.grow.earlier import Earlier
from orthomend.grow.records import ANCHORS, make_anchors
from orthomend.grow.strains import grown_strains
from orthomend.model.genes import Genes
from orthomend.model.hits import bucket_of
from orthomend.model.survey import Survey
from orthomend.store.genes import Sequences, save_stand_ins
from orthomend.store.sampling import load_rank, save_rank, save_strains

_EVALUE = 1e-3  # in the subject's proteome, as in a whole run
_SAMPLE = 300  # old pairs that are aligned again


def run(job: Job) -> Notes:
    earlier = Earlier(job)
    genes = earlier.genes
    sequences = Sequences(job.output("genes"))
    close = np.load(job.output("anchor") / "hits.npy")
    found = (np.load(job.output("seek", n) / ANCHORS) for n in range(job.searches))
    anchors = np.concatenate(
        [make_anchors(close["query"], close["subject"], close["bits"]), *found]
    )
    known = close["query"].astype(np.int64) << 32 | close["subject"]
    new = np.flatnonzero(earlier.is_new & earlier.searched)[job.shard :: job.settings.shards]
    survey = _old_survey(earlier)
    for_pairs, for_self = _scales(earlier, sequences)
    rows = earlier.study.run["counts"].get("hit_rows", 0) * (job.shard == 0)
    with BucketWriter(job.folder / "hits.bin") as writer:
        for pairs in pairs_to_align(earlier, anchors, new):
            keys = pairs[0] << 32 | pairs[1]
            fresh = aligned(sequences, pairs[:, ~np.isin(keys, known)], job.threads)
            hits = _significant(np.concatenate([close[np.isin(known, keys)], fresh]), genes)
            hits["bits"] *= np.where(hits["query"] == hits["subject"], for_self, for_pairs)
            survey.note(hits, {}, genes)
            species = genes.species[hits["query"]], genes.species[hits["subject"]]
            writer.append(hits, bucket_of(*species, job.settings.shards))
            rows += len(hits)
    survey.lacking[:] = False
    survey.save(job.folder)
    notes = Notes({"hit_rows": rows})
    is_piece = earlier.stand_in == earlier.models.whole(len(genes))
    twins = np.where(is_piece, -1, earlier.stand_in)
    if job.shard == 0 and (twins >= 0).any():
        save_stand_ins(twins, job.folder)
        notes.counts["twins"] = int((twins >= 0).sum())
    if job.shard == 0 and len(earlier.study.sets):
        save_strains(grown_strains(earlier, anchors, sequences), job.folder)
    if (old_rank := load_rank(earlier.study.evidence)) is not None:
        rank = np.full(len(genes.species_names), old_rank.max() + 1)  # New species come last.
        rank[earlier.old_species] = old_rank
        save_rank(rank, job.folder)
    return notes


def _old_survey(earlier: Earlier) -> Survey:
    old, survey = earlier.study.survey, Survey.blank(earlier.genes)
    survey.searched[np.ix_(earlier.old_species, earlier.old_species)] = old.searched
    names = "self_bits", "foreign_bits", "has_hit", "lengths", "reach"
    return replace(survey, **{name: earlier.spread(getattr(old, name), 0) for name in names})


def _significant(hits: np.ndarray, genes: Genes) -> np.ndarray:
    """Return the hits both ways, where their E-values are low enough."""
    back = hits[hits["query"] != hits["subject"]]
    for column in ("", "_span", "_start"):
        a, b = f"query{column}", f"subject{column}"
        back[a], back[b] = back[b].copy(), back[a].copy()
    hits = np.concatenate([hits, back])
    proteome = np.bincount(genes.species, genes.lengths * (genes.isoform_of < 0))
    space = proteome[genes.species[hits["subject"]]] * genes.lengths[hits["query"]]
    hits["evalue"] = space * np.exp2(-hits["bits"].astype(np.float64))
    return hits[(hits["evalue"] <= _EVALUE) & (hits["length"] > 0)]


def _scales(earlier: Earlier, sequences: Sequences) -> tuple[float, float]:
    """Return what makes our scores comparable with the old ones: of two genes, and of one.

    Those may come from another aligner, or lack the hits of genes on themselves.
    """
    self_bits = earlier.spread(earlier.study.survey.self_bits, 0)
    best = earlier.spread(earlier.study.survey.foreign_bits, 0)
    genes = np.flatnonzero(earlier.searched & (best > 0))
    chosen = np.zeros(len(best), np.bool_)
    chosen[genes[scattered(len(genes))[:_SAMPLE]]] = True
    found = [np.empty((3, 0))]
    for pairs in earlier.scores():
        for own, other in ("ab", "ba"):
            rows = chosen[pairs[own]] & (pairs[f"share_{own}"] >= 1)
            found.append(np.stack([pairs[own], pairs[other], mean_bits(pairs)])[:, rows])
    a, b, bits = np.hstack(found)
    if not len(a):
        return 1.0, 1.0
    # A gene's weakest best hit may be a profile's, so one from the middle is taken.
    order = np.lexsort((b, bits, a))
    _, first, count = np.unique(a[order], return_index=True, return_counts=True)
    rows = order[first + count // 2]
    a, b = a[rows].astype(np.int64), b[rows].astype(np.int64)
    ours = aligned(sequences, np.stack([np.append(a, a), np.append(b, a)]), 1)["bits"]
    ratios = np.append(bits[rows], self_bits[a]) / ours
    for_pairs, for_self = np.round(np.median(ratios.reshape(2, -1), axis=1), 3).tolist()
    return for_pairs, for_self
