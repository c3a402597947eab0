"""Telling files that only repeat proteins of other files from proteomes in their own right."""

import re
from collections.abc import Iterator

import numpy as np

from orthomend.base.plurals import some
from orthomend.ingest.account import Account
from orthomend.ingest.proteome import Proteome

# These databases give one id to identical proteins, so a strain may well lie within another.
_SHARED_ID = re.compile(r"\b(WP_\d|UPI[0-9A-F]{10})")
_PROBES = 16


def without_repeats(
    proteomes: list[Proteome], warnings: list[str], account: Account
) -> list[Proteome]:
    """Leave out parts, mixtures and concatenations of other files, unless given by name."""
    sets = [np.sort(proteome.numbers["digest"]) for proteome in proteomes]
    parts: dict[int, list[int]] = {}
    for part, whole in _contained(sets):
        parts.setdefault(whole, []).append(part)
    reasons: dict[int, str] = {}
    for whole, own in parts.items():
        own = [part for part in own if len(sets[part]) < len(sets[whole])]
        covered = own and len(np.unique(np.concatenate([sets[p] for p in own]))) == len(sets[whole])
        if covered and not any(_extends(proteomes[p].name, proteomes[whole].name) for p in own):
            if sum(len(sets[part]) for part in own) == len(sets[whole]) or _has_own_ids(
                proteomes[whole]
            ):
                reasons[whole] = f"joins {proteomes[own[0]].name} and other proteomes"
    pooled, doubts = set(reasons), dict[int, str]()
    for whole in sorted(parts.keys() - pooled):
        for part in parts[whole]:
            small, large = proteomes[part], proteomes[whole]
            if _is_part(small, large):
                reasons.setdefault(part, f"is a part of {large.name}")
            elif len(small) < len(large) or part > whole:
                doubts.setdefault(part, f"{small.name} within {large.name}")
    for number in _mixtures(proteomes, sets, pooled):
        reasons.setdefault(number, "only repeats proteins of other files")
    reasons = {n: why for n, why in reasons.items() if (g := proteomes[n].genome) and not g.named}
    for number, why in reasons.items():
        account.leave_out(proteomes[number].all_files(), f"this proteome {why}")
    if told := [f"{proteomes[n].files[0]} {reasons[n]}" for n in sorted(reasons)]:
        warnings.append(
            f"Skipped as no species: {some(told)}. To keep such a file, give it to --proteomes "
            "by name."
        )
    if told := [doubts[number] for number in sorted(doubts.keys() - reasons.keys())]:
        warnings.append(
            f"Every id and sequence of one species is also in another: {some(told)}. If that is "
            "the same genome, leave one out with --exclude."
        )
    return [proteome for number, proteome in enumerate(proteomes) if number not in reasons]


def _contained(sets: list[np.ndarray]) -> Iterator[tuple[int, int]]:
    """Yield the pairs of which the first lies within the second. Of equal sets, a few."""
    probes = np.array([own[np.arange(_PROBES) * len(own) // _PROBES] for own in sets])
    sizes, copy = np.array(list(map(len, sets))), np.zeros(len(sets), np.bool_)
    for whole, own in enumerate(sets):
        if not copy[whole]:
            likely = _among(probes, own).all(axis=1) & (sizes <= len(own))
            for part in np.flatnonzero(likely).tolist():
                if part != whole and _among(sets[part], own).all():
                    copy[part] |= sizes[part] == len(own)
                    yield part, whole


def _among(values: np.ndarray, ordered: np.ndarray) -> np.ndarray:
    return ordered[np.searchsorted(ordered, values) % len(ordered)] == values


def _extends(name: str, other: str) -> bool:
    return name.startswith(other) and not name[len(other) :][:1].isalnum()


def _has_own_ids(proteome: Proteome) -> bool:
    return not _SHARED_ID.search(proteome.texts["id"][len(proteome) // 2].as_py())


def _is_part(small: Proteome, large: Proteome) -> bool:
    """Ask for two signs that this is no strain which merely lacks some genes."""
    share = len(small) / len(large)
    named_after = _extends(small.name, large.name)
    return share < 1 and named_after + _has_own_ids(small) + (share <= 0.8) + (share < 0.5) >= 2


def _mixtures(proteomes: list[Proteome], sets: list[np.ndarray], pooled: set[int]) -> list[int]:
    """Return the files, such as gene families, whose every protein is in a far larger one."""
    sizes = sorted(len(own) for number, own in enumerate(sets) if number not in pooled)
    small = [n for n, own in enumerate(sets) if sizes[1:] and 2 * len(own) < sizes[-2]]
    if not (small := [number for number in small if _has_own_ids(proteomes[number])]):
        return []
    wanted = np.unique(np.concatenate([sets[number] for number in small]))
    largest = np.zeros(len(wanted), np.int64)
    for number, own in enumerate(sets):
        if number not in pooled:
            np.maximum.at(largest, np.searchsorted(wanted, own[_among(own, wanted)]), len(own))
    return [
        n for n in small if (largest[np.searchsorted(wanted, sets[n])] > 2 * len(sets[n])).all()
    ]
