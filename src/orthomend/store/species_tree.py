"""A species tree between steps."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from orthomend.base.job import Job
from orthomend.model.species_tree import SpeciesTree


def save_tree(tree: SpeciesTree, folder: Path) -> None:
    parent, length = tree.parent.astype(np.int64), tree.length.astype(np.float64)
    support = np.full(len(parent), np.nan) if tree.support is None else tree.support
    np.savez(folder / "species_tree.npz", parent=parent, length=length, support=support)


def load_tree(folder: Path) -> SpeciesTree:
    with np.load(folder / "species_tree.npz") as arrays:
        return SpeciesTree(arrays["parent"], arrays["length"], arrays["support"])


@dataclass(frozen=True)
class Given:
    """What the user said of the species tree. A tree with an outgroup is rooted on it already."""

    tree: SpeciesTree | None
    rooted: bool
    outgroup: np.ndarray  # bool, for each species
    # When species are added: whether a tree roots the old ones as they were. This is not saved.
    is_as_before: Callable[[SpeciesTree], bool] | None = None

    def save(self, folder: Path) -> None:
        if self.tree:
            save_tree(self.tree, folder)
        np.savez(folder / "root.npz", rooted=self.rooted, outgroup=self.outgroup)

    @classmethod
    def of(cls, job: Job, species: int) -> Self:
        if not (job.settings.species_tree or job.settings.outgroup):
            return cls(None, False, np.zeros(species, np.bool_))
        folder = job.output("given_tree")
        tree = load_tree(folder) if job.settings.species_tree else None
        with np.load(folder / "root.npz") as root:
            return cls(tree, bool(root["rooted"]), root["outgroup"])


def side_text(tree: SpeciesTree, names: list[str]) -> str:
    """Name the species on the smaller side of the root."""
    side = min(tree.clades()[tree.children()[-1]], key=np.sum)
    listed = [names[species] for species in np.flatnonzero(side)]
    if len(listed) > 6:
        listed[5:] = [f"{len(listed) - 5:,} more"]
    return " + ".join(listed)
