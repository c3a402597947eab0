"""The orthogroups that give one gene for each species, aligned and laid end to end."""

import numpy as np

from orthomend.alignment.representatives import clear_genes
from orthomend.base.arrays import members
from orthomend.base.errors import InputError
from orthomend.base.plurals import counted
from orthomend.store.study import Study
from orthomend.views.exports.concatenation import blocks, empty_rows_notes, records, spans
from orthomend.views.exports.output import Output
from orthomend.views.exports.species import plain_names
from orthomend.views.finding import gene_id, tip_name
from orthomend.views.tables.groups import group_sizes


def write(
    study: Study, output: Output, allow_missing: int = 0, single_copy: bool = False, cores: int = 1
) -> None:
    names = plain_names(study.tips.names, output)
    orthogroup = np.where(study.counted, study.placement.orthogroup, -1)
    size, present = group_sizes(study, orthogroup, by_tip=True)
    missing = len(names) - present
    offered = [
        (number, genes)
        for number, genes in members(orthogroup)
        if not single_copy or size[number] == present[number]
    ]
    taken = (group for group in offered if missing[group[0]] <= allow_missing)
    found = [block for block in blocks(study, taken, cores) if block.rows.size]
    if not found:
        wider = sorted(offered, key=lambda group: missing[group[0]])
        fewest = next((missing[n] for n, genes in wider if len(clear_genes(study, genes))), 0)
        remedy = f"--allow-missing {fewest} is the least that gives one."
        if fewest <= allow_missing:
            remedy = "The run has no such orthogroup with two proteins to align."
        raise InputError("no orthogroup has one gene in each of enough species", remedy, study.path)
    output.add("genes.tsv", "orthogroup\tspecies\tgene\n")
    for block, span in spans(found):
        group = study.orthogroup_name(block.orthogroup)
        output.add("partitions.txt", f"LG, {group} = {span}\n")
        for gene in block.genes.tolist():
            output.add("genes.tsv", f"{group}\t{tip_name(study, gene)}\t{gene_id(study, gene)}\n")
    for record in records(found, names):
        output.add("supermatrix.faa", record)
    columns = sum(block.rows.shape[1] for block in found)
    output.notes.append(f"It has {counted(len(found), 'orthogroup')} in {columns:,} columns.")
    if copied := sum(block.had_copies for block in found):
        gaps = sum(present[block.orthogroup] - len(block.genes) for block in found)
        output.notes.append(
            f"{copied:,} of them had copies, and genes.tsv names those that were kept. The choice "
            f"was unclear {counted(gaps, 'time')}, and the species then has gaps."
        )
    output.notes += empty_rows_notes(found, names)
