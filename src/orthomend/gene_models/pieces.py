"""Which junctions show pieces of one gene, and the chains that these make."""

import numpy as np

from orthomend.base.arrays import distinct, offsets
from orthomend.gene_models import constants
from orthomend.model.gene_models import PIECE, GeneModels
from orthomend.model.genes import Genes

_LINK = np.dtype(
    [(name, "i4") for name in ("left", "right", "long", "votes")]
    + [("touch", "?"), ("neighbours", "?")]
)


def piece_links(
    junctions: np.ndarray,
    fusion: np.ndarray,
    genes: Genes,
    alike: np.ndarray,
    broken: np.ndarray,
    cut_short: np.ndarray,
) -> np.ndarray:
    """Return the pairs of genes that are probably consecutive pieces. See ``shows_fusion``."""
    key = junctions["left"].astype(np.int64) << 32 | junctions["right"]
    junctions = junctions[~np.isin(key, key[fusion])]
    key = junctions["left"].astype(np.int64) << 32 | junctions["right"]
    order = np.lexsort((junctions["long"], -junctions["left_bits"] - junctions["right_bits"], key))
    junctions = junctions[order]
    leads = np.diff(key[order], prepend=-1) != 0
    pair = np.cumsum(leads) - 1

    def species_among(rows: np.ndarray | slice) -> np.ndarray:
        found = distinct(pair[rows] << 32 | genes.species[junctions["long"][rows]])
        return np.bincount(found >> 32, minlength=leads.sum())

    links = np.zeros(leads.sum(), _LINK)
    for name in ("left", "right", "long"):
        links[name] = junctions[name][leads]
    links["votes"] = species_among(slice(None))
    links["touch"] = species_among(junctions["gap"] < constants.LEAST_ROOM) > 0
    links["neighbours"], apart = _placed(links["left"], links["right"], genes)

    # A gene that has its own length in as many species as it is a stretch in is a whole gene.
    whole = np.zeros(len(links), np.bool_)
    for side in ("left", "right"):
        ratio = genes.lengths[junctions[side]] / genes.lengths[junctions["long"]]
        whole |= alike[links[side]] - species_among(ratio >= constants.ALIKE) >= links["votes"]
    fragmented = broken[genes.species[links["left"]]] >= constants.FRAGMENTED
    has_no_start = cut_short[links["right"]]
    # The better the other grounds, the fewer clear hits are needed.
    clear = species_among(junctions["is_best"] & junctions["fits"])
    enough = (clear > 1) | (clear > 0) & (fragmented | links["neighbours"])
    enough |= links["neighbours"] & (fragmented | has_no_start | (links["votes"] > 1))
    enough |= fragmented & has_no_start & (species_among(junctions["is_best"]) > 1)
    return links[enough & ~apart & (has_no_start | ~whole)]


def _placed(left: np.ndarray, right: np.ndarray, genes: Genes) -> tuple[np.ndarray, np.ndarray]:
    """Tell which pairs are neighbours on one strand, and which cannot be parts of one gene.

    Pieces that are no neighbours must both lie at the end of a contig.
    """
    positions = genes.positions
    place = gene_places(genes)
    placed = np.flatnonzero((positions.contig >= 0) & (genes.isoform_of < 0))
    taken = np.zeros(place.max() + constants.NEIGHBOURS + 1, np.bool_)
    taken[place[placed]] = True
    inside = taken[place - constants.NEIGHBOURS] & taken[place + constants.NEIGHBOURS]
    neighbours = np.abs(place[left] - place[right]) <= constants.NEIGHBOURS
    neighbours &= positions.strand[left] == positions.strand[right]
    known = taken[place[left]] & taken[place[right]]
    return neighbours, known & ~neighbours & (inside[left] | inside[right])


def gene_places(genes: Genes) -> np.ndarray:
    """Number the genes along their contigs. Those of two contigs, or of none, are no neighbours."""
    contig = np.where(genes.isoform_of < 0, genes.positions.contig, -1)
    order = np.lexsort((genes.positions.start, contig))
    goes_on = (np.diff(contig[order], prepend=-1) == 0) & (contig[order] >= 0)
    place = np.empty(len(genes), np.int64)
    place[order] = np.cumsum(np.where(goes_on, 1, constants.NEIGHBOURS + 1))
    return place


def chained(links: np.ndarray, genes: Genes) -> GeneModels:
    """Let each piece take its best link to either side, and follow the chains."""
    keys = links["right"], links["left"], -links["votes"], ~links["touch"], ~links["neighbours"]
    links = links[np.lexsort(keys)]
    after = np.full(len(genes), -1)
    relative = np.full(len(genes), -1)
    has_before = np.zeros(len(genes), np.bool_)
    while len(links):
        left, right = (np.unique(links[side], return_index=True)[1] for side in ("left", "right"))
        taken = links[np.intersect1d(left, right)]
        after[taken["left"]] = taken["right"]
        relative[taken["right"]] = relative[taken["left"]] = taken["long"]
        has_before[taken["right"]] = True
        links = links[(after[links["left"]] < 0) & ~has_before[links["right"]]]
    piece = np.flatnonzero((after >= 0) & ~has_before)
    steps = [np.stack([piece, piece])]
    while steps[-1].size:
        first, piece = steps[-1]
        steps.append(np.stack([first, after[piece]])[:, after[piece] >= 0])
    first, piece = np.concatenate(steps, axis=1)
    order = np.argsort(first, kind="stable")
    return as_pieces(first[order], piece[order], relative[piece[order]], genes)


def as_pieces(
    label: np.ndarray, piece: np.ndarray, relative: np.ndarray, genes: Genes
) -> GeneModels:
    """The pieces of one gene share a label, and follow each other in their order."""
    leads = np.diff(label, prepend=-1) != 0
    number = np.cumsum(leads) - 1
    length = genes.lengths[piece]
    before = offsets(length)[:-1]
    before -= before[leads][number]
    return GeneModels.of(
        len(piece),
        problem=PIECE,
        species=genes.species[piece],
        gene=piece,
        start=before + 1,
        end=before + length,
        counted_as=piece[np.lexsort((piece, -length, number))][leads][number],
        relative=relative,
    )
