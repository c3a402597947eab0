"""Roary's two matrices, the partitions, and the core genes' nucleotides."""

import csv
import io
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from orthomend.base.arrays import members
from orthomend.base.plurals import counted
from orthomend.formats.cells import inert_list
from orthomend.model.gene_models import PIECE, PROBLEMS
from orthomend.store.genes import CodingSequences
from orthomend.store.study import Study
from orthomend.views.descriptions import commonest, group_symbols
from orthomend.views.exports.concatenation import blocks, empty_rows_notes, records, spans
from orthomend.views.exports.output import Output
from orthomend.views.exports.partitions import partition_names, true_numbers
from orthomend.views.exports.proteins import no_nucleotides
from orthomend.views.exports.species import NO_SPECIFIC_GROUPS, plain_names
from orthomend.views.finding import gene_id
from orthomend.views.tables.groups import with_lone_genes

_ROARY = (
    *("Gene", "Non-unique Gene name", "Annotation", "No. isolates", "No. sequences"),
    *("Avg sequences per isolate", "Genome Fragment", "Order within Fragment"),
    *("Accessory Fragment", "Accessory Order with Fragment", "QC"),
    *("Min group size nuc", "Max group size nuc", "Avg group size nuc"),
)
_PARTIAL = 0.01  # the missing share from which a genome is spoken of as partial


class _Mark(NamedTuple):
    """A member of a group that is not a whole, working gene."""

    species: int
    name: str
    problem: str


def _marks(study: Study, group: np.ndarray) -> dict[int, list[_Mark]]:
    """Return the marked members of each group. A fusion is marked in the group of each part."""
    models = study.gene_models
    short = np.setdiff1d(np.flatnonzero(study.placement.fragment), models.gene)
    rows = [
        (group[gene], study.tips.of_gene[gene], gene_id(study, gene), "fragment") for gene in short
    ]
    tips = study.tips.of_rows(models.species, models.gene)
    numbers = np.where(models.problem == PIECE, group[models.gene], models.orthogroup)
    for row, gene in enumerate(models.gene.tolist()):
        name = gene_id(study, gene) if gene >= 0 else str(models.name[row])
        rows.append((numbers[row], tips[row], name, PROBLEMS[models.problem[row]]))
    marks: dict[int, list[_Mark]] = {}
    for number, tip, name, problem in rows:
        if number >= 0:
            marks.setdefault(int(number), []).append(_Mark(int(tip), name, problem))
    return marks


def write(study: Study, output: Output, cores: int = 1) -> None:
    genes = study.genes_by_tip
    group = with_lone_genes(study)
    marks = _marks(study, group)
    present = np.zeros((group.max() + 1, len(genes.species_names)), np.bool_)
    present[group[group >= 0], genes.species[group >= 0]] = True
    for number, own in marks.items():
        present[number, [mark.species for mark in own]] = True
    places = _places(study, group)
    order = np.lexsort((places[:, 1], places[:, 0], -present.sum(axis=1))).tolist()
    _write_roary(study, output, group, marks, {number: places[number] for number in order})
    output.add("gene_presence_absence.Rtab", "\t".join(["Gene", *genes.species_names]) + "\n")
    for number in order:
        cells = "\t".join(map("01".__getitem__, present[number].tolist()))
        output.add("gene_presence_absence.Rtab", f"{study.orthogroup_name(number)}\t{cells}\n")
    _write_marks(study, output, marks)
    core = _write_partitions(study, output, present, order)
    _write_core_alignment(study, output, core, cores)
    if not study.has_histories:
        output.notes += [NO_SPECIFIC_GROUPS, "Nor do they tell which genomes are partial."]


def _quoted(cells: Iterable[object]) -> str:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n").writerow(cells)
    return text.getvalue()


