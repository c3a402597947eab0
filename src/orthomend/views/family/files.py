"""The folder of one orthogroup or homolog group."""

import numpy as np

from orthomend.alignment.builders import BUILDERS, find_builder
from orthomend.alignment.marking import Disagreement, Marked
from orthomend.base.errors import InputError
from orthomend.base.plurals import counted
from orthomend.base.trees import escape, newick
from orthomend.formats.cells import inert
from orthomend.model.forest import EVENT_NAMES, PIECES, Forest
from orthomend.store.study import Study
from orthomend.views import finding
from orthomend.views.captions import gene_caption
from orthomend.views.descriptions import group_symbols
from orthomend.views.drawing import Drawing, as_svg
from orthomend.views.exports.aligned import align_genes, fasta, length_text, tagged_newick, tree_of
from orthomend.views.exports.output import Output
from orthomend.views.exports.proteins import Proteins
from orthomend.views.family.codons import write_codons

_QUICK = 40_000  # residues, on which IQ-TREE takes about half a minute
_SURE = 0.9  # the support from which a disagreement is spelt out
_MOST_SPELT_OUT = 5


def chosen_genes(study: Study, name: str, homologs: bool) -> tuple[str, np.ndarray]:
    """Return the name and the genes of the group that a user means."""
    placement = study.placement
    if homologs or finding.names_homolog_group(study, name):
        number = finding.find_homolog_group(study, name)
        genes = np.flatnonzero(placement.homolog_group == number)
        if len(genes) < 2:
            raise InputError(f"{finding.with_species(study, genes[0])} has no relative in this run")
        return study.homolog_group_name(number), genes
    group = placement.any_group()
    gene = finding.find_member(study, name, group)
    if group[gene] < 0:
        cause = f"{finding.with_species(study, gene)} is in no orthogroup"
        raise InputError(cause, "--homologs takes all its relatives. `orthomend explain` says why.")
    return study.orthogroup_name(group[gene]), np.flatnonzero(group == group[gene])


def write_family(
    study: Study, output: Output, title: str, genes: np.ndarray, kind: str | None
) -> None:
    """``kind`` is the tree builder that the user asked for, if any."""
    builder = find_builder(*([kind] if kind else BUILDERS))
    alignment = align_genes(study, Proteins(study), genes)
    if len(alignment.genes) < 2:
        cause = f"the run was not given the proteins of two genes of {title}"
        raise InputError(cause, "Repeat it with all species in --proteomes.", study.path)
    if not kind and builder.kind == "iqtree" and sum(map(len, set(alignment.proteins))) > _QUICK:
        builder = find_builder("fasttree", "iqtree")
        if builder.kind != "iqtree":
            output.notes.append("This is large, so IQ-TREE runs only with --builder iqtree.")
    marked = tree_of(study, alignment, builder)
    symbol = "".join(group_symbols(study.genes, np.isin(np.arange(len(study.genes)), genes) - 1))
    heading = f"{title} {symbol}".rstrip()
    species = counted(len(np.unique(study.genes.species[genes])), "species", "species")
    output.notes.append(
        f"{heading} has {len(genes):,} genes of {species}, aligned in "
        f"{alignment.rows.shape[1]:,} columns. The tree is by {marked.method}."
    )
    if lacking := len(genes) - len(alignment.genes):
        output.notes.append(f"Only genes.tsv has the {counted(lacking, 'gene')} with no protein.")
    leaves = study.leaves.take(alignment.genes).to_pylist()
    output.add("proteins.faa", fasta(leaves, alignment.proteins))
    output.add("alignment.faa", fasta(leaves, alignment.rows))
    output.add("tree.nwk", tagged_newick(study, marked.tree, title))
    output.add("labelled.nwk", _labelled_newick(study, marked.tree))
    output.add("tree.svg", as_svg(_drawing(study, marked.tree, f"{heading} ({marked.method})")))
    _write_disagreements(study, output, marked)
    _write_genes(study, output, genes, write_codons(study, output, alignment, marked.tree))


