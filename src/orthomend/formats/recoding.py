"""Codons that an annotation says are read otherwise than the genetic code has it."""

import re
from collections.abc import Sequence

from orthomend.formats.products import ANYWHERE, Model, Part

_EXCEPTION = re.compile(r"pos:(.*?),\s*aa:\s*(\w+)")


def add_exceptions(model: Model, transl_except: str, parts: Sequence[Part]) -> None:
    """Read entries like (pos:complement(4..6),aa:Sec). Their bases are counted as ``parts`` are."""
    for location, acid in _EXCEPTION.findall(transl_except):
        from Bio.SeqUtils import seq1

        letter = "*" if acid.upper() == "TERM" else seq1(acid) if len(acid) == 3 else "X"
        bases = map(int, re.findall(r"[0-9]{1,12}", location))
        offsets = [own for base in bases if (own := _offset(base, parts, model.phase)) >= 0]
        if offsets and min(offsets) % 3 == 0:
            model.recoded[min(offsets) // 3] = letter
        elif letter in "UO":  # A lifted annotation keeps the positions of its old genome.
            model.read_stops[ANYWHERE] = letter


def add_read_stops(model: Model, stops: list[tuple[int, str]]) -> None:
    """``stops`` has a base and the residue of each stop on the contig that is read through."""
    for base, letter in stops:
        if model.place.start <= base <= model.place.end:
            if (offset := _offset(base, model.parts, model.phase)) >= 0:
                model.read_stops[offset // 3] = letter


def _offset(base: int, parts: Sequence[Part], phase: int) -> int:
    """Return how many bases are translated before this one, or a negative number if it is not."""
    before = -phase
    for start, end, strand in parts:
        if start <= base <= end:
            return before + (base - start if strand > 0 else end - base)
        before += end - start + 1
    return -1
