"""All of genes.tsv as arrays, for the exports. A gene's number is its row."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from orthomend.base.errors import InputError
from orthomend.views.groups import by_species, members
from orthomend.views.tables import damaged, nearest

NO_SPECIFIC_GROUPS = (
    "Results of format 1 hold no species-specific groups or descriptions, so this has none. "
    "Repeat the run to get them."
)
_COLUMNS = "gene species leaf family orthogroup status".split()
_SINCE_FORMAT_2 = ["description", "species_specific_group"]


def _read(path: Path) -> list[pa.Array]:
    names = _COLUMNS + _SINCE_FORMAT_2
    types = dict.fromkeys(names, pa.string())
    with path.open("rb") as file:
        table = csv.read_csv(
            file,
            csv.ReadOptions(block_size=16 << 20),
            csv.ParseOptions(delimiter="\t", quote_char=False),
            csv.ConvertOptions(
                column_types=types, include_columns=names, include_missing_columns=True
            ),
        )
    if not len(table) or any(table[name].null_count for name in _COLUMNS):
        raise damaged(path, 1)
    return [column.combine_chunks().fill_null("") for column in table.columns]


def _numbers(names: pa.Array, prefix: str) -> np.ndarray:
    """Return the number in each name such as OG0000012, and -1 for an empty one."""
    digits = pc.if_else(pc.equal(names, ""), "-1", pc.utf8_slice_codeunits(names, len(prefix)))
    return pc.cast(digits, pa.int32()).to_numpy()


class StoredGenes:
    """Groups and families count from 0, with -1 for none.

    ``group`` is a gene's orthogroup or its species-specific group, whose numbers follow on.
    """

    def __init__(self, results: Path) -> None:
        self._path = results / "genes.tsv"
        try:
            columns = _read(self._path)
            self.ids, species, self.leaves, family, orthogroup, status = columns[:6]
            self.descriptions, specific = columns[6:]
            self.family = np.maximum(_numbers(family, "F") - 1, -1)
            self.orthogroup = _numbers(orthogroup, "OG")
            self.group = np.maximum(self.orthogroup, _numbers(specific, "OG"))
        except pa.ArrowInvalid:
            raise damaged(self._path) from None
        self.is_isoform: np.ndarray = pc.equal(status, "isoform").to_numpy(zero_copy_only=False)
        encoded = species.dictionary_encode()
        self.species_names: list[str] = encoded.dictionary.to_pylist()
        self.species: np.ndarray = encoded.indices.to_numpy()

    def groups(self, first: int = 0) -> Iterator[tuple[int, dict[int, list[str]]]]:
        """Yield each group's number and its ids in each species, from some number on."""
        for number, genes in members(np.where(self.group < first, -1, self.group)):
            yield number, by_species(self.species[genes].tolist(), self.ids.take(genes).to_pylist())

    def chosen(self, names: tuple[str, ...]) -> np.ndarray:
        """Mark the species with these names, or all if there is none."""
        for name in names:
            if name not in self.species_names:
                alike = ", ".join(nearest(name, self.species_names))
                remedy = f"The nearest names are: {alike}" if alike else "genes.tsv lists them all."
                raise InputError(f"there is no species {name!r}", remedy, self._path)
        return np.array([not names or name in names for name in self.species_names])
