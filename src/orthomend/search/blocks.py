"""Laying out the pairs to align, as blocks of sequences and partners of those."""

import numpy as np

from orthomend.base.arrays import distinct, offsets
from orthomend.base.components import Components
from orthomend.search.neighbours import ALL, CROWD, Neighbourhood
from orthomend.search.records import PARTNER, Blocks, Clusters, Proteins

_WORTH_COMPLETING = 2  # times the work of the close pairs alone


def blocks_of_clusters(
    kept: np.ndarray,
    known: Neighbourhood,
    proteins: Proteins,
    clusters: Clusters,
    species: np.ndarray,
) -> Blocks:
    """A block is a cluster, or some clusters that are aligned in full."""
    count = len(clusters.representative)
    cluster = clusters.cluster[proteins.of_gene[kept]].astype(np.int64)
    slots = known.present.labels() << 32 | known.present.items
    copies = np.bincount(
        np.searchsorted(slots, cluster << 32 | species[kept]), minlength=len(slots)
    )
    wanted = known.wanted(copies)
    close = known.found[wanted.any(axis=0)]
    wanted = wanted[:, wanted.any(axis=0)]
    components = Components(count)
    components.add(close)
    label = components.labels()
    whole = worth_completing(label, close, np.bincount(clusters.cluster, proteins.lengths()))
    whole &= _most_in_a_species(label[cluster], species[kept], count)[label] <= CROWD
    most = _most_in_a_species(cluster, species[kept], count)
    members, first = _members(
        kept, proteins, np.where(whole, label, np.arange(count))[clusters.cluster], count
    )
    left = ~whole[close["a"]]
    partners = _partners(close[left], wanted[:, left], np.diff(first), most)
    return Blocks(kept, members, first, clusters.representative, most > CROWD, *partners)


def worth_completing(label: np.ndarray, close: np.ndarray, residues: np.ndarray) -> np.ndarray:
    """Mark the clusters that are aligned with all others of their ``label``.

    A tree is better for having all its distances. So clusters that close pairs connect become one
    block, unless they are a loose chain, in which most pairs would be aligned in vain.
    """
    count = len(residues)
    work = np.bincount(label, residues**2 / 2, count)
    work += np.bincount(label[close["a"]], residues[close["a"]] * residues[close["b"]], count)
    return (np.bincount(label, residues, count) ** 2 / 2 <= _WORTH_COMPLETING * work)[label]


def _most_in_a_species(label: np.ndarray, species: np.ndarray, count: int) -> np.ndarray:
    keys, copies = np.unique(label << 32 | species, return_counts=True)
    most = np.zeros(count, np.int64)
    np.maximum.at(most, keys >> 32, copies)
    return most


def _members(
    kept: np.ndarray, proteins: Proteins, block: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return ``Blocks.members`` and ``Blocks.first``. ``block`` is each sequence's."""
    members = distinct(proteins.of_gene[kept])
    members = members[np.argsort(block[members], kind="stable")]
    return members, offsets(np.bincount(block[members], minlength=count))


def _partners(
    close: np.ndarray, wanted: np.ndarray, sizes: np.ndarray, most: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return ``Blocks.partners`` and ``Blocks.first_partner``. The larger block owns a pair."""
    ends = np.stack([close["a"], close["b"]])
    turned = sizes[ends[0]] < sizes[ends[1]]
    ends = np.where(turned, ends[::-1], ends)
    wanted = np.where(turned, wanted[::-1], wanted)
    # Choosing among them saves nothing where one end would keep half of the other's genes.
    wanted[:, (2 * wanted >= most[ends[::-1]]).any(axis=0)] = ALL
    order = np.argsort(ends[0], kind="stable")
    partners = np.empty(len(order), PARTNER)
    partners["block"] = ends[1, order]
    partners["kept"] = wanted[0, order]
    partners["kept_by_partner"] = wanted[1, order]
    return partners, offsets(np.bincount(ends[0], minlength=len(sizes)))
