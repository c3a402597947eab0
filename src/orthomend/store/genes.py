"""The genes on disk, with their sequences and their stand-ins."""

import json
from pathlib import Path

import numpy as np
import pyarrow as pa

from orthomend.model.genes import Genes, Positions

GENE_TABLE = "catalogue.arrow"
_OWN = ("species", "ids", "lengths", "isoform_of", "descriptions")
_PLACE = ("contig", "start", "end", "strand")
_STAND_INS = "stand_in.npy"


def save_genes(genes: Genes, folder: Path) -> None:
    columns = {name: getattr(genes, name) for name in _OWN}
    columns |= {name: getattr(genes.positions, name) for name in _PLACE}
    names = {"species": genes.species_names, "contigs": genes.positions.contig_names}
    batch = pa.record_batch(columns, metadata={"names": json.dumps(names)})
    with (folder / GENE_TABLE).open("wb") as file, pa.ipc.new_file(file, batch.schema) as out:
        out.write_batch(batch)


def load_genes(folder: Path) -> Genes:
    """The file is mapped, so only the columns that are used are read. They are read-only."""
    batch = pa.ipc.open_file(pa.memory_map(str(folder / GENE_TABLE))).get_batch(0)
    names = json.loads(batch.schema.metadata[b"names"])
    positions = Positions(**_columns(batch, _PLACE), contig_names=names["contigs"])
    return Genes(names["species"], **_columns(batch, _OWN), positions=positions)


def _columns(batch: pa.RecordBatch, names: tuple[str, ...]) -> dict[str, pa.Array]:
    return {
        name: batch[name] if batch[name].type == pa.string() else numbers(batch[name])
        for name in names
    }


def numbers(column: pa.Array) -> np.ndarray:
    """Arrow's own ``to_numpy`` imports pandas, which would double the time of a short command."""
    return np.from_dlpack(column)


class Sequences:
    """Each gene's protein, which is empty where none was given. The file is mapped, not read."""

    def __init__(self, folder: Path) -> None:
        self._spans, path = np.load(folder / "spans.npy"), folder / "residues.bin"
        self._residues = np.memmap(path, mode="r") if path.stat().st_size else np.empty(0, np.uint8)

    def __getitem__(self, gene: int) -> bytes:
        start, stop = self._spans[gene]
        return self._residues[start:stop].tobytes()


def save_stand_ins(stand_in: np.ndarray, folder: Path) -> None:
    np.save(folder / _STAND_INS, stand_in.astype(np.int32))


def load_stand_ins(folder: Path, genes: int) -> np.ndarray:
    """Return the gene that stands in for each gene, or -1. Only the fast search makes twins."""
    path = folder / _STAND_INS
    return np.load(path) if path.exists() else np.full(genes, -1, np.int32)