def _write_roary(
    study: Study,
    output: Output,
    group: np.ndarray,
    marks: dict[int, list[_Mark]],
    places: dict[int, np.ndarray],
) -> None:
    """The rows come in the order of ``places``."""
    genes = study.genes_by_tip
    ids = genes.ids.to_pylist()
    symbols = inert_list(group_symbols(genes, group))
    descriptions = inert_list(commonest(genes.descriptions, group)[0])
    members_of = dict(members(group))
    output.add("gene_presence_absence.csv", _quoted([*_ROARY, *genes.species_names]))
    for number in places:
        own = members_of[number]
        cells: list[list[str]] = [[] for _ in genes.species_names]
        for gene, species in zip(own.tolist(), genes.species[own].tolist(), strict=True):
            cells[species].append(ids[gene])
        for mark in marks.get(number, ()):
            if mark.name not in cells[mark.species]:
                cells[mark.species].append(mark.name)
        isolates = sum(map(bool, cells))
        sequences = sum(map(len, cells))
        bases = 3 * genes.lengths[own] + 3 * (genes.lengths[own] > 0)  # with the stop codon
        remarks = (f"{mark.problem}: {mark.name}" for mark in marks.get(number, ()))
        row = [study.orthogroup_name(number), symbols[number], descriptions[number]]
        row += map(str, (isolates, sequences, f"{sequences / isolates:.3g}", *places[number]))
        row += ["", "", "; ".join(remarks)]
        row += map(str, (bases.min(), bases.max(), round(bases.mean())))
        output.add("gene_presence_absence.csv", _quoted([*row, *map("\t".join, cells)]))


def _places(study: Study, group: np.ndarray) -> np.ndarray:
    """Return each group's fragment and its order there, from 1.

    A group goes with the longest contig that has one of its genes. Those on none come last.
    """
    positions = study.genes.positions
    size = np.bincount(positions.contig + 1) * (np.arange(positions.contig.max() + 2) > 0)
    genes = np.lexsort((group, positions.start, positions.contig, -size[positions.contig + 1]))
    genes = genes[group[genes] >= 0]
    genes = genes[np.sort(np.unique(group[genes], return_index=True)[1])]
    begins = np.diff(positions.contig[genes], prepend=-2) != 0
    fragment = np.cumsum(begins)
    places = np.empty((len(genes), 2), np.int64)
    places[group[genes], 0] = fragment
    places[group[genes], 1] = np.arange(len(genes)) - np.flatnonzero(begins)[fragment - 1] + 1
    return places


def _write_marks(study: Study, output: Output, marks: dict[int, list[_Mark]]) -> None:
    output.add("marked_genes.tsv", "orthogroup\tspecies\tgene\tproblem\n")
    for number, own in sorted(marks.items()):
        for mark in own:
            cells = study.orthogroup_name(number), study.tips.names[mark.species], *mark[1:]
            output.add("marked_genes.tsv", "\t".join(cells) + "\n")
    if problems := Counter(mark.problem for own in marks.values() for mark in own):
        listed = ", ".join(counted(count, name) for name, count in sorted(problems.items()))
        output.notes.append(f"marked_genes.tsv lists {listed}, counted as present.")


def _write_partitions(
    study: Study, output: Output, present: np.ndarray, order: list[int]
) -> np.ndarray:
    """Return whether each group is core."""
    seen = present.sum(axis=1)
    # Rounded as in branches.tsv, from which older results are read.
    estimated, missing = true_numbers(present, np.round(study.totals.missing, 2))
    partition = partition_names(estimated, len(missing))
    output.add("partitions.tsv", "orthogroup\tpartition\tgenomes\testimated_genomes\n")
    for number in order:
        cells = study.orthogroup_name(number), partition[number], seen[number], estimated[number]
        output.add("partitions.tsv", "\t".join(map(str, cells)) + "\n")
    core, shell, cloud = (np.sum(partition == name) for name in ("core", "shell", "cloud"))
    output.notes.append(f"The groups are {core:,} core, {shell:,} shell and {cloud:,} cloud.")
    if (missing >= _PARTIAL).any():
        plain = np.sum(partition_names(seen, len(missing)) == "core")
        partial = counted(int(np.sum(missing >= _PARTIAL)), "partial genome")
        output.notes.append(f"That allows for {partial}; otherwise {plain:,} would be core.")
    return np.asarray(partition == "core")


def _write_core_alignment(study: Study, output: Output, core: np.ndarray, cores: int) -> None:
    if not (coding := CodingSequences(study.evidence)):
        output.notes.append(f"There is no core alignment: {no_nucleotides(study)}.")
        return
    groups = (group for group in members(study.placement.orthogroup) if core[group[0]])
    found = [block for block in blocks(study, groups, cores, coding) if block.rows.size]
    if not found:
        output.notes.append("There is no core alignment: no core group has two clear genes.")
        return
    names = plain_names(study.tips.names, output)
    for record in records(found, names):
        output.add("core_alignment.fna", record)
    for block, span in spans(found):
        output.add("core_genes.txt", f"DNA, {study.orthogroup_name(block.orthogroup)} = {span}\n")
    bases = sum(block.rows.shape[1] for block in found)
    output.notes.append(
        f"The core alignment has {counted(len(found), 'group')} in {bases:,} bases."
    )
    output.notes += empty_rows_notes(found, names)
