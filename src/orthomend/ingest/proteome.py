"""The genes of one species in a compact form, so that millions of them fit in memory."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Self

import numpy as np
import pyarrow as pa

from orthomend.formats import fasta
from orthomend.formats.gene_names import merged
from orthomend.formats.genome_files import Genome
from orthomend.formats.products import ANNOTATION, Model, Names, Place, Product, Pseudogene
from orthomend.ingest import loci
from orthomend.ingest.residues import Residues

_TEXTS = ("id", "description", "gene", "contig", *Names._fields)
_NUMBERS = np.dtype(
    [
        ("file", "i4"),  # an index into files
        ("line", "i4"),
        ("offset", "i8"),  # of the sequence among all residues
        ("length", "i4"),
        ("first_base", "i8"),  # of the coding sequence among all bases
        ("code", "i1"),  # the genetic code, or 0 if no coding sequence is known
        ("digest", "i8"),  # of id and sequence; good for comparing within one process
        ("placeholder", "?"),
        ("start", "i8"),
        ("end", "i8"),
        ("strand", "i1"),
    ]
)


@dataclass
class Proteome:
    """The rows are sorted by id. ``gene`` is shared by isoforms; it and ``contig`` may be ""."""

    name: str
    files: list[Path]
    texts: dict[str, pa.StringArray]
    numbers: np.ndarray
    basis: str = ""  # where the genes were read, if anywhere
    genome: Genome | None = None  # unless a map or a pattern tells the species
    aliases: list[str] = field(default_factory=list)
    organism: str = ""  # for display
    # For each label of a gene that did not hold, the ids of two of its proteins.
    parted: list[tuple[str, str]] = field(default_factory=list)
    # Each pseudogene's id and place, and where it starts and stops among all bases.
    pseudogenes: list[tuple[str, Place, int, int]] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.numbers)

    @classmethod
    def of(
        cls,
        name: str,
        path: Path,
        products: list[Product],
        missing: Collection[str],
        store: Residues,
    ) -> Self:
        """``missing`` has the ids of the records that held a placeholder."""
        products = sorted(products, key=lambda product: product.id)
        ids, sequences, lines, descriptions, _, places, called, codons, _ = zip(
            *products, strict=True
        )
        contigs, *coordinates = zip(*places, strict=True)
        genes, bases, parted = loci.genes_of(products)
        first_residue, first_base = store.add(b"".join(sequences), b"".join(codons))
        numbers = np.zeros(len(ids), _NUMBERS)
        numbers["line"] = lines
        numbers["length"] = list(map(len, sequences))
        numbers["offset"] = first_residue + _starts(sequences)
        numbers["first_base"] = first_base + _starts(codons)
        numbers["code"] = [product.code if product.codons else 0 for product in products]
        numbers["digest"] = list(map(hash, zip(ids, sequences, strict=True)))
        numbers["start"], numbers["end"], numbers["strand"] = coordinates
        if missing := set(missing):
            numbers["placeholder"] = [own in missing for own in ids]
        _check_ids(list(ids), numbers, [path])
        texts = (ids, descriptions, genes, contigs, *zip(*called, strict=True))
        columns = (pa.array(own, pa.string()) for own in texts)
        new = cls(name, [path], dict(zip(_TEXTS, columns, strict=True)), numbers, _usual(bases))
        new.parted = [(ids[first], ids[second]) for first, second in parted]
        return new

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        """Join what several files hold of one species."""
        if len(parts) == 1:
            return parts[0]
        texts = {key: [text for part in parts for text in part.column(key)] for key in _TEXTS}
        order = sorted(range(len(texts["id"])), key=texts["id"].__getitem__)
        numbers = np.concatenate([part.numbers for part in parts])
        numbers["file"] = np.repeat(np.arange(len(parts)), list(map(len, parts)))
        files, numbers = [part.files[0] for part in parts], numbers[order]
        _check_ids([texts["id"][row] for row in order], numbers, files)
        columns = {key: pa.array([texts[key][row] for row in order], pa.string()) for key in _TEXTS}
        new = cls(parts[0].name, files, columns, numbers, _usual([part.basis for part in parts]))
        new.parted = [pair for part in parts for pair in part.parted]
        return new

    def add_pseudogenes(self, pseudogenes: list[Pseudogene], store: Residues) -> None:
        for name, place, bases in pseudogenes:
            start = store.add(b"", bases.encode("latin-1"))[1]
            self.pseudogenes.append((name, place, start, start + len(bases)))

    def all_files(self) -> list[Path]:
        return list(dict.fromkeys([*(self.genome.files() if self.genome else []), *self.files]))

    def column(self, key: str) -> list[str]:
        return self.texts[key].to_pylist()

    def places(self) -> list[Place]:
        coordinates = (self.numbers[key].tolist() for key in ("start", "end", "strand"))
        return list(map(Place, self.column("contig"), *coordinates))

    def set_texts(self, key: str, values: Mapping[int, str]) -> None:
        column = [values.get(row, old) for row, old in enumerate(self.column(key))]
        self.texts[key] = pa.array(column, pa.string())

    def set_places(self, places: Mapping[int, Place]) -> None:
        self.set_texts("contig", {row: place.contig for row, place in places.items()})
        for at, key in enumerate(("start", "end", "strand"), 1):
            self.numbers[key][list(places)] = [place[at] for place in places.values()]

    def annotate(self, models: Mapping[int, Model]) -> None:
        """Take genes and places from an annotation, and descriptions where there are none."""
        told = self.column("description")
        self.set_texts("description", {r: m.description for r, m in models.items() if not told[r]})
        bare = [Product(m.id, m.protein, 0, "", m.origin, m.place) for m in models.values()]
        genes = zip(models, loci.confirmed(bare)[0], strict=True)
        self.set_texts("gene", {row: gene for row, gene in genes if gene})
        self.set_places({row: model.place for row, model in models.items()})
        before = list(map(Names, *map(self.column, Names._fields)))
        called = {row: merged(model.called, before[row]) for row, model in models.items()}
        for key in Names._fields:
            self.set_texts(key, {row: getattr(names, key) for row, names in called.items()})
        self.basis = ANNOTATION


def _starts(sequences: tuple[bytes, ...]) -> np.ndarray:
    return np.cumsum([0, *map(len, sequences)], dtype=np.int64)[:-1]


def _usual(bases: list[str]) -> str:
    counts = Counter(filter(None, bases))
    return max(sorted(counts), key=counts.__getitem__, default="")


def _check_ids(ids: list[str], numbers: np.ndarray, files: list[Path]) -> None:
    if len(set(ids)) < len(ids):
        row = min(
            (row for row, (a, b) in enumerate(pairwise(ids), 1) if a == b),
            key=lambda row: numbers[["file", "line"]][row].item(),
        )
        (first, line), (path, again) = (
            (files[numbers["file"][at]], int(numbers["line"][at])) for at in (row - 1, row)
        )
        where = f"line {line}" if first == path else f"line {line} of {first}"
        raise fasta.repeated_id(ids[row], where, path, again)
