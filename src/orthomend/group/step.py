"""The ``group`` step: the one place that sees all pairs, a bucket at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from orthomend.base.balance import balance
from orthomend.base.buckets import BucketWriter
from orthomend.base.components import Components
from orthomend.base.job import Job, Notes
from orthomend.gene_models.mending import Mending
from orthomend.group.by_tips import scores_by_tips, survey_by_tips
from orthomend.group.components import make_links, split_large
from orthomend.group.homologs import homologs
from orthomend.group.relatives import Relatives
from orthomend.group.rivals import rivals_among
from orthomend.group.sample import sampled_groups
from orthomend.group.scores import Columns
from orthomend.ingest.review import review, table_warnings
from orthomend.model.genes import Genes
from orthomend.model.groups import PAIR, REASONS, WHOLE_SHARE, Grouping, make_pairs
from orthomend.model.survey import Survey
from orthomend.model.tips import Tips
from orthomend.phylo.linkage import JOIN
from orthomend.store.genes import load_genes, load_stand_ins
from orthomend.store.sampling import load_rank, load_strains
from orthomend.store.tips import load_tips, save_tips
from orthomend.store.work import models_of

_Amend = Callable[[np.ndarray, Relatives], np.ndarray]
_BEST_HITS_ONLY = (
    "The tables hold best hits only. They were used as such, but full tables find more "
    "co-orthologs and give better trees."
)


def run(job: Job, amend: _Amend = lambda labels, relatives: labels) -> Notes:
    """``amend`` may change what ``Relatives.gather`` gives."""
    catalogue, notes = load_genes(job.output("genes")), Notes()
    if job.settings.graph:
        _from_calls(job, catalogue, notes)
    else:
        _from_scores(job, catalogue, notes, amend)
    return notes


def _from_calls(job: Job, catalogue: Genes, notes: Notes) -> None:
    edges = np.load(job.output("calls") / "edges.npy")
    weight = np.nan_to_num(edges["weight"], nan=1.0)
    share = edges["votes"] / len(job.settings.graph_paths)
    called = share >= 0.5
    pairs = make_pairs(edges["a"], edges["b"], weight, called)
    pairs["share_a"] = pairs["share_b"] = np.rint(WHOLE_SHARE * share)
    links = make_links(edges["a"], edges["b"], weight)[called]
    components = Components(len(catalogue))
    components.add(links)
    labels, cut = split_large(components.labels(), lambda: [links], job.settings.max_group_size)
    _record_splits(job, cut, notes)
    reason = np.full(len(catalogue), REASONS.index("not_in_graph"), np.uint8)
    reason[links["a"]] = reason[links["b"]] = 0
    group = _numbered(labels, catalogue.species)
    fragment, none = np.zeros(len(group), np.bool_), np.full_like(group, -1)
    kin = group, np.empty(0, JOIN)
    Grouping(group, reason, fragment, catalogue.lengths, none, *kin).save(job.folder)
    _deal(job, group, _shards(job, group), [pairs])


def _from_scores(job: Job, catalogue: Genes, notes: Notes, amend: _Amend) -> None:
    settings, survey = job.settings, Survey.gather(job.outputs("ingest"))
    has_core = load_rank(job.output("ingest")) is not None
    review(survey, catalogue, settings.hits[0] if settings.hits else None, notes, has_core)
    notes.warnings += table_warnings(list(map(Notes.load, job.outputs("ingest"))))
    lesser = sum(Notes.load(folder).counts["hits_below_a_best"] for folder in job.outputs("score"))
    best_only = not (lesser or survey.self_bits.any() or survey.searched.diagonal().any())
    notes.facts["best_hits_only"] = best_only
    if best_only:
        notes.warnings.append(_BEST_HITS_ONLY)
    files = [folder / "scores.arrow" for folder in job.outputs("score")]
    twins = load_stand_ins(job.output("ingest"), len(catalogue))
    mending = Mending(models_of(job), catalogue, survey, twins)
    foreign_bits = (np.load(folder / "foreign_bits.npy") for folder in job.outputs("score"))
    survey = mending.with_foreign_bits(reduce(np.maximum, foreign_bits))
    tips = Tips.of(catalogue)
    if settings.estimator == "ensemble":
        tips = load_tips(catalogue, job.output("subgenomes"))
    tips = replace(tips, of_gene=tips.of_gene[mending.whole])
    save_tips(tips, job.folder)
    catalogue = tips.as_species(mending.genes)
    survey = survey_by_tips(survey, files, tips)
    scores = partial(scores_by_tips, files, tips)
    strains = load_strains(job.output("ingest"))
    near = partial(_within_sets, scores, strains.set_of) if strains else scores
    compared = 1 + survey.searched.sum(axis=1) if has_core else None
    relatives = Relatives(near, catalogue, survey, settings, compared)
    positions = catalogue.positions
    placed = settings.gene_order and (positions.contig >= 0).any()
    labels = relatives.gather((positions.contig, positions.start) if placed else None)
    if strains:
        labels = _with_whole_variants(labels, np.where(mending.stand_in < 0, strains.variant, -1))
    labels = amend(labels, relatives)
    labels, cut = split_large(labels, partial(relatives.links, labels), settings.max_group_size)
    _record_splits(job, cut, notes)
    reason = np.zeros(len(catalogue), np.uint8)
    reason[survey.foreign_bits == 0] = REASONS.index("no_hits_in_other_species")
    reason[~survey.has_hit] = REASONS.index("no_hits")
    group = _numbered(labels, catalogue.species)
    if (group < 0).all():
        notes.warnings.append(
            "No hit between two species passed the filters, so there is no family."
        )
    kin = homologs(scores(), relatives, group, settings)
    fragment = relatives.fragments(labels)
    grouping = Grouping(group, reason, fragment, relatives.lengths, mending.stand_in, *kin)
    grouping.save(job.folder)

    sampled, sample = sampled_groups(group, catalogue.species), [np.empty(0, PAIR)]

    def sampling() -> Iterator[np.ndarray]:
        for pairs in relatives.within(grouping):
            sample.append(pairs[sampled[pairs["a"]]])
            yield pairs

    shard = _shards(job, group)
    _deal(job, group, shard, sampling())
    with BucketWriter(job.folder / "rivals.bin") as writer:
        for pairs in near():
            rivals = rivals_among(pairs, group, catalogue.species)
            writer.append(rivals, shard[group[rivals["gene"]]])
    np.save(job.folder / "sample.npy", np.concatenate(sample))
    np.save(job.folder / "searched.npy", (survey.searched | survey.searched.T) & (not best_only))


def _within_sets(scores: Callable[[], Iterator[Columns]], set_of: np.ndarray) -> Iterator[Columns]:
    """No group may span two sets of ``model.twins``. Hits between those only make homologs."""
    for pairs in scores():
        inside = set_of[pairs["a"]] == set_of[pairs["b"]]
        yield {name: column[inside] for name, column in pairs.items()}


def _with_whole_variants(labels: np.ndarray, variant: np.ndarray) -> np.ndarray:
    """Unite the groups that hold stand-ins of one variant, since those are orthologs."""
    genes = np.flatnonzero(variant >= 0)
    _, first, own = np.unique(variant[genes], return_index=True, return_inverse=True)
    united = Components(len(labels))
    united.join(labels[genes], labels[genes[first[own]]])
    return united.labels()[labels]


def _numbered(labels: np.ndarray, species: np.ndarray) -> np.ndarray:
    """Number the components that span two species. A label is the component's first gene."""
    spans = np.zeros(len(labels), np.bool_)
    spans[labels[species != species[labels]]] = True
    return np.where(spans, np.cumsum(spans) - 1, -1)[labels].astype(np.int32)


def _record_splits(job: Job, cut: np.ndarray, notes: Notes) -> None:
    np.save(job.folder / "splits.npy", cut)
    notes.counts["splits"] = len(cut)
    if len(cut):
        notes.warnings.append(
            f"Groups of more than {job.settings.max_group_size:,} related genes were split at "
            f"{len(cut):,} weak links, which splits.tsv lists. Pairs across a split are left out."
        )


def _shards(job: Job, group: np.ndarray) -> np.ndarray:
    """Return each group's shard."""
    size = np.bincount(group[group >= 0]).astype(np.float64)
    work = 200 + 60 * size + size**2 + size**3 / 1000
    return np.array(balance(work.tolist(), job.settings.shards), np.int64)


def _deal(job: Job, group: np.ndarray, shard: np.ndarray, batches: Iterable[np.ndarray]) -> None:
    """Write the pairs within each group to its shard's bucket."""
    with BucketWriter(job.folder / "pairs.bin") as writer:
        for pairs in batches:
            owner = group[pairs["a"]]
            inside = (owner >= 0) & (owner == group[pairs["b"]])
            writer.append(pairs[inside], shard[owner[inside]])
