"""families.tsv and duplications.tsv."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from orthomend.base.trees import last_children
from orthomend.formats.tsv import flags, formatted, lines, number_text, strings
from orthomend.model.forest import DUPLICATION, TRANSFER
from orthomend.store.study import Study
from orthomend.views.tables.groups import group_sizes

_NODES = 200_000  # in a batch
_KINDS = ("duplication", "disjoint", "fragment", "", "", "pieces")  # by a node's note


def family_lines(study: Study) -> Iterator[pa.Array]:
    families, settings = study.families, study.settings
    numbers = np.arange(len(families.cost))
    counts = (
        *group_sizes(study, study.placement.family),
        families.orthologs - families.added + families.removed,
        families.prime_modules,
        families.added + families.removed,
    )
    return lines(
        formatted(numbers, study.family_name),
        *(formatted(count, str) for count in counts),
        *(formatted(cost, number_text) for cost in (families.cost, families.lower_bound)),
        flags(families.optimal),
        (strings(["consensus" if settings["samples"] else settings["method"]]), 0 * numbers),
        flags(families.contradicts),
    )


def duplication_lines(study: Study) -> Iterator[str]:
    """A row for each gene tree's node that is no speciation, with its branch in events.tsv."""
    for first, trees in study.trees.batches(_NODES):
        leaves = study.leaves.take(trees.genes()).to_pylist()
        before = np.append(0, np.cumsum(trees.gene >= 0))
        nodes = np.flatnonzero(trees.event >= DUPLICATION)
        last = last_children(trees.parent)[nodes]
        recipient = np.maximum(trees.arrival[nodes + 1], trees.arrival[last])
        sent = trees.event[nodes] == TRANSFER
        columns = (
            first + trees.tree_numbers()[nodes],
            np.where(sent, recipient, trees.branch[nodes]),
            trees.support[nodes],
            *(before[bound] for bound in (nodes, last, trees.ends[nodes])),
            np.where(sent, "transfer", np.array(_KINDS)[trees.note[nodes]]),
            np.where(trees.proved[nodes], "true", "false"),
        )
        for row in zip(*(column.tolist() for column in columns), strict=True):
            family, branch, support, start, middle, stop, kind, proved = row
            yield (
                f"{study.family_name(family)}\t{study.branch_names[branch]}\t{support:.3f}\t"
                f"{', '.join(leaves[start:middle])}\t{', '.join(leaves[middle:stop])}\t"
                f"{kind}\t{proved}\n"
            )
