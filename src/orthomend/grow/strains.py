"""Adding to a study of many strains, most of whose genes are twins and have no hits."""

from dataclasses import fields, replace

import numpy as np

from orthomend.grow.earlier import Earlier
from orthomend.model.strains import Strains
from orthomend.search.cluster import distinct_proteins
from orthomend.search.records import Clusters
from orthomend.search.sets import Sets, ranks
from orthomend.search.strains import measure_strains
from orthomend.store.genes import Sequences

_MEASURED = 2000  # of the most widespread orthogroups


def grown_strains(earlier: Earlier, anchors: np.ndarray, sequences: Sequences) -> Strains:
    """Put each new gene into the set of its best old anchor, and measure the species again.

    A new gene is no twin, and its species is in no old stand-in's module, so any set may take it.
    """
    genes, study = earlier.genes, earlier.study
    anchors = anchors[~earlier.is_new[anchors["other"]]]
    anchors = anchors[np.lexsort((anchors["other"], anchors["gene"]))]
    best = anchors[ranks(anchors["gene"], anchors["bits"]) == 0]
    like = np.arange(len(genes))
    like[best["gene"]] = best["other"]
    group = earlier.spread(study.placement.orthogroup, -1)[like]
    grouped = group >= 0
    spread = Sets(group[grouped], genes.species[grouped], 1).sizes()
    widest = np.argsort(-spread, kind="stable")[:_MEASURED]
    measured = replace(genes, lengths=genes.lengths * np.isin(group, widest))
    proteins = distinct_proteins(measured, sequences)
    own = proteins.of_gene >= 0
    cluster = np.zeros(len(proteins), np.int32)
    np.maximum.at(cluster, proteins.of_gene[own], group[own])
    clusters = Clusters(*[cluster] * len(fields(Clusters)))  # Only the clusters are read.
    twins = earlier.stand_in >= 0
    marked = earlier.is_new | twins & (genes.species != genes.species[earlier.stand_in])
    marked[earlier.stand_in[marked & twins]] = True
    strains = measure_strains(proteins, clusters, genes.species, marked)
    return replace(strains, set_of=earlier.spread(study.sets, -1)[like])
