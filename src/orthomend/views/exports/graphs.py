"""The ortholog pairs, as lists and as a graph."""

import re
from collections.abc import Iterator

from orthomend.views.stored_pairs import pair_rows, pair_table
from orthomend.views.tables import Folder

_UNIPROT = re.compile(r"^(?:sp|tr)\|([^|]+)\|.*")


def ortholog_pairs(folder: Folder, species: tuple[str, ...] = ()) -> Iterator[str]:
    return (text.decode(errors="replace") for text in pair_table(folder, "orthologs.tsv", species))


def quest_pairs(folder: Folder, accessions: bool) -> Iterator[str]:
    """Two ids a line and no header, for the Quest for Orthologs benchmark."""
    for row in pair_rows(folder, "orthologs.tsv"):
        ids = row["gene_a"], row["gene_b"]
        yield "\t".join(_UNIPROT.sub(r"\1", name) if accessions else name for name in ids) + "\n"


def family_graphml(folder: Folder, family: str, removed: bool) -> Iterator[str]:
    """The family's orthologs, and if asked the pairs that editing removed."""
    import networkx as nx

    family = folder.family(family)
    graph, leaf = nx.Graph(name=family), {}
    for gene in folder.genes(f"\t{family}\t"):
        if gene.family == family:
            leaf[gene.gene, gene.species] = gene.leaf
            graph.add_node(
                gene.leaf, name=gene.gene, species=gene.species, orthogroup=gene.orthogroup
            )
    for table in ("orthologs.tsv", "edits.tsv"):
        for row in pair_rows(folder, table, family):
            action = row.get("action", "none")
            if removed or action != "remove":
                ends = (leaf[row[f"gene_{end}"], row[f"species_{end}"]] for end in "ab")
                graph.add_edge(*ends, support=float(row["support"]), edit=action)
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield from (f"{line}\n" for line in nx.generate_graphml(graph))
