"""genes.tsv, and the tables of positions and links."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.formats.cells import inert
from orthomend.formats.tsv import flags, formatted, lines, named, number_text, strings
from orthomend.model.results import STATUSES
from orthomend.store.study import Study


def gene_lines(study: Study) -> Iterator[pa.Array]:
    genes, placement, positions = study.genes, study.placement, study.genes.positions
    rows, placed = np.arange(len(genes)), positions.contig >= 0
    tips = study.tips
    ends = (
        pc.if_else(placed, pc.cast(end, "string"), "") for end in (positions.start, positions.end)
    )
    return lines(
        (genes.ids, rows),
        (strings(genes.species_names), genes.species),
        (study.leaves, rows),
        named(placement.family, study.family_name),
        named(placement.orthogroup, study.orthogroup_name),
        (strings(list(STATUSES)), placement.status),
        flags(placement.fragment),
        (pa.concat_arrays([strings([""]), genes.ids]), genes.isoform_of + 1),
        (inert(genes.descriptions), rows),
        named(placement.specific, study.orthogroup_name),
        named(placement.homolog_group, study.homolog_group_name),
        (inert(genes.symbols), rows),
        (genes.locus_tags, rows),
        (strings(["", *positions.contig_names]), positions.contig + 1),
        *((texts, rows) for texts in ends),
        (strings(["-", "", "+"]), positions.strand * placed + 1),
        (
            strings(["", *tips.names]),
            ((np.arange(len(tips)) + 1) * tips.is_subgenome)[tips.of_gene],
        ),
    )


def split_lines(study: Study) -> Iterator[pa.Array]:
    genes, cut = study.genes, study.splits
    ids = [(genes.ids, cut[end].copy()) for end in "ab"]
    species = [(strings(genes.species_names), genes.species[own]) for _, own in ids]
    return lines(*ids, *species, formatted(cut["strength"].copy(), number_text))


def block_lines(study: Study) -> Iterator[pa.Array]:
    blocks, genes = study.blocks, study.genes
    columns = [formatted(np.arange(len(blocks)), lambda number: f"B{number + 1:06}")]
    for side in "ab":
        columns.append(
            (strings(genes.species_names), study.tips.species[blocks[f"species_{side}"]])
        )
        columns.append((strings(genes.positions.contig_names), blocks[f"contig_{side}"].copy()))
        columns += [formatted(blocks[f"{end}_{side}"].copy(), str) for end in ("start", "end")]
    columns.append((strings(["-", "+"]), blocks["forward"].astype(np.int8)))
    return lines(*columns, formatted(blocks["pairs"].copy(), str))
