"""From coding sequences to proteins, and checking a given protein against its coding sequence."""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

from orthomend.base.errors import InputError
from orthomend.formats.products import ANYWHERE, Model, Part

STOPS = frozenset((b"TAA", b"TAG", b"TGA"))
_UNTRANSLATED = "coding sequences with several stops inside, or with no bases"
_ONE_STOP = "Read a single stop inside a coding sequence as X"
_LETTERS = b"ACGTRYKMSWBDHVN"
_KNOWN_BASES = dict(zip(_LETTERS + _LETTERS.lower() + b"Uu", _LETTERS * 2 + b"TT", strict=True))
_BASES = bytes(_KNOWN_BASES.get(byte, ord("N")) for byte in range(256))
_COMPLEMENT = bytes.maketrans(b"ACGTRYKMBDHV", b"TGCAYRMKVHDB")
_NUMBERS = bytes(_LETTERS.index(base) for base in _BASES)
_PLACE_VALUES = np.array([len(_LETTERS) ** 2, len(_LETTERS), 1])
_EDITED = 0.1  # the share of residues in which a protein may differ from codons that are kept


def bases(letters: bytes, strand: int = 1) -> bytes:
    """Return DNA in capitals, read along a strand."""
    letters = letters.translate(_BASES)
    return letters if strand > 0 else letters.translate(_COMPLEMENT)[::-1]


def spliced(dna: bytes, parts: Iterable[Part]) -> bytes:
    """Join parts of a contig. On a circle, GFF3 goes on counting past the last base."""
    pieces = []
    for start, end, strand in parts:
        past_origin = dna[max(start - 1 - len(dna), 0) : max(end - len(dna), 0)]
        pieces.append(bases(dna[start - 1 : end] + past_origin, strand))
    return b"".join(pieces)


@cache
def known_codes() -> list[int]:
    from Bio.Data import CodonTable

    return sorted(CodonTable.unambiguous_dna_by_id)


@cache
def _table(code: int) -> tuple[np.ndarray, frozenset[bytes]]:
    """Return the residue of every codon, ambiguous ones too, and the codons that start a gene."""
    from Bio.Data import CodonTable

    table = CodonTable.ambiguous_dna_by_id[code]
    residues = []
    for codon in map("".join, product(_LETTERS.decode(), repeat=3)):
        try:
            residues.append(table.forward_table[codon])
        except (KeyError, CodonTable.TranslationError):
            residues.append("*" if codon in table.stop_codons else "X")
    starts = ["ATG"] if code == 1 else CodonTable.unambiguous_dna_by_id[code].start_codons
    return np.frombuffer("".join(residues).encode(), np.uint8), frozenset(map(str.encode, starts))


def _residues(dna: bytes, code: int) -> bytearray:
    numbers = np.frombuffer(dna[: len(dna) // 3 * 3].translate(_NUMBERS), np.uint8)
    return bytearray(_table(code)[0][numbers.reshape(-1, 3) @ _PLACE_VALUES].data)


def in_three_frames(dna: bytes) -> bytes:
    """Translate a strand by the standard code, with a stop between the frames."""
    return b"*".join(_residues(dna[shift:], 1) for shift in range(3))


def protein_of(model: Model, code: int) -> bytes:
    """Translate a model as its annotation says. A stop inside it is a *."""
    dna = bases(model.dna[model.phase :])
    protein = _residues(dna, code)
    # Three codes have codons that are stops only at a gene's end.
    if protein.endswith(b"*") or (code in (27, 28, 31) and dna[3 * len(protein) - 3 :] in STOPS):
        del protein[-1:]
    elif len(dna) % 3 == 2:  # Two bases at a contig's end may be enough to tell the amino acid.
        protein += _residues(dna[-2:] + b"N", code).strip(b"X*BZJ")
    if protein and dna[:3] in _table(code)[1] and not (model.phase or model.lacks_start):
        protein[:1] = b"M"
    for at, letter in model.recoded.items():
        if at < len(protein):
            protein[at] = ord(letter)
    if model.recoded.get(len(protein) - 1) == "*":
        del protein[-1:]
    for at, letter in model.read_stops.items():
        if at != ANYWHERE and protein[at : at + 1] == b"*":
            protein[at] = ord(letter)
    return bytes(protein).replace(b"*", model.read_stops.get(ANYWHERE, "*").encode())


def _codons(model: Model, residues: int) -> bytes:
    return bases(model.dna[model.phase :])[: 3 * residues].ljust(3 * residues, b"N")


def translate(models: list[Model], path: Path, tally: Counter[str]) -> None:
    """Give a protein to each model that has none, or leave it out. Each must have its code."""
    failed = []
    for model in models:
        if model.protein:
            continue
        protein = protein_of(model, model.code)
        if not protein.strip(b"X*") or protein.count(b"*") > 1:
            model.left_out = _UNTRANSLATED
            failed.append(model)
            continue
        tally[_ONE_STOP] += b"*" in protein
        model.protein = protein.replace(b"*", b"X")
        model.dna = _codons(model, len(protein))
    if 2 * len(failed) > len(models):
        raise InputError(
            f"{len(failed):,} of {len(models):,} coding sequences have stops inside or no bases",
            "Check that the sequences are coding and belong to this annotation, or set "
            "--genetic-code.",
            path,
            failed[0].line,
        )


def differences(model: Model, code: int) -> int:
    """Count the residues in which a model's given protein differs from our translation.

    Sources disagree about the first residue, about a last codon that is cut short, and about the
    letter for a stop that is read through, so those do not count.
    """
    ours = protein_of(model, code)
    theirs = model.protein.upper()[_unknown_first(model) :]
    if ours[1:] == theirs[1:]:
        return 0
    if abs(len(ours) - len(theirs)) > bool((len(model.dna) - model.phase) % 3):
        return max(len(ours), len(theirs))
    pairs = zip(ours[1:], theirs[1:], strict=False)
    return sum(a != b and b not in b"XUO" and a not in b"XBZJ" for a, b in pairs)


def _unknown_first(model: Model) -> bool:
    """Ensembl writes an X for the incomplete codon with which a partial gene starts."""
    return model.phase > 0 and model.protein[:1] in b"Xx"


def confirm(model: Model) -> bool:
    """Tell whether a given protein is what its bases encode. If nearly, they become its codons."""
    different = differences(model, model.code)
    if different > max(_EDITED * len(model.protein), 1):
        model.dna = b""
    elif _unknown_first(model):
        model.dna = b"NNN" + _codons(model, len(model.protein) - 1)
    else:
        model.dna = _codons(model, len(model.protein))
    return not different
