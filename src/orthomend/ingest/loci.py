"""Which proteins are of one gene. Isoforms share a locus or some sequence, whatever the label."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from orthomend.formats.headers import NUMBERED, TITLES
from orthomend.formats.products import Product
from orthomend.ingest import likeness

Pair = tuple[int, int]
# Alternative haplotypes and patches, as Ensembl and UCSC name them.
_ALTERNATIVE = re.compile(
    r"(CHR_)?(HSCHR\w+|\w*MMCHR\w+|ALT_CTG\w+|[HM]G\w*_PATCH)|CHR_[A-Z]{2}\w*_\w+"
    r"|chr\w+_\w+_(alt|fix|hap\d)"
)
_SPLICED = re.compile(r"\b(isoform|(transcript|splice) variant)\b", re.IGNORECASE)


class Labels(NamedTuple):
    """For each protein. Both texts are "" where its gene is not known."""

    genes: list[str]  # shared by isoforms
    bases: list[str]  # where the gene was read
    parted: list[Pair]  # for each label that did not hold, two of its proteins


def genes_of(products: list[Product]) -> Labels:
    labels, parted = confirmed(products)
    links, bases = _links_by_likeness(products)
    links += _links_to_primary_assembly(products)
    return Labels(joined(labels, [product.id for product in products], links), bases, parted)


def is_alternative(contig: str) -> bool:
    return _ALTERNATIVE.fullmatch(contig) is not None


def _rows_by(keys: Sequence[str]) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for row, key in enumerate(keys):
        if key:
            rows[key].append(row)
    return rows


def confirmed(products: list[Product]) -> tuple[list[str], list[Pair]]:
    """Return the proteins' labels, each split into the parts that hold together."""
    labels = [product.origin.gene for product in products]
    parted = []
    for label, rows in _rows_by(labels).items():
        if len(rows) > 1 and len(own := parts([products[row] for row in rows])) > 1:
            parted.append((rows[own[0][0]], rows[own[1][0]]))
            for number, part in enumerate(own):
                for member in part:
                    labels[rows[member]] = f"{label}\t{number}"
    return labels, parted


def parts(products: list[Product]) -> list[list[int]]:
    """Split proteins of one label into genes."""
    loci = {product.origin.locus for product in products}
    if len(loci) == 1 and "" not in loci:
        return [list(range(len(products)))]
    by_place = list(_links_by_place(products))
    found = _components(len(products), by_place)
    if len(found) == 1:
        return found
    by_sequence = likeness.common_stretches([product.sequence for product in products])
    # On one contig, the same sequence at another place is a copy.
    links = [(a, b) for a, b in by_sequence if not _on_one_contig(products[a], products[b])]
    found = _components(len(products), by_place + links)
    # A label that falls to pieces is no gene's. It may be a scaffold's, and then it has paralogs.
    if len(found) > max(2, len(products) / 2):
        strict = likeness.isoform_links(list(range(len(products))), products)
        return _components(len(products), by_place + list(strict))
    return found


def _on_one_contig(first: Product, second: Product) -> bool:
    return first.place.contig == second.place.contig != ""


def _links_by_place(products: list[Product]) -> Iterator[Pair]:
    """Link those that overlap or have one gene feature; and those of which nothing is known."""
    for rows in _rows_by([product.origin.locus for product in products]).values():
        yield from ((rows[0], row) for row in rows)
    reach: dict[tuple[str, int], tuple[int, int]] = {}  # the furthest end so far, and its row
    longest = max(range(len(products)), key=lambda row: len(products[row].sequence))
    for row in sorted(range(len(products)), key=lambda row: products[row].place):
        place = products[row].place
        if place.contig:
            end, other = reach.get((place.contig, place.strand), (-1, row))
            if place.start <= end:
                yield other, row
            reach[place.contig, place.strand] = max((end, other), (place.end, row))
        if not products[row].sequence and not _on_one_contig(products[row], products[longest]):
            yield longest, row


def _components(count: int, links: list[Pair]) -> list[list[int]]:
    names = list(map(str, range(count)))
    return list(_rows_by(joined(names, names, links)).values())


def _links_by_likeness(products: list[Product]) -> tuple[list[Pair], list[str]]:
    """Link namesakes whose sequences are those of isoforms. Also return where genes were read."""
    bases = [product.origin.basis for product in products]
    keys = [f"{p.origin.basis} {p.origin.likeness}" if p.origin.likeness else "" for p in products]
    links: dict[str, list[Pair]] = defaultdict(list)
    possible: dict[str, int] = defaultdict(int)
    for rows in _rows_by(keys).values():
        if len(rows) > 1:
            links[bases[rows[0]]] += likeness.isoform_links(rows, products)
            possible[bases[rows[0]]] += len(rows) - 1
    # Where the numbers count the genes of a contig, two identical copies are no isoforms either.
    void = {NUMBERED} if 2 * len(links[NUMBERED]) <= possible[NUMBERED] else set()
    # Nor are a bacterium's transposases, which share their title and differ in their ends.
    if TITLES in bases and not _looks_spliced(products, links[TITLES]):
        void.add(TITLES)
    kept = [pair for basis, own in links.items() if basis not in void for pair in own]
    return kept, ["" if basis in void else basis for basis in bases]


def _looks_spliced(products: list[Product], links: list[Pair]) -> bool:
    """Look for what only eukaryotes have: XP_ ids, titles with "isoform", or many variants."""
    titled = [product for product in products if product.origin.basis == TITLES]
    told = sum(bool(_SPLICED.search(p.description)) or "XP_" in p.id for p in titled)
    variants = sum(products[first].sequence != products[second].sequence for first, second in links)
    return 20 * told >= len(titled) or 10 * variants > len(products)


def _links_to_primary_assembly(products: list[Product]) -> list[Pair]:
    """A gene on an alternative haplotype is the one that has its symbol or its sequence."""
    contigs = set(filter(is_alternative, {product.place.contig for product in products}))
    if not contigs:
        return []
    rows = sorted(range(len(products)), key=lambda row: products[row].place.contig in contigs)
    first: dict[str | bytes, int] = {}
    links = []
    for row in rows:
        product = products[row]
        marks: list[str | bytes] = [product.called.symbol, product.sequence]
        others = [first.setdefault(mark, row) for mark in marks if mark]
        if product.place.contig in contigs:
            links += [(o, row) for o in others if not _on_one_contig(product, products[o])][:1]
    return links


def joined(genes: list[str], ids: list[str], pairs: list[Pair]) -> list[str]:
    """Return the genes after each pair of rows has been made one gene."""
    if not pairs:
        return genes
    into: dict[str, str] = {}

    def root(gene: str) -> str:
        while gene in into:
            into[gene] = into.get(into[gene], into[gene])
            gene = into[gene]
        return gene

    genes = list(genes)
    for pair in pairs:
        for row in pair:
            genes[row] = genes[row] or f"\t{ids[row]}"  # No gene's own name starts like this.
        first, second = (root(genes[row]) for row in pair)
        if first != second:
            into[first] = second
    return list(map(root, genes))
