"""The genes on disk, with their sequences and their stand-ins."""

import json
from pathlib import Path

import numpy as np
import pyarrow as pa

from orthomend.model.gene_models import GeneModels
from orthomend.model.genes import Genes, Positions

GENE_TABLE = "catalogue.arrow"
RESIDUES = "residues.bin"
BASES = "coding.bin"
_SPANS = "spans.npy"
_CODING = "coding.npy"
# The files of the ``genes`` step that a finished run keeps in evidence/.
GENE_FILES = (GENE_TABLE, RESIDUES, _SPANS, BASES, _CODING)
_OWN = ("species", "ids", "lengths", "isoform_of", "descriptions")
_NAMES = ("symbols", "locus_tags", "accessions")
_PLACE = ("contig", "start", "end", "strand")
_PSEUDOGENE_SPANS = "pseudogenes.spans.npy"
_AT_ONCE = 1 << 26  # bytes
_STAND_INS = "stand_in.npy"


def save_genes(genes: Genes, folder: Path) -> None:
    columns = {name: getattr(genes, name) for name in (*_OWN, *_NAMES)}
    columns |= {name: getattr(genes.positions, name) for name in _PLACE}
    names = {
        "species": genes.species_names,
        "labels": genes.species_labels,
        "contigs": genes.positions.contig_names,
    }
    batch = pa.record_batch(columns, metadata={"names": json.dumps(names)})
    with (folder / GENE_TABLE).open("wb") as file, pa.ipc.new_file(file, batch.schema) as out:
        out.write_batch(batch)


def load_genes(folder: Path) -> Genes:
    """The file is mapped, so only the columns that are used are read. They are read-only."""
    batch = pa.ipc.open_file(pa.memory_map(str(folder / GENE_TABLE))).get_batch(0)
    names = json.loads(batch.schema.metadata[b"names"])
    positions = Positions(**_columns(batch, _PLACE), contig_names=names["contigs"])
    columns = _columns(batch, (*_OWN, *_NAMES))
    return Genes(names["species"], **columns, positions=positions, species_labels=names["labels"])


def _columns(batch: pa.RecordBatch, names: tuple[str, ...]) -> dict[str, pa.Array]:
    return {
        name: batch[name] if batch[name].type == pa.string() else numbers(batch[name])
        for name in names
    }


def numbers(column: pa.Array) -> np.ndarray:
    """Arrow's own ``to_numpy`` imports pandas, which would double the time of a short command."""
    return np.from_dlpack(column)


def save_spans(
    folder: Path,
    lengths: np.ndarray,
    first_residue: np.ndarray,
    first_base: np.ndarray,
    codes: np.ndarray,
) -> None:
    """Record where each gene lies in RESIDUES and BASES. Its code is 0 if it has no bases."""
    np.save(folder / _SPANS, np.column_stack([first_residue, first_residue + lengths]))
    coding = np.zeros(len(codes), [("start", "i8"), ("residues", "i4"), ("code", "i1")])
    coding["start"] = first_base
    coding["residues"] = np.where(codes > 0, lengths, 0)
    coding["code"] = codes
    np.save(folder / _CODING, coding)


def load_spans(folder: Path) -> np.ndarray:
    """Return the last three arguments of ``save_spans``, as rows."""
    first_residue = np.load(folder / _SPANS)[:, 0]
    if not (folder / _CODING).exists():
        return np.stack([first_residue, 0 * first_residue, 0 * first_residue])
    coding = np.load(folder / _CODING)
    return np.stack([first_residue, coding["start"], coding["code"]])


def _mapped(path: Path) -> np.ndarray:
    """A plain array is several times quicker to slice than a ``memmap``."""
    return np.asarray(np.memmap(path, mode="r")) if path.stat().st_size else np.empty(0, np.uint8)


class Sequences:
    """Each gene's protein, which is empty where none was given. The file is mapped, not read."""

    def __init__(self, folder: Path) -> None:
        self._spans = np.load(folder / _SPANS)
        self._path = folder / RESIDUES
        self._residues = _mapped(self._path)

    def __getitem__(self, gene: int) -> bytes:
        start, stop = self._spans[gene]
        return self._residues[start:stop].tobytes()

    def first_residues(self) -> np.ndarray:
        """Return the first letter of every protein as a number, or 0."""
        start, stop = self._spans.T
        letters = np.zeros(len(start), np.uint8)
        for first in range(0, len(self._residues), _AT_ONCE):  # The map would hold the whole file.
            inside = (start >= first) & (start < np.minimum(first + _AT_ONCE, stop))
            part = np.fromfile(self._path, np.uint8, _AT_ONCE, offset=first)
            letters[inside] = part[start[inside] - first]
        return letters


class CodingSequences:
    """Each gene's coding sequence, which is empty where none is known. The files are mapped.

    It has one codon for each residue of the gene's protein, in capitals, and no final stop. A codon
    need not translate to its residue: think of a GTG start, or the TGA of a selenocysteine.
    A folder from before coding sequences were kept has none.
    """

    def __init__(self, folder: Path) -> None:
        path = folder / _CODING
        self._rows = np.load(path, mmap_mode="r") if path.exists() else None
        self._bases = _mapped(folder / BASES) if path.exists() else np.empty(0, np.uint8)

    def __bool__(self) -> bool:
        """Tell whether any gene has one."""
        return self._rows is not None and bool(self._rows["code"].any())

    def __getitem__(self, gene: int) -> bytes:
        if self._rows is None:
            return b""
        start, residues, _ = self._rows[gene].item()
        return self._bases[start : start + 3 * residues].tobytes()

    def genetic_code(self, gene: int) -> int:
        """Return the number of NCBI's table, or 0 for a gene with no coding sequence."""
        return 0 if self._rows is None else int(self._rows[gene]["code"])


def save_pseudogenes(rows: GeneModels, spans: np.ndarray, folder: Path) -> None:
    """``spans`` has where each one starts and stops in BASES."""
    rows.save(folder, "pseudogenes.")
    np.save(folder / _PSEUDOGENE_SPANS, spans)


def pseudogene_spans(folder: Path) -> tuple[GeneModels, np.ndarray]:
    """Return what ``save_pseudogenes`` was given."""
    if not (folder / _PSEUDOGENE_SPANS).exists():
        return GeneModels.of(), np.empty((0, 2), np.int64)
    return GeneModels.read(folder, "pseudogenes."), np.load(folder / _PSEUDOGENE_SPANS)


def load_pseudogenes(folder: Path, chosen: slice) -> tuple[GeneModels, list[bytes]]:
    """Return some of the annotated pseudogenes, and their bases as far as they are known."""
    listed, spans = pseudogene_spans(folder)
    rows = np.arange(len(spans))[chosen]
    bases = _mapped(folder / BASES) if len(rows) else np.empty(0, np.uint8)
    return listed.take(rows), [bases[start:stop].tobytes() for start, stop in spans[rows].tolist()]


def save_stand_ins(stand_in: np.ndarray, folder: Path) -> None:
    np.save(folder / _STAND_INS, stand_in.astype(np.int32))


def load_stand_ins(folder: Path, genes: int) -> np.ndarray:
    """Return the gene that stands in for each gene, or -1. Only the fast search makes twins."""
    path = folder / _STAND_INS
    return np.load(path) if path.exists() else np.full(genes, -1, np.int32)
