"""The histories as Newick with NHX tags. Each node gives one piece of text, children first."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.base.newick import escape
from orthomend.formats.tsv import formatted, strings
from orthomend.history.forest import subtree_ends
from orthomend.history.records import ORIGIN, SPECIATION, TRANSFER, Trees
from orthomend.store.layout import homolog_group_name

_NODES = 200_000  # in a batch


def tree_texts(trees: Trees, leaves: pa.Array, branches: list[str]) -> Iterator[pa.Array]:
    names, labels = list(map(escape, branches)), pa.concat_arrays([strings([")"]), leaves])
    cuts = np.searchsorted(trees.start, np.arange(0, trees.start[-1], _NODES))
    for first, last in pairwise(np.unique([*cuts, len(trees.start) - 1]).tolist()):
        yield _batch(trees, first, last, labels, names)


def _batch(trees: Trees, first: int, last: int, labels: pa.Array, names: list[str]) -> pa.Array:
    """A transfer between orthologs is written as a speciation above a transfer of one child."""
    span = slice(trees.start[first], trees.start[last])
    gene, event, branch, begins, support, orthologous = (values[span] for values in trees[1:])
    inner, tips, ends = np.flatnonzero(gene < 0), np.flatnonzero(gene >= 0), subtree_ends(gene)
    opened, by_transfer, after = np.zeros((3, len(gene)), np.int64)
    split = np.flatnonzero(orthologous & (event == TRANSFER))
    opened[tips] = np.diff(tips, prepend=-1) - 1
    opened[tips[np.searchsorted(tips, ends[split + 1])]] += 1
    by_transfer[ends[inner + 1]] = event[inner] == TRANSFER
    after[inner + 1] = 1
    after[trees.start[first:last] - span.start] = np.arange(2, last - first + 2)
    endings = (f":F={homolog_group_name(group)}];\n" for group in range(first, last))
    thousandths = np.rint(support * 1000).astype(np.int64)
    sent = [
        f")[&&NHX:D=Y:H=Y:N={names[donor]}{_support(value)}]"
        for donor, value in zip(branch[split].tolist(), thousandths[split].tolist(), strict=True)
    ]
    before = np.zeros(len(gene), np.int64)
    before[split] = np.arange(1, len(split) + 1)
    kinds = "S", "D=N:N", "D=Y:H=Y:N", "D=Y:K=unknown:N", "D=Y:N"
    kind = np.select([gene >= 0, orthologous, event == TRANSFER, event == ORIGIN], range(4), 4)
    starts = ["", *(f":{tag}={name}" for tag in "OT" for name in names)]
    pieces = [
        formatted(opened, "(".__mul__),
        (strings(["", *sent]), before),
        (labels, gene + 1),
        (strings([f"[&&NHX:{tags}=" for tags in kinds]), kind),
        (strings(names), branch),
        formatted(np.where((event > SPECIATION) & ~orthologous, thousandths, -1), _support),
        (strings(starts), begins + 1 + by_transfer * len(names)),
        (strings(["]", "],", *endings]), after),
    ]
    order = np.lexsort((-np.arange(len(gene)), ends))
    return pc.binary_join_element_wise(*(values.take(index[order]) for values, index in pieces), "")


def _support(thousandths: int) -> str:
    return f":B={thousandths / 1000:.3f}" if thousandths >= 0 else ""
