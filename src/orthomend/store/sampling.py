"""What the fast search says of the pairs that it left out. Other runs have none of this."""

from dataclasses import fields
from pathlib import Path

from orthomend.base.files import link_or_copy
from orthomend.model.strains import Strains

_STRAINS = "strains."


def save_strains(strains: Strains, folder: Path) -> None:
    strains.save(folder, _STRAINS)


def load_strains(folder: Path) -> Strains | None:
    there = (folder / f"{_STRAINS}{fields(Strains)[0].name}.npy").exists()
    return Strains.load(folder, _STRAINS) if there else None


def hand_on(source: Path, target: Path) -> None:
    for path in sorted(source.glob(f"{_STRAINS}*")):
        link_or_copy(path, target / path.name)
