"""Choosing the genetic code of each contig: the one that is stated, or else the one that fits."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.formats import translation
from orthomend.formats.products import Model, Reading

_MITOCHONDRION = re.compile(
    r"(chr(om(osome)?)?)?[_.]?(m|mt|mtdna)|.*(mito|kineto).*|.*[_.|]mt", re.I
)
_PLASTID = re.compile(r"chr[_.]?c|(chr[_.]?)?(pt|cp|pltd|cpdna)|.*(plastid|[oi]+plast).*", re.I)
_IN_TITLE = re.compile(r"\b(mitochondrion|chloroplast|plastid|apicoplast)\b", re.IGNORECASE)
_ORGANELLE_CODES = {
    "mitochondrion": (2, 3, 4, 5, 9, 13, 14, 16, 21, 22, 23, 24, 33),
    "plastid": (11,),
}
_SAMPLE = 2000  # genes by whose stops a code is chosen
_COMPARED = 100  # given proteins by which it is


@dataclass(frozen=True)
class Codes:
    """What the user says of a genome. Each is the number of one of NCBI's tables."""

    usual: int = 0  # for the genes whose file states none; 0 for the one that fits
    of_contigs: Mapping[str, int] = field(default_factory=dict)  # These overrule the file.


def organelle_in_title(header: str) -> str:
    found = _IN_TITLE.search(header)
    return found[0] if found else ""


def code_in_title(header: str) -> int:
    found = re.search(r"\b(?:transl_table|gcode|genetic_code)=([0-9]{1,2})\b", header)
    return int(found[1]) if found else 0


def _compartment(model: Model) -> str:
    for name in (model.organelle, model.place.contig):
        if _MITOCHONDRION.fullmatch(name):
            return "mitochondrion"
        if _PLASTID.fullmatch(name):
            return "plastid"
    return ""


def assign_codes(models: list[Model], codes: Codes, path: Path, reading: Reading) -> None:
    """Give every model a code."""
    contigs: dict[str, list[Model]] = defaultdict(list)
    for model in models:
        model.code = codes.of_contigs.get(model.place.contig, model.code)
        if not model.code:
            contigs[model.place.contig].append(model)
        elif model.code not in translation.known_codes():
            cause = f"there is no genetic code {model.code}"
            raise InputError(cause, "Use the number of one of NCBI's tables.", path, model.line)
    stated = {model.code for model in models} - {0}
    plain = 1 if stated and 11 not in stated else 0  # NCBI states every code but the standard one.
    compartments: dict[str, list[list[Model]]] = defaultdict(list)
    for own in contigs.values():
        compartments[_compartment(own[0])].append(own)
    for compartment, groups in compartments.items():
        is_meant = "" not in compartments or not compartment
        is_meant = is_meant or codes.usual in _ORGANELLE_CODES[compartment]
        users = codes.usual if is_meant else 0
        reading.took_users_code |= bool(users)
        for own, code in zip(groups, _codes_of(groups, compartment, users, plain), strict=True):
            for model in own:
                model.code = code
            if code not in (users, 1, 11) and (count := sum(not m.protein for m in own)):
                phrase = f"Translated with genetic code {code}, which fits the stops"
                reading.tally[f"{phrase} (--genetic-code-of sets another)"] += count


def _codes_of(contigs: list[list[Model]], compartment: str, users: int, plain: int) -> list[int]:
    """Return a code for each contig: the usual one, unless its own genes speak against that."""
    everything = [model for own in contigs for model in own if model.dna]
    is_spliced = 10 * sum(len(model.parts) > 1 for model in everything) > len(everything) > 20
    plain = 11 if compartment == "plastid" else plain or (1 if is_spliced else 11)
    usual = users or _code_by_stops(everything, compartment) or plain
    if any(model.protein for model in everything):
        return [_code_by_proteins(everything, usual)] * len(contigs)
    if len(contigs) == 1:
        return [usual]
    codes = []
    for own in contigs:
        if not users and usual != plain and _ends_at_sense_codons(own, usual):
            codes.append(_code_by_stops(own, compartment) or plain)
        elif _has_stops(own, usual):
            codes.append(_code_by_stops(own, compartment) or usual)
        else:
            codes.append(usual)
    others = sum(len(own) for own, code in zip(contigs, codes, strict=True) if code != usual)
    # A code of the user's that fits less than half is a mistake, and the stops will say so.
    return [usual] * len(codes) if users and 2 * others > len(everything) else codes


def _sample(models: list[Model], size: int) -> list[Model]:
    return models[:: len(models) // size + 1]


def _has_stops(models: list[Model], code: int) -> bool:
    sample = _sample(models, _COMPARED)
    return sum(b"*" in translation.protein_of(model, code) for model in sample) > 1


def _ends_at_sense_codons(models: list[Model], code: int) -> bool:
    """Tell whether many genes end with a usual stop, which this code takes for an amino acid."""
    ending = [model for model in _sample(models, _COMPARED) if _last(model) in translation.STOPS]
    read = sum(3 * len(translation.protein_of(m, code)) == len(m.dna) - m.phase for m in ending)
    return 5 * read > len(ending)


def _last(model: Model) -> bytes:
    return translation.bases(model.dna[-3:])


def _code_by_stops(models: list[Model], compartment: str) -> int:
    """Choose by the stops that are used inside genes, while the others are not; 0 if none is."""
    sample = _sample(models, _SAMPLE)
    inner = [set(re.findall(b"...", translation.bases(m.dna[m.phase :]))[:-1]) for m in sample]

    def share(*codons: bytes) -> float:
        return sum(not own.isdisjoint(codons) for own in inner) / max(len(inner), 1)

    def is_sense(codons: Iterable[bytes], others: Iterable[bytes]) -> bool:
        used = share(*codons)
        ending_there = sum(_last(model) in codons for model in sample)
        is_used = used >= 0.3 and (used * len(inner) > 1.5 or compartment == "mitochondrion")
        return is_used and share(*others) < used / 4 and 2 * ending_there < len(sample)

    if is_sense([b"TGA"], [b"TAA", b"TAG"]):
        return 2 if compartment == "mitochondrion" and not share(b"AGA", b"AGG") else 4
    if is_sense([b"TAG"], [b"TAA", b"TGA"]) and any(_last(model) == b"TAA" for model in sample):
        return 15
    ending_otherwise = sum(_last(model) in (b"TAA", b"TAG") for model in sample)
    if is_sense([b"TAA", b"TAG"], [b"TGA"]) and 10 * ending_otherwise < len(sample):
        return 6
    return 0


def _code_by_proteins(models: list[Model], usual: int) -> int:
    """Where the proteins are given, they show the code, also one that changes no stop."""
    sample = _sample([model for model in models if model.protein], _COMPARED)

    def misfits(code: int) -> int:
        return sum(translation.differences(model, code) > 0 for model in sample)

    usual_misfits = misfits(usual)
    if usual_misfits < max(len(sample) / 5, 2):
        return usual
    best = min(translation.known_codes(), key=misfits)
    return best if 4 * misfits(best) <= usual_misfits else usual
