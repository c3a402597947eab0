"""Coding features that belong to no gene, such as WormBase's retired and predicted ones."""

from bisect import bisect
from collections import Counter, defaultdict
from itertools import accumulate

from orthomend.formats.products import Model, Part

_OTHER_TRACK = "CDS of no gene, from another source than the genes that they lie on"


def settle_loose_models(models: list[Model]) -> None:
    """Leave out the tracks that repeat the genes, and give the other loose models their genes."""
    coding = [model for model in models if model.parts and not model.left_out]
    if all(model.origin.gene for model in coding):
        return
    _leave_out_tracks(coding)
    _adopt([model for model in coding if not model.left_out])


def _leave_out_tracks(models: list[Model]) -> None:
    """If most of a source's features lie on genes, its others are no genes either."""
    of_genes = [model for model in models if model.origin.gene]
    curated = {model.source for model in of_genes}
    loose = [model for model in models if model.source not in curated]
    exons = _Exons(of_genes if loose else [])
    on_genes = [exons.cover(model) for model in loose]
    balance = Counter[str]()
    for model, is_covered in zip(loose, on_genes, strict=True):
        balance[model.source] += 1 if is_covered else -1
    for model, is_covered in zip(loose, on_genes, strict=True):
        if is_covered or balance[model.source] > 0:
            model.left_out = _OTHER_TRACK


class _Exons:
    """The coding stretches of some models, on each strand of each contig."""

    def __init__(self, models: list[Model]) -> None:
        self._parts: dict[tuple[str, int], list[Part]] = defaultdict(list)
        for model in models:
            for part in model.parts:
                self._parts[model.place.contig, part[2]].append(part)
        self._reach = {}
        for key, parts in self._parts.items():
            parts.sort()
            self._reach[key] = list(accumulate((end for _, end, _ in parts), max))

    def cover(self, model: Model) -> bool:
        """Tell whether the middle of one of the model's pieces is coding already."""
        for start, end, strand in model.parts:
            key = model.place.contig, strand
            middle = (start + end) // 2
            before = bisect(self._parts[key], middle, key=lambda part: part[0])
            if before and self._reach[key][before - 1] >= middle:
                return True
        return False


def _adopt(models: list[Model]) -> None:
    """A loose model that has a piece or its end in common with another is of that one's gene."""
    owners: dict[tuple[object, ...], Model] = {}
    for model in sorted(models, key=lambda model: not model.origin.gene):
        marks = [(model.place.contig, *mark) for mark in (*model.parts, last_base(model))]
        other = next((owners[mark] for mark in marks if mark in owners), None)
        if other and not model.origin.gene:
            gene = other.origin.gene or f"{other.place.contig} line {other.line}"
            other.origin = other.origin._replace(gene=gene)
            model.origin = model.origin._replace(gene=gene)
        for mark in marks:
            owners.setdefault(mark, model)


def last_base(model: Model) -> tuple[int, int]:
    """Return where translation ends, and on which strand."""
    start, end, strand = model.parts[-1]
    return end if strand > 0 else start, strand