def _write_genes(
    study: Study, output: Output, genes: np.ndarray, codon_name: dict[int, str]
) -> None:
    known = study.genes
    groups = study.placement.any_group()[genes].tolist()
    columns = {
        "gene": known.ids.take(genes).to_pylist(),
        "species": [finding.species_name(study, gene) for gene in genes],
        "leaf": study.leaves.take(genes).to_pylist(),
        "orthogroup": [study.orthogroup_name(group) if group >= 0 else "" for group in groups],
        "symbol": inert(known.symbols.take(genes)).to_pylist(),
        "locus_tag": known.locus_tags.take(genes).to_pylist(),
        "description": inert(known.descriptions.take(genes)).to_pylist(),
        "fragment": np.where(study.placement.fragment[genes], "true", "false").tolist(),
        "codon_name": [codon_name.get(gene, "") for gene in genes.tolist()],
    }
    for row in (columns, *zip(*columns.values(), strict=True)):
        output.add("genes.tsv", "\t".join(row) + "\n")


def _support_text(tree: Forest, node: int) -> str:
    return "" if np.isnan(tree.support[node]) else f"{tree.support[node]:.2f}"


def _labelled_newick(study: Study, tree: Forest) -> str:
    """Return the tree for viewers that show only labels: symbols, species and supports."""
    labels = []
    for node, gene in enumerate(tree.gene.tolist()):
        label = _support_text(tree, node)
        if gene >= 0:
            words = study.genes.symbols[gene].as_py(), finding.species_label(study, gene)
            safe = [escape(word.replace(" ", "_")) for word in words if word]
            label = "|".join([*safe, study.leaves[gene].as_py()])
        labels.append(label + length_text(tree, node))
    return newick(tree.parent, labels).decode()


def _drawing(study: Study, tree: Forest, title: str) -> Drawing:
    marks = [
        EVENT_NAMES[event] if fits else "disagreement"
        for event, fits in zip(tree.event, tree.proved, strict=True)
    ]
    for node in np.flatnonzero(tree.note == PIECES).tolist():
        marks[node] = "none"
    labels = [
        gene_caption(study, gene, finding.gene_id(study, gene)) if gene >= 0 else mark
        for gene, mark in zip(tree.gene.tolist(), marks, strict=True)
    ]
    return Drawing(
        title,
        tree.parent.tolist(),
        labels,
        marks,
        [True] * len(tree),
        tree.length.tolist(),
        supports=[_support_text(tree, node) for node in range(len(tree))],
        unit="substitutions per site",
    )


def _write_disagreements(study: Study, output: Output, marked: Marked) -> None:
    header = "support gene ortholog not_ortholog orthologs pairs side_a side_b"
    output.add("disagreements.tsv", header.replace(" ", "\t") + "\n")
    tree = marked.tree
    for found in marked.disagreements:
        cells = [f"{found.support:.3f}"]
        cells += study.leaves.take([found.gene, found.ortholog, found.other]).to_pylist()
        cells += [str(found.orthologs), str(found.pairs)]
        for child in tree.children(found.node):
            cells.append(
                ", ".join(study.leaves.take(tree.genes(child, tree.ends[child])).to_pylist())
            )
        output.add("disagreements.tsv", "\t".join(cells) + "\n")
    if not marked.disagreements:
        output.notes.append("The tree agrees with all ortholog calls.")
        return
    sure = [found for found in marked.disagreements if found.support >= _SURE]
    nodes = counted(len(marked.disagreements), "node")
    output.notes.append(
        f"The tree disagrees with the ortholog calls at {nodes}, {len(sure):,} of them with a "
        f"support of {_SURE} or more. See disagreements.tsv."
    )
    output.notes += [_sentence(study, found) for found in sure[:_MOST_SPELT_OUT]]


def _sentence(study: Study, found: Disagreement) -> str:
    gene, ortholog, other = (
        finding.short_name(study, own) for own in (found.gene, found.ortholog, found.other)
    )
    return (
        f"  {ortholog} and {other} are in a clade without {gene} (support {found.support:.2f}), "
        "but only the first is called its ortholog."
    )
