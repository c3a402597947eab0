"""The ortholog pairs, as lists and as a graph."""

import re
from collections.abc import Iterator

import numpy as np

from orthomend.store.layout import HOMEOLOGS
from orthomend.store.study import Study
from orthomend.views.finding import find_family, gene_id, species_name
from orthomend.views.stored_pairs import pair_rows, pair_table

_UNIPROT = re.compile(r"^(?:sp|tr)\|([^|]+)\|.*")


def ortholog_pairs(study: Study, species: tuple[str, ...] = ()) -> Iterator[str]:
    return (text.decode(errors="replace") for text in pair_table(study, "orthologs.tsv", species))


def quest_pairs(study: Study, accessions: bool) -> Iterator[str]:
    """Two ids a line and no header, for the Quest for Orthologs benchmark."""
    for row in pair_rows(study, "orthologs.tsv"):
        ids = row["gene_a"], row["gene_b"]
        yield "\t".join(_UNIPROT.sub(r"\1", name) if accessions else name for name in ids) + "\n"


def family_graphml(study: Study, family: str, removed: bool) -> Iterator[str]:
    """The family's orthologs and homeologs, and if asked the pairs that editing removed."""
    import networkx as nx

    number = find_family(study, family)
    graph, leaf = nx.Graph(name=study.family_name(number)), {}
    for gene in np.flatnonzero(study.placement.family == number).tolist():
        name, species = gene_id(study, gene), species_name(study, gene)
        group = study.placement.orthogroup[gene]
        leaf[name, species] = study.leaves[gene].as_py()
        orthogroup = study.orthogroup_name(group) if group >= 0 else ""
        graph.add_node(leaf[name, species], name=name, species=species, orthogroup=orthogroup)
    homeologs = [HOMEOLOGS] * bool(study.tips.is_subgenome.any())
    for table in ("orthologs.tsv", *homeologs, "edits.tsv"):
        for row in pair_rows(study, table, number):
            action = row.get("action", "none")
            if removed or action != "remove":
                ends = tuple(leaf[row[f"gene_{end}"], row[f"species_{end}"]] for end in "ab")
                graph.add_edge(*ends, support=float(row["support"]), edit=action)
                if table == HOMEOLOGS:
                    graph.edges[ends]["relation"] = "homeologs"
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield from (f"{line}\n" for line in nx.generate_graphml(graph))
