"""Dataclasses of arrays that are saved as a folder of ``.npy`` files and mapped back."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self

import numpy as np


@dataclass(frozen=True)
class Arrays:
    """Base of the records that steps hand to each other."""

    def save(self, folder: Path) -> None:
        for field in fields(self):
            np.save(folder / f"{field.name}.npy", getattr(self, field.name))

    @classmethod
    def load(cls, folder: Path) -> Self:
        """Map the files copy-on-write: only what is used is read. Each array holds a file open."""
        return cls(
            *(
                np.asarray(np.load(folder / f"{field.name}.npy", mmap_mode="c"))
                for field in fields(cls)
            )
        )


def offsets(sizes: np.ndarray | list[int]) -> np.ndarray:
    """Return where each of some consecutive runs starts, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])
