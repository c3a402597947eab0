"""What ingest hands on: the gene catalogue, and hits and edges between numbered genes."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import pyarrow as pa

# One alignment. A float is NaN, and an integer 0, where the table has no such column. Identity
# is a percentage; a span is the number of residues of one sequence that the alignment covers.
HIT = np.dtype(
    [
        ("evalue", "f8"),
        ("query", "i4"),
        ("subject", "i4"),
        ("bits", "f4"),
        ("identity", "f4"),
        ("length", "i4"),
        ("query_span", "i4"),
        ("subject_span", "i4"),
    ]
)

# One orthology call of another tool, with a < b. The weight is NaN where none was given.
EDGE = np.dtype([("a", "i4"), ("b", "i4"), ("weight", "f4")])

_BUCKETS_PER_SHARD = 16


def bucket_of(species_a: np.ndarray, species_b: np.ndarray, shards: int) -> np.ndarray:
    """Return the bucket of each hit: all hits between two species, both ways, share one."""
    low = np.minimum(species_a, species_b).astype(np.int64)
    high = np.maximum(species_a, species_b).astype(np.int64)
    return (high * (high + 1) // 2 + low) % (_BUCKETS_PER_SHARD * shards)


@dataclass(frozen=True)
class Catalogue:
    """Every input gene, sorted by species name and then id. A gene's number is its row."""

    species_names: list[str]
    species: np.ndarray  # int32: each gene's index in species_names
    ids: pa.StringArray
    lengths: np.ndarray  # int32: residues, or 0 where no sequence was given
    isoform_of: np.ndarray  # int32: the gene kept in this one's place, or -1

    def __len__(self) -> int:
        return len(self.species)

    def save(self, folder: Path) -> None:
        np.savez(
            folder / "genes.npz",
            species_names=np.array(self.species_names),
            species=self.species,
            lengths=self.lengths,
            isoform_of=self.isoform_of,
        )
        batch = pa.record_batch([self.ids], names=["id"])
        with (folder / "ids.arrow").open("wb") as file, pa.ipc.new_file(file, batch.schema) as out:
            out.write_batch(batch)

    @classmethod
    def load(cls, folder: Path) -> Self:
        ids = pa.ipc.open_file(pa.py_buffer((folder / "ids.arrow").read_bytes())).get_batch(0)
        with np.load(folder / "genes.npz") as arrays:
            names = arrays["species_names"].tolist()
            return cls(names, arrays["species"], ids[0], arrays["lengths"], arrays["isoform_of"])
