"""Contigs whose genes are closest to one distant species, unlike the rest of their genome."""

import math

import numpy as np

from orthomend.base.plurals import counted, some
from orthomend.gene_models import constants
from orthomend.model.genes import Genes


def note_closest(hits: np.ndarray, species: np.ndarray, closest: np.ndarray) -> None:
    """Raise ``closest``: each gene's best score with another species, and below it that gene."""
    hits = hits[species[hits["query"]] != species[hits["subject"]]]
    score = np.rint(10 * hits["bits"]).astype(np.int64) << 32
    np.maximum.at(closest, hits["query"], score | hits["subject"])
    np.maximum.at(closest, hits["subject"], score | hits["query"])


def contamination_warnings(
    genes: Genes, closest: np.ndarray, homolog_group: np.ndarray, apart: np.ndarray
) -> list[str]:
    """``closest`` is from ``note_closest``, and ``apart`` has the species' distances."""
    count = len(genes.species_names)
    own = np.flatnonzero((closest > 0) & (genes.positions.contig >= 0))
    partner = closest[own] & 0xFFFFFFFF
    contig = genes.positions.contig[own].astype(np.int64)
    keys, first, label, votes = np.unique(
        contig * count + genes.species[partner],
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    host = genes.species[own[first]]
    donor = keys % count
    sizes = np.bincount(contig)[keys // count]
    suspect = votes >= np.maximum(constants.FOREIGN_SHARE * sizes, constants.LEAST_FOREIGN)
    suspect &= apart[host, donor] >= constants.DISTANT
    usual = np.zeros((count, count))
    np.add.at(usual, (host, donor), votes)
    # The share of the host's other genes that are closest to the donor
    share = (usual[host, donor] - votes + 1) / (usual.sum(axis=1)[host] - sizes + 2)
    suspect &= share <= constants.USUAL_DONOR
    copies = _copies(homolog_group, genes.species) if suspect.any() else homolog_group
    # The genes that were copied are closest to their copies too, but their species has no spare.
    spare = np.bincount(label, np.sign(copies[own] - copies[partner]), len(keys))
    limit = math.log(constants.FALSE_ALARMS / max(len(genes.positions.contig_names), 1))
    found = [
        f"{genes.positions.contig_names[keys[row] // count]} of {genes.species_names[host[row]]} "
        f"({counted(int(votes[row]), 'gene')}, like {genes.species_names[donor[row]]})"
        for row in np.flatnonzero(suspect & (spare >= 0)).tolist()
        if _log_chance(int(votes[row]), int(sizes[row]), share[row]) < limit
    ]
    if not found:
        return []
    return [
        f"Possible contamination: nearly all genes of {counted(len(found), 'contig')} look "
        f"transferred from one distant species: {some(found, 10)}. Unless such a contig is a "
        "plasmid or a phage, remove it and repeat the run."
    ]


def _copies(group: np.ndarray, species: np.ndarray) -> np.ndarray:
    """Count, for each gene, the genes of its species in its group."""
    key = group.astype(np.int64) << 32 | species
    _, label, size = np.unique(key, return_inverse=True, return_counts=True)
    return size[label]


def _log_chance(votes: int, size: int, share: float) -> float:
    """Bound the chance that so many of a contig's genes point to one species."""
    return math.log(math.comb(size, votes)) + votes * math.log(share)
