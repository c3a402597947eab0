"""The neighbours that two genes of a finished run share."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from orthomend.base.plurals import counted
from orthomend.views.evidence import Evidence
from orthomend.views.gene_order import GeneOrder
from orthomend.views.tables import Gene, damaged

_REACH = 10


class Shared(NamedTuple):
    """Two related genes, one near each of the two that were asked about."""

    near_a: int
    near_b: int
    orthologs: bool


def stored_order(results: Path) -> GeneOrder | None:
    try:
        return GeneOrder.find(results / "evidence")
    except (ValueError, EOFError):
        raise damaged(results / "evidence") from None


def shared_neighbours(results: Path, a: int, b: int, reach: int = _REACH) -> list[Shared] | None:
    """Return None if a gene has no position. Genes go by their rows in genes.tsv, from 0.

    Each of the ``reach`` genes to either side is named at most once, with an ortholog rather than
    another relative. The nearest come first. Relatives of the two genes themselves do not count.
    """
    order = stored_order(results)
    if order is None or order.slot[a] < 0 or order.slot[b] < 0:
        return None

    def kind(gene: int) -> int:
        group = int(order.group[gene])
        return group if group >= 0 else -1 - int(order.leaf[gene])

    own, far = {kind(a), kind(b)}, order.around(b, reach)
    found = [
        (i + j, Shared(x, y, order.are_orthologs(x, y)))
        for i, x in enumerate(order.around(a, reach))
        for j, y in enumerate(far)
        if x != y and kind(x) == kind(y) and kind(x) not in own
    ]
    chosen, named = [], set[int]()
    for distance, pair in sorted(found, key=lambda item: (not item[1].orthologs, item)):
        if named.isdisjoint(pair[:2]):
            named.update(pair[:2])
            chosen.append((distance, pair))
    return [pair for _, pair in sorted(chosen)]


def order_lines(results: Path, first: Gene, second: Gene) -> Iterator[str]:
    """Yield what ``explain`` says of the place of one gene, or of two. It is nothing in a run that
    had no positions."""
    if (order := stored_order(results)) is None:
        return
    evidence = Evidence(results)
    a, b = evidence.number(first), evidence.number(second)
    leads = ("Order:", "") if a != b else ("",)
    for lead, gene, number in zip(leads, (first, second), (a, b), strict=False):
        where = _where(order, number)
        yield f"{lead:10}{gene.gene} {where}." if a != b else f"It {where}."
    if a == b or (shared := shared_neighbours(results, a, b)) is None:
        return
    found = counted(len(shared), "neighbour") if shared else "no neighbour"
    yield f"{'':10}Within {_REACH} genes to either side, they share {found}{':' if shared else '.'}"
    for x, y, orthologs in shared:
        relation = "orthologs" if orthologs else "related, but not orthologs"
        yield f"{'':12}{evidence.name(x)} and {evidence.name(y)}: {relation}"


def _where(order: GeneOrder, gene: int) -> str:
    if (slot := order.slot[gene]) < 0:
        return "has no place in the order of the genes"
    contig, strand = order.contig_names[order.contig[slot]], "+" if order.strand[slot] > 0 else "-"
    return f"lies on contig {contig}, from {order.start[slot]:,} to {order.end[slot]:,} ({strand})"
