"""Which CDS rows below one parent make one protein, and in what order they are read.

The rows alone do not always tell: ids are used twice, and sorting loses the order of a
trans-spliced gene. Where the contig's bases are at hand, they decide.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise, permutations

from orthomend.formats.gff_rows import Contig, Row
from orthomend.formats.products import Part
from orthomend.formats.translation import STOPS, spliced

_SLIP = 10  # bases that two pieces of one protein may share, where the ribosome slips back
_STARTS = (b"ATG", b"GTG", b"TTG", b"ACG")  # Organelles edit ACG into a start.
_MOST_SHUFFLED = 6  # pieces of which every order is tried
_LEAST_GENE = 60  # bases


def proteins_among(rows: list[Row], contig: Contig, dna: bytes) -> list[list[Row]]:
    """Return the rows of each protein, in the order of translation. ``dna`` may be empty."""
    if len(rows) == 1:
        return [rows]
    ordered = [_in_order(own, contig, dna) for own in _told_apart(rows)]
    return [protein for own in ordered for protein in _cut_at_stops(own, dna)]


def is_trans_spliced(row: Row) -> bool:
    return "part" in row.attributes or "trans-splic" in row.attributes.get("exception", "")


def _told_apart(rows: list[Row]) -> list[list[Row]]:
    """A CDS row's ID names its protein in some files, and only that row in others."""
    by_id: dict[str | None, list[Row]] = defaultdict(list)
    for row in rows:
        by_id[row.attributes.get("ID")].append(row)
    groups = [_distinct(rows)]
    if len(by_id) > 1:
        named = list(map(_distinct, by_id.values()))
        some_in_pieces = any(len(own) > 1 for own in named)
        if _overlap(groups[0]) or (some_in_pieces and all(map(_has_whole_codons, named))):
            groups = named
    return [run for group in groups for run in _without_overlaps(group)]


def _distinct(rows: list[Row]) -> list[Row]:
    return list({row.part: row for row in rows}.values())


def _length(row: Row) -> int:
    return row.part[1] - row.part[0] + 1


def _has_whole_codons(rows: list[Row]) -> bool:
    return sum(map(_length, rows)) % 3 == 0


def _overlap(rows: list[Row]) -> bool:
    return any(a[1] - b[0] >= _SLIP for a, b in pairwise(sorted(row.part for row in rows)))


def _without_overlaps(rows: list[Row]) -> list[list[Row]]:
    """Where nothing else parts them, a row that covers an earlier one starts the next protein."""
    if not _overlap(rows) or is_trans_spliced(rows[0]):
        return [rows]
    runs: list[list[Row]] = [[]]
    for row in rows:
        if _overlap([*runs[-1], row]):
            runs.append([])
        runs[-1].append(row)
    return runs


def _in_order(rows: list[Row], contig: Contig, dna: bytes) -> list[Row]:
    """Take the likeliest order, unless only another one gives a whole gene."""
    likeliest, *others = _orders(rows, contig)
    if dna and others:
        return next((own for own in (likeliest, *others) if _is_whole_gene(own, dna)), likeliest)
    return likeliest


def _orders(rows: list[Row], contig: Contig) -> Iterator[list[Row]]:
    """Yield the orders that the file allows, the likeliest first. ``rows`` are as it lists them."""
    if stated := _numbered(rows, "part"):
        yield stated
        return
    by_exon = _numbered(rows, "exon_number")
    is_mixed = any(row.part[2] != rows[0].part[2] for row in rows)
    if not (is_mixed or is_trans_spliced(rows[0])):
        along = _across_origin(_along_strand(rows), contig)
        # Some tools number the exons from left to right on both strands.
        leftmost_first = rows[0].part[2] < 0 and by_exon == along[::-1]
        if by_exon and by_exon != along and not leftmost_first:
            yield by_exon
        yield along
        if by_exon and leftmost_first:
            yield by_exon
        return
    if by_exon:
        yield by_exon
    if not is_trans_spliced(rows[0]):
        runs = groupby(rows, key=lambda row: row.part[2])
        yield [row for _, run in runs for row in _along_strand(list(run))]
    yield rows
    if len(rows) <= _MOST_SHUFFLED:
        yield from map(list, permutations(rows))


def _numbered(rows: list[Row], key: str) -> list[Row]:
    """Return the rows by their numbers, or nothing unless each has one of its own."""
    numbers = [re.match("[0-9]{1,9}", row.attributes.get(key, "")) for row in rows]
    by_number = {int(found[0]): row for found, row in zip(numbers, rows, strict=True) if found}
    return (
        [by_number[number] for number in sorted(by_number)] if len(by_number) == len(rows) else []
    )


def _along_strand(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: row.part, reverse=rows[0].part[2] < 0)


def _across_origin(rows: list[Row], contig: Contig) -> list[Row]:
    """A gene with pieces at both ends of a circle starts after its widest gap."""
    if not contig.circular or len(rows) < 2:
        return rows
    if min(r.part[0] for r in rows) > 1 or max(r.part[1] for r in rows) != contig.length:
        return rows
    gaps = [_gap(first.part, second.part) for first, second in pairwise(rows)]
    cut = gaps.index(max(gaps)) + 1
    return rows[cut:] + rows[:cut]


def _gap(first: Part, second: Part) -> int:
    return max(first[0], second[0]) - min(first[1], second[1]) - 1


def _end_of(part: Part, dna: bytes) -> tuple[bytes, bytes]:
    """Return the last three bases of a piece, and the three after it: GTF leaves the stop out."""
    start, end, strand = part
    if strand > 0:
        bases = spliced(dna, [(max(end - 2, 1), end + 3, strand)])
    else:
        bases = spliced(dna, [(max(start - 3, 1), start + 2, strand)])
    return bases[:3], bases[3:]


def _is_whole_gene(rows: list[Row], dna: bytes) -> bool:
    if not _has_whole_codons(rows) or STOPS.isdisjoint(_end_of(rows[-1].part, dna)):
        return False
    codons = re.findall(b"...", spliced(dna, [row.part for row in rows])) or [b""]
    # TGA is no stop in most mitochondria.
    return codons[0] in _STARTS and {b"TAA", b"TAG"}.isdisjoint(codons[:-1])


def _cut_at_stops(rows: list[Row], dna: bytes) -> list[list[Row]]:
    """Part genes that follow each other: one piece ends at a stop, and the next has a start."""
    if not dna or not {"exception", "transl_except"}.isdisjoint(rows[0].attributes):
        return [rows]
    proteins = [rows[:1]]
    read = -rows[0].phase
    left = sum(map(_length, rows))
    for before, row in pairwise(rows):
        read += _length(before)
        left -= _length(before)
        fits = read % 3 == 0 and not row.phase and min(read, left) >= _LEAST_GENE
        if fits and _is_between_genes(before.part, row.part, dna):
            proteins.append([])
            read = 0
        proteins[-1].append(row)
    return proteins


def _is_between_genes(first: Part, second: Part, dna: bytes) -> bool:
    last_codon, following = _end_of(first, dna)
    if last_codon not in STOPS and following not in STOPS:
        return False
    # The second piece's start is its end on the other strand.
    start, before = (spliced(own, [(1, 3, -1)]) for own in _end_of((*second[:2], -second[2]), dna))
    if last_codon in STOPS:  # Ciliates and selenoproteins have such codons before real introns.
        is_intron = following[:2] in (b"GT", b"GC") and before.endswith(b"AG")
        return start in (b"ATG", b"GTG", b"TTG") and not is_intron
    return start == b"ATG" and _gap(first, second) > 3  # A gap of 3 only skips a stop.
