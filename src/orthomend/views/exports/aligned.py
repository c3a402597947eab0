"""Some related genes with their alignment, and its likelihood tree as Newick."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from orthomend.alignment.builders import Builder
from orthomend.alignment.columns import aligned, plain
from orthomend.alignment.marking import Marked, likelihood_tree
from orthomend.alignment.relations import known_tree
from orthomend.base.trees import escape, newick
from orthomend.model.forest import DUPLICATION, ORIGIN, PIECES, SPECIATION, TRANSFER, Forest
from orthomend.store.study import Study
from orthomend.views.exports.proteins import Proteins
from orthomend.views.finding import species_name, tip_name

_EVENT_TAGS = {SPECIATION: "D=N", DUPLICATION: "D=Y", TRANSFER: "D=Y:H=Y", ORIGIN: "D=Y:K=unknown"}


class Aligned(NamedTuple):
    """The genes whose proteins are known, in ascending order."""

    genes: np.ndarray
    proteins: list[str]
    rows: np.ndarray


def align_genes(study: Study, proteins: Proteins, genes: np.ndarray) -> Aligned:
    texts = proteins.of_group(study.placement.orthogroup[genes[0]], genes)
    known = np.array([bool(plain(text)) for text in texts])
    texts = [text for text in texts if plain(text)]
    return Aligned(genes[known], texts, aligned(list(map(plain, texts))))


def tree_of(study: Study, alignment: Aligned, builder: Builder) -> Marked:
    known = known_tree(study, alignment.genes)
    rows = alignment.rows[np.searchsorted(alignment.genes, known.genes())]
    # Pieces share no columns and would drift apart, so each gets the row of their whole gene.
    if not study.counted[known.genes()].all():
        whole = study.gene_models.whole(len(study.genes))[known.genes()]
        for gene in np.unique(whole):
            rows[whole == gene] = rows[whole == gene].max(axis=0)  # A gap is below any letter.
    species = study.tips.of_gene[known.genes()]
    return likelihood_tree(known, species, rows, builder, study.settings["seed"])


def fasta(names: Iterable[str], sequences: Iterable[str | bytes | np.ndarray]) -> str:
    texts = (own if isinstance(own, str) else bytes(own).decode() for own in sequences)
    return "".join(f">{name}\n{text}\n" for name, text in zip(names, texts, strict=True))


def length_text(tree: Forest, node: int) -> str:
    return f":{tree.length[node]:.6f}" if node else ""


def tagged_newick(study: Study, tree: Forest, title: str) -> str:
    """Return the tree in the form of gene_trees.nwk, with D=? where no event fits."""
    labels = []
    for node, gene in enumerate(tree.gene.tolist()):
        name = ""
        if gene >= 0:
            name = study.leaves[gene].as_py()
            tags = [f"S={escape(species_name(study, gene))}"]
            if study.tips.is_subgenome[study.tips.of_gene[gene]]:
                tags.append(f"G={escape(tip_name(study, gene))}")
            if symbol := study.genes.symbols[gene].as_py():
                tags.append(f"GN={escape(symbol)}")
        else:
            tags = [_EVENT_TAGS[tree.event[node]] if tree.proved[node] else "D=?"]
            if tree.note[node] == PIECES:
                tags.append("K=pieces")
            if not np.isnan(tree.support[node]):
                tags.append(f"B={tree.support[node]:.3f}")
        if not node:
            tags.append(f"F={title}")
        labels.append(f"{name}{length_text(tree, node)}[&&NHX:{':'.join(tags)}]")
    return newick(tree.parent, labels).decode()
