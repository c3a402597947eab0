"""What the fast search says of the pairs that it left out. Other runs have none of this."""

from pathlib import Path

import numpy as np

from orthomend.base.files import link_or_copy
from orthomend.model.core import Core
from orthomend.model.strains import Strains

_STRAINS = "strains."
_CORE = "core."
RANK = "ranks.npy"


def save_strains(strains: Strains, folder: Path) -> None:
    strains.save(folder, _STRAINS)


def load_strains(folder: Path) -> Strains | None:
    return Strains.load(folder, _STRAINS) if any(folder.glob(f"{_STRAINS}*")) else None


def save_core(core: Core, folder: Path) -> None:
    core.save(folder, _CORE)


def load_core(folder: Path) -> Core | None:
    return Core.read(folder, _CORE) if any(folder.glob(f"{_CORE}*")) else None


def save_rank(rank: np.ndarray, folder: Path) -> None:
    np.save(folder / RANK, rank)


def load_rank(folder: Path) -> np.ndarray | None:
    """Return ``Core.rank``, which with the survey is all that the steps after the search need."""
    return np.load(folder / RANK) if (folder / RANK).exists() else None


def hand_on(source: Path, target: Path) -> None:
    for path in source.glob(f"{_STRAINS}*"):
        link_or_copy(path, target / path.name)
    if core := load_core(source):
        save_rank(core.rank, target)
