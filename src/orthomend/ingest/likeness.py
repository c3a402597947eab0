"""Whether proteins that share only a title, a symbol or the stem of an id are isoforms.

Splicing adds, drops or exchanges whole stretches, and leaves the rest identical. Paralogs differ
at single residues all along.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from orthomend.formats.products import Place, Product

_WORD = 10  # residues that anchor a common stretch
_SHARED = 0.4  # of the shorter protein, at the least
_RESIDUES_PER_VARIANT = 400  # Transcripts from different individuals differ here and there.
_COMPARED = 12  # longer proteins that one is compared with, at the most


def common_stretches(sequences: list[bytes]) -> Iterator[tuple[int, int]]:
    """Link each sequence to longer ones that have a stretch of it. Any of 14 residues is found."""
    sequences = [sequence.upper() for sequence in sequences]
    rows = sorted(range(len(sequences)), key=lambda row: -len(sequences[row]))
    longest = sequences[rows[0]]
    near = [
        row
        for row in rows[1:]
        if sequences[row] in longest or any(word in longest for word in _anchors(sequences[row]))
    ]
    yield from ((rows[0], row) for row in near if sequences[row])
    if len(near) == len(rows) - 1:  # as for nearly every real gene
        return
    holders: dict[bytes, int] = {}
    for row in rows:
        sequence = sequences[row]
        words = (sequence[at : at + _WORD] for at in range(len(sequence) - _WORD + 1))
        yield from ((other, row) for other in {holders[w] for w in words if w in holders})
        holders |= dict.fromkeys(_anchors(sequence), row)


def _anchors(sequence: bytes) -> Iterator[bytes]:
    """Yield every fifth word, except those of simple repeats."""
    words = (sequence[at : at + _WORD] for at in range(0, len(sequence) - _WORD + 1, 5))
    return (word for word in words if len(set(word)) > 2)


def isoform_links(rows: list[int], products: list[Product]) -> Iterator[tuple[int, int]]:
    """Link proteins to longer isoforms. An index keeps a large set of namesakes linear."""
    rows = sorted(rows, key=lambda row: -len(products[row].sequence))
    holders: dict[bytes, list[int]] = defaultdict(list)
    gene_of: dict[int, int] = {}
    for rank, row in enumerate(rows):
        sequence, others = products[row].sequence.upper(), rows[: min(rank, _COMPARED)]
        if len(rows) > _COMPARED:
            words = [sequence[at : at + _WORD] for at in range(len(sequence) - _WORD + 1)]
            votes = Counter(other for word in words for other in holders.get(word, ())[-_COMPARED:])
            others = [other for other, _ in votes.most_common(_COMPARED)]
            for word in words[::_WORD]:
                holders[word].append(row)
        gene_of[row], linked = row, set()
        for other in others:
            if gene_of[other] in linked or _apart(products[row].place, products[other].place):
                continue
            if are_isoforms(sequence, products[other].sequence.upper()):
                gene_of[row] = gene_of[other]
                linked.add(gene_of[other])
                yield row, other


def _apart(first: Place, second: Place) -> bool:
    if not (first.contig and second.contig):
        return False
    return first.contig != second.contig or first.start > second.end or second.start > first.end


def are_isoforms(short: bytes, long: bytes) -> bool:
    if len(short) >= _WORD and short in long:
        return True
    at = shared = variants = 0
    diagonal, last_end = None, 0
    while at + _WORD <= len(short):
        word = short[at : at + _WORD]
        # In a repeat, staying on the diagonal shows a substitution for what it is.
        stays = diagonal is not None and long.startswith(word, max(at + diagonal, 0))
        there = at + diagonal if diagonal is not None and stays else long.find(word)
        if there < 0:
            at += 1
            continue
        end = at + _WORD
        while end < len(short) and long.startswith(short[end : end + 1], there + end - at):
            end += 1
        if there - at == diagonal:
            variants += _variants(short[last_end:at], long[last_end + there - at : there])
        shared += end - at
        diagonal, last_end, at = there - at, end, end
    return 0 < shared >= _SHARED * len(short) and variants <= len(short) // _RESIDUES_PER_VARIANT


def _variants(first: bytes, second: bytes) -> int:
    """Count the substitutions between two common stretches; none if it is an exchanged exon."""
    changed = sum(a != b for a, b in zip(first, second, strict=False))
    return 0 if changed >= 8 and 3 * changed >= len(first) else changed
