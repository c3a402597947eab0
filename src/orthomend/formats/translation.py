"""From coding sequences to proteins, with the genetic code that is stated or that fits."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.formats.products import Model

_UNTRANSLATED = "Left out coding sequences with several stops inside, or with no bases"
_ONE_STOP = "Read a single stop inside a coding sequence as X"
_MITOCHONDRION = re.compile(r"(chr)?(m|mt|mito.*|mtdna)", re.IGNORECASE)
_KNOWN_BASES = dict(zip(b"ACGTURYKMSWBDHVacgturykmswbdhv", b"ACGTTRYKMSWBDHV" * 2, strict=True))
_BASES = bytes(_KNOWN_BASES.get(byte, ord("N")) for byte in range(256))
_COMPLEMENT = bytes.maketrans(b"ACGTRYKMBDHV", b"TGCAYRMKVBHD")
_SAMPLE = 2000


def bases(letters: bytes, strand: int = 1) -> bytes:
    """Return DNA in capitals, read along a strand."""
    letters = letters.translate(_BASES)
    return letters if strand > 0 else letters.translate(_COMPLEMENT)[::-1]


def translate(models: list[Model], code: int, path: Path, tally: Counter[str]) -> None:
    """Give a protein to each model that has none and can have one. ``code`` is the user's, or 0."""
    waiting = [model for model in models if not model.protein]
    for model in models:
        if model.protein:
            model.code = model.code or code or 1
            dna = bases(model.dna[model.phase :])
            fits = -1 <= len(dna) - 3 * len(model.protein) <= 5
            model.dna = _codons(dna, len(model.protein)) if fits else b""
    stated = Counter(model.code for model in models if model.code)
    for mitochondrial in (False, True):
        own = [
            m for m in waiting if bool(_MITOCHONDRION.fullmatch(m.place.contig)) is mitochondrial
        ]
        unstated = [model for model in own if not model.code]
        # NCBI states every code but the standard one.
        usual = code or _fitting_code(unstated, mitochondrial)
        if unstated and not code and usual not in (1, 11):
            phrase = f"Translated with genetic code {usual}, which fits the stops"
            tally[f"{phrase} (--genetic-code sets another)"] += len(unstated)
        elif usual == 11 and not code and stated and 11 not in stated:
            usual = 1
        for model in own:
            _translate(model, model.code or usual, path, tally)
    if 2 * (failed := [not model.protein for model in models]).count(True) > len(models):
        raise InputError(
            f"{sum(failed):,} of {len(models):,} coding sequences have stops inside or no bases",
            "Check that the sequences are coding and belong to this annotation, or set "
            "--genetic-code.",
            path,
            models[failed.index(True)].line,
        )


def _codons(dna: bytes, residues: int) -> bytes:
    return dna[: 3 * residues].ljust(3 * residues, b"N")


def _fitting_code(models: list[Model], mitochondrial: bool) -> int:
    """Choose by the stop codons that are used inside genes, while the others are not."""
    sample = models[:: len(models) // _SAMPLE + 1]
    inner = [set(re.findall(b"...", bases(m.dna[m.phase :]))[:-1]) for m in sample]

    def share(*codons: bytes) -> float:
        return sum(not own.isdisjoint(codons) for own in inner) / max(len(inner), 1)

    def is_sense(codons: Iterable[bytes], others: Iterable[bytes]) -> bool:
        used = share(*codons)
        return used >= 0.3 and used * len(inner) > 1.5 and share(*others) < used / 4

    if is_sense([b"TGA"], [b"TAA", b"TAG"]):
        return 2 if mitochondrial and not share(b"AGA", b"AGG") else 4
    ending_otherwise = sum(bases(model.dna[-3:]) in (b"TAA", b"TAG") for model in sample)
    if is_sense([b"TAA", b"TAG"], [b"TGA"]) and 10 * ending_otherwise < len(sample):
        return 6
    return 1 if 10 * sum(len(model.parts) > 1 for model in sample) > len(sample) > 20 else 11


def _translate(model: Model, code: int, path: Path, tally: Counter[str]) -> None:
    from Bio.Data import CodonTable
    from Bio.Seq import translate as translated

    if code not in CodonTable.unambiguous_dna_by_id:
        cause = f"there is no genetic code {code}"
        raise InputError(cause, "Use the number of one of NCBI's tables.", path, model.line)
    dna = bases(model.dna[model.phase :]).decode()
    with warnings.catch_warnings(action="ignore"):
        protein = translated(dna[: len(dna) // 3 * 3], code).removesuffix("*")
        # Two bases at a contig's end may be enough to tell the amino acid.
        if len(dna) % 3 == 2 and len(protein) == len(dna) // 3:
            protein += translated(f"{dna[-2:]}N", code).strip("X*BZJ")
    starts = ["ATG"] if code == 1 else CodonTable.unambiguous_dna_by_id[code].start_codons
    if protein and dna[:3] in starts and not (model.phase or model.lacks_start):
        protein = f"M{protein[1:]}"
    if "*" in protein and model.recoded:
        letter = "U" if "Sec" in model.recoded else "O" if "Pyl" in model.recoded else "X"
        protein = protein.replace("*", letter)
    model.dna = b""
    if not protein.strip("X*") or protein.count("*") > 1:
        tally[_UNTRANSLATED] += 1
        return
    tally[_ONE_STOP] += "*" in protein
    model.protein = protein.replace("*", "X").encode()
    model.dna = _codons(dna.encode(), len(protein))
    model.code = code
