"""The trees as Newick with NHX tags."""

from collections.abc import Callable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.base.trees import escape, newick
from orthomend.formats.tsv import formatted, strings
from orthomend.model.forest import PIECES, SPECIATION, TRANSFER, Forest
from orthomend.model.species_tree import SpeciesTree
from orthomend.store.study import Study

_NODES = 200_000  # in a batch
# By event, and by note
_EVENT_TAGS = ["", "D=N", "D=Y", "D=Y:H=Y", "D=Y:K=unknown"]
_NOTE_TAGS = ["", ":K=disjoint", ":K=fragment", "", "", ":K=pieces"]


def gene_trees(study: Study) -> Iterator[bytes]:
    for first, trees in study.trees.batches(_NODES):
        inner, sent = trees.gene < 0, trees.event == TRANSFER
        lengths = _each(np.round(trees.length, 4), lambda x: "" if np.isnan(x) else f":{x:.4f}")
        tags = [
            strings(_EVENT_TAGS).take(trees.event),
            _supports(trees, inner),
            strings([":R=Y", ""]).take(trees.proved.view(np.int8)),
            strings(_NOTE_TAGS).take(trees.note * ~sent),
            _branches(study, ":N=", np.where(sent, trees.branch, -1)),
            _branches(study, ":T=", trees.arrival),
        ]
        yield _text(study, trees, lengths, tags, _root_names(trees, first, study.family_name))


def cotrees(study: Study) -> Iterator[bytes]:
    for first, batch in study.trees.batches(_NODES):
        trees = batch.cotrees()
        tags = [strings(["", "D=N", "D=Y", "D=Y"]).take(trees.event)]
        yield _text(study, trees, "", tags, _root_names(trees, first, study.family_name))


def histories(study: Study) -> Iterator[bytes]:
    for first, trees in study.histories.batches(_NODES):
        sent = (trees.parent >= 0) & (trees.event[trees.parent] == TRANSFER)
        tags = [
            strings(_EVENT_TAGS).take(trees.event),
            _branches(study, ":N=", np.where(trees.gene < 0, trees.branch, -1)),
            _supports(trees, trees.event > SPECIATION),
            strings(_NOTE_TAGS).take(trees.note * (trees.note == PIECES)),
            _branches(study, ":O=", np.where(sent, -1, trees.arrival)),
            _branches(study, ":T=", np.where(sent, trees.arrival, -1)),
        ]
        yield _text(study, trees, "", tags, _root_names(trees, first, study.homolog_group_name))


def species_tree(study: Study) -> Iterator[bytes]:
    tree, names = study.species_tree, study.branch_names
    measured = not np.isnan(tree.length[:-1]).any()

    def label(node: int) -> str:
        length = f":{tree.length[node]:.6g}" if measured and tree.parent[node] >= 0 else ""
        if node < len(study.tips):
            return escape(names[node]) + length
        support = np.nan if tree.support is None else tree.support[node]
        return f"{length}[&&NHX:N={names[node]}{'' if np.isnan(support) else f':B={support:.2f}'}]"

    yield labelled(tree, label)


def labelled(tree: SpeciesTree, label: Callable[[int], str]) -> bytes:
    """Return a species tree with any text for each node."""
    nodes, parent = tree.preorder()
    return newick(parent, list(map(label, nodes.tolist())))


def _text(
    study: Study, trees: Forest, lengths: pa.Array | str, tags: list[pa.Array], names: pa.Array
) -> bytes:
    is_leaf = trees.gene >= 0
    leaves = pc.if_else(is_leaf, study.leaves.take(np.maximum(trees.gene, 0)), "")
    species = _tip_tags(study).take(np.where(is_leaf, study.tips.of_gene[trees.gene] + 1, 0))
    pieces = leaves, lengths, "[&&NHX:", species, *tags, names, "]"
    return newick(trees.parent, pc.binary_join_element_wise(*pieces, ""))


def _tip_tags(study: Study) -> pa.Array:
    """Return "", and then the tags of each tip's leaves."""
    tips = study.tips
    tags = [f"S={escape(study.genes.species_names[species])}" for species in tips.species]
    for tip in np.flatnonzero(tips.is_subgenome):
        tags[tip] += f":G={escape(tips.names[tip])}"
    return strings(["", *tags])


def _each(values: np.ndarray, text: Callable[..., str]) -> pa.Array:
    return pa.Array.take(*formatted(values, text))


def _supports(trees: Forest, shown: np.ndarray) -> pa.Array:
    thousandths = np.where(shown, np.rint(1000 * trees.support.astype(np.float64)), -1)
    return _each(thousandths, lambda value: f":B={value / 1000:.3f}" if value >= 0 else "")


def _branches(study: Study, tag: str, branch: np.ndarray) -> pa.Array:
    return strings(["", *(tag + escape(name) for name in study.branch_names)]).take(branch + 1)


def _root_names(trees: Forest, first: int, name: Callable[[int], str]) -> pa.Array:
    number = np.where(trees.parent < 0, first + trees.tree_numbers(), -1)
    return _each(number, lambda own: f":F={name(own)}" if own >= 0 else "")
