"""The ``history`` step: the one reconciliation, from which every event and group follows."""

from collections.abc import Iterator
from dataclasses import fields
from functools import reduce
from itertools import pairwise

import numpy as np

from orthomend.base.job import Job, Notes
from orthomend.gene_models.events import piece_nodes, spare_parts, with_orthogroups
from orthomend.gene_models.notes import model_notes
from orthomend.history.ages import lasting_paces, too_old
from orthomend.history.completeness import doubt_losses, missing_shares, partial_warnings
from orthomend.history.draft import Draft, follow_species, walk
from orthomend.history.evidence import weigh_transfers
from orthomend.history.former import date_as_before
from orthomend.history.hogs import hierarchy
from orthomend.history.joining import Builder, first_genes
from orthomend.history.laying_out import histories_from, reconciled_trees
from orthomend.history.learning import learn_chances
from orthomend.history.lineages import Traced, trace
from orthomend.history.orthogroups import cut_histories
from orthomend.history.reconcile import Placed, log_chances, reconcile
from orthomend.history.strains import allow_any_donor, within_populations
from orthomend.model.forest import DUPLICATION, EVENT, PIECES, SPECIATION, Forest
from orthomend.model.genes import Genes
from orthomend.model.groups import Grouping
from orthomend.model.parameters import Rates
from orthomend.model.results import STATUSES, Families, Placement, Totals
from orthomend.model.species_tree import Ancestry, SpeciesTree
from orthomend.phylo.rates import has_transfers, rates_in
from orthomend.phylo.rooting import resolved
from orthomend.store.sampling import load_strains
from orthomend.store.work import (
    genes_of,
    has_twins,
    models_of,
    pairs_of,
    parameters_of,
    species_tree_of,
    twins_of,
)

_CELLS = 2_000_000  # groups times branches that are counted at once


def run(job: Job, former: np.ndarray | None = None) -> Notes:
    """``former`` has each gene's orthogroup in a study that this one adds to, or -1."""
    genes = genes_of(job)
    grouping = Grouping.load(job.output("group"))
    tree = species_tree_of(job)
    ancestry = tree.ancestry()
    trees, families = _numbered_families(job)

    builder = Builder(genes, trees)
    shards = (pairs_of(job, shard) for shard in range(job.settings.shards))
    part, pace = _parts(job, len(genes))
    builder.join_homologs(grouping, part, shards, former)
    draft = builder.draft
    homolog_group, roots = builder.homolog_groups()
    sizes = 2 * np.bincount(homolog_group[homolog_group >= 0]) - 1
    place = draft.place.copy()
    follow_species(draft, walk(draft.children, roots), place, ancestry)
    if job.settings.estimator == "ensemble" and not job.settings.graph:
        order, apart = walk(draft.children, roots), parameters_of(job).apart
        weigh_transfers(draft, order, _transfers(job), ancestry, apart, twins_of(job).size)
    if not job.settings.graph:
        _date_joins(job, builder, roots, trees, place, pace)
    if former is not None:
        order = walk(draft.children, roots)
        date_as_before(draft, order, homolog_group, former, len(tree.parent) - 1)
    rates = _drawn_rates(job, tree)
    if rates is None:
        among_strains = np.zeros(len(tree.parent), np.bool_)
        if strains := load_strains(job.output("ingest")):
            among_strains = within_populations(tree, strains.population)
            allow_any_donor(draft, walk(draft.children, roots), ancestry.ancestors, among_strains)
        chances = learn_chances(draft, roots, sizes, ancestry, among_strains)
    else:
        if not has_transfers(parameters_of(job).rates):
            draft.odds[draft.odds < 1] = 0  # Saving losses is then no reason for one.
        chances = log_chances(rates, ancestry.parent)
    placed = reconcile(draft, walk(draft.children, roots), sizes, ancestry, chances)
    models = models_of(job)
    pieces = piece_nodes(draft.children, models.whole(len(genes)))
    builder.note[pieces] = PIECES
    placed.event[pieces] = SPECIATION  # To be traced as one lineage.
    traced, events, ancestral = _traced(draft, roots, placed, ancestry)
    placed.event[pieces] = DUPLICATION
    parts = models.by_tip(genes.species).other_parts()
    events = spare_parts(events, parts, homolog_group, traced.lineage, tree)
    trees.note[pieces[builder.node]] = PIECES

    trees = reconciled_trees(trees, builder.node, draft, placed, traced.branch)
    histories = histories_from(draft, roots, placed, traced.branch, builder.note)
    del builder, draft, place, placed  # They are a quarter of the step's memory.
    orthogroup, specific = cut_histories(histories, genes.species, len(tree.parent) - 1)
    distances = None if job.settings.graph else parameters_of(job).apart
    missing = missing_shares(orthogroup, genes.species, tree, distances)
    doubt_losses(events, ancestral, missing, tree)
    groups = orthogroup, specific, homolog_group, traced.lineage[: len(genes)]
    orthologs = reduce(np.add, (np.load(f / "orthologs.npy") for f in job.outputs("resolve")))
    placement = _placement(genes, grouping, trees, groups)
    results = {
        "models": with_orthogroups(models, placement.any_group()),
        "trees": trees,
        "histories": histories,
        "families": families,
        "placement": placement,
        "hogs": hierarchy(histories.restricted(orthogroup), genes.species, ancestry),
        "totals": Totals(orthologs, missing),
    }
    for name, arrays in results.items():
        arrays.save(job.folder, f"{name}.")
    np.save(job.folder / "events.npy", events)
    notes = model_notes(job, models, homolog_group)
    notes.warnings += partial_warnings(missing, genes.species_names)
    return notes


