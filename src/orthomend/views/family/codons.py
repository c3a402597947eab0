"""A family's coding sequences, and their alignment and tree as PAML and HyPhy take them."""

import re

import numpy as np

from orthomend.alignment.columns import GAP, codons
from orthomend.alignment.relations import pruned
from orthomend.base.plurals import counted
from orthomend.base.trees import newick
from orthomend.model.forest import Forest
from orthomend.store.genes import CodingSequences
from orthomend.store.study import Study
from orthomend.views.exports.aligned import Aligned, fasta
from orthomend.views.exports.output import Output
from orthomend.views.exports.proteins import no_nucleotides

_LONGEST_NAME = 48  # for PAML 4.9


def short_names(leaves: list[str]) -> list[str]:
    """Keep each leaf that both programs take, and that HyPhy can tell from the others."""
    names = []
    taken = set()
    for leaf in leaves:
        word = re.sub(r"[^\w.|@%+-]", "_", leaf, flags=re.ASCII)
        word = f"g{word}" if re.fullmatch(r"(?i)(?:node)?\d+", word) else word
        name = word[:_LONGEST_NAME]
        number = 1
        while (key := re.sub(r"\W", "_", name).upper()) in taken:
            number += 1
            name = f"{word[: _LONGEST_NAME - 6]}_{number}"
        taken.add(key)
        names.append(name)
    return names


def write_codons(study: Study, output: Output, alignment: Aligned, tree: Forest) -> dict[int, str]:
    """Return the name that each gene has in codons.fna."""
    coding = CodingSequences(study.evidence)
    code = np.array([coding.genetic_code(gene) for gene in alignment.genes.tolist()])
    genes = alignment.genes[code > 0].tolist()
    if not genes:
        output.notes.append(f"There is no codon alignment: {no_nucleotides(study)}.")
        return {}
    leaves = study.leaves.take(genes).to_pylist()
    output.add("cds.fna", fasta(leaves, map(coding.__getitem__, genes)))
    rows = alignment.rows[code > 0]
    rows = rows[:, (rows != GAP).any(axis=0)]
    name = dict(zip(genes, short_names(leaves), strict=True))
    laid_out = (
        codons(row, coding[gene], coding.genetic_code(gene))
        for row, gene in zip(rows, genes, strict=True)
    )
    output.add("codons.fna", fasta(name.values(), laid_out))
    output.add("codons.nwk", _unrooted_newick(pruned(tree, np.array(genes)), name))
    if lacking := len(code) - len(genes):
        output.notes.append(f"codons.fna lacks {counted(lacking, 'gene')} with no known bases.")
    if not set(codes := np.unique(code[code > 0]).tolist()) <= {1, 11}:
        listed = " and ".join(map(str, codes))
        output.notes.append(f"Tell PAML or HyPhy the genetic code: these genes use {listed}.")
    return name


def _unrooted_newick(tree: Forest, name: dict[int, str]) -> str:
    """Without a clock, a codon model cannot tell the root's two branches apart."""
    kept = np.ones(len(tree), np.bool_)
    if len(name) > 2:
        other, fork = sorted(tree.children(0), key=lambda child: tree.gene[child] < 0)
        tree.length[other] += tree.length[fork]
        kept[fork] = False
    tree = tree.regrouped(np.zeros(len(tree), np.int32), kept)
    labels = [
        f"{name.get(gene, '')}:{length:.6f}"
        for gene, length in zip(tree.gene.tolist(), tree.length.tolist(), strict=True)
    ]
    return newick(tree.parent, [name.get(int(tree.gene[0]), ""), *labels[1:]]).decode()