def _date_joins(
    job: Job,
    builder: Builder,
    roots: np.ndarray,
    trees: Forest,
    place: np.ndarray,
    pace: np.ndarray,
) -> None:
    """Put the old joins on the root's branch. ``place`` is where each node's species meet."""
    draft, tree, parameters = builder.draft, species_tree_of(job), parameters_of(job)
    depth = parameters.times[1, resolved(tree, parameters.apart)[1]][place]
    founded = np.zeros(len(pace))
    family = trees.tree_numbers()[trees.gene >= 0]
    founded[trees.genes()] = depth[builder.node[trees.start[family]]]
    pace = lasting_paces(pace, depth[: len(pace)], founded)
    old = too_old(draft, walk(draft.children, roots), builder.distance, pace, depth)
    draft.place[old] = len(tree.parent) - 1


def _numbered_families(job: Job) -> tuple[Forest, Families]:
    """Gather the shards' families, from the largest down and then by first gene."""
    folders = job.outputs("resolve")
    trees = Forest.joined([Forest.read(folder, "trees.") for folder in folders])
    shards = [Families.read(folder, "families.") for folder in folders]
    columns = ([getattr(shard, field.name) for shard in shards] for field in fields(Families))
    order = np.lexsort((first_genes(trees), -np.diff(trees.start)))
    trees = trees.regrouped(np.argsort(order)[trees.tree_numbers()], np.ones(len(trees), np.bool_))
    return trees, Families(*map(np.concatenate, columns)).take(order)


def _parts(job: Job, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each gene's part or -1, and its pace or NaN."""
    part, pace = np.full(count, -1), np.full(count, np.nan)
    for folder in job.outputs("estimate"):
        records = np.load(folder / "parts.npy")
        part[records["gene"]] = records["first"]
        pace[records["gene"]] = records["pace"]
    return part, pace


def _transfers(job: Job) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield the chances of transfers and the distances, for each shard that has such chances."""
    for shard, folder in enumerate(job.outputs("estimate")):
        if len(transfers := np.load(folder / "transfers.npy")):
            yield transfers, pairs_of(job, shard)


def _drawn_rates(job: Job, tree: SpeciesTree) -> Rates | None:
    """Return the rates with which the trees were drawn, unless those trees lack the twins."""
    if job.settings.graph or has_twins(job):
        return None
    parameters = parameters_of(job)
    return rates_in(parameters.rates[:, resolved(tree, parameters.apart)[1]])


def _traced(
    draft: Draft, roots: np.ndarray, placed: Placed, ancestry: Ancestry
) -> tuple[Traced, np.ndarray, np.ndarray]:
    """Return the lineages, the EVENT records, and the genes at each node of the species tree."""
    traced = Traced(placed.branch.copy(), np.zeros_like(placed.branch))
    genes, found = np.zeros(len(ancestry.parent), np.int64), []
    for first, last in pairwise([*range(0, len(roots), _CELLS // len(genes) + 1), len(roots)]):
        counts, rows = trace(draft, roots[first:last], placed, ancestry, traced)
        genes += counts.sum(axis=0)
        rows[:, 0] += first
        found.append(np.rec.fromarrays(rows.T, EVENT))
    return traced, np.concatenate(found), genes


def _placement(
    genes: Genes, grouping: Grouping, trees: Forest, groups: tuple[np.ndarray, ...]
) -> Placement:
    family = np.full(len(genes), -1, np.int32)
    family[trees.genes()] = trees.tree_numbers()[trees.gene >= 0]
    head = np.where(grouping.stand_in >= 0, grouping.stand_in, np.arange(len(genes)))
    status = grouping.reason[head]
    status[genes.isoform_of >= 0] = STATUSES.index("isoform")
    status[family >= 0] = STATUSES.index("placed")
    orthogroup, specific, homolog_group, lineage = groups
    return Placement(
        family=family,
        orthogroup=orthogroup,
        specific=specific,
        homolog_group=homolog_group,
        lineage=lineage,
        group=grouping.group[head],
        stand_in=grouping.stand_in,
        status=status,
        fragment=grouping.fragment[head] & (family >= 0),
    )
