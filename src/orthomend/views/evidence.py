"""Reading evidence/: the scores, and a family's graph, costs and merges."""

from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np
import pyarrow as pa

from orthomend.base.arrays import square, upper
from orthomend.base.errors import InputError
from orthomend.views.tables import Gene, damaged


def _values(array: pa.Array) -> np.ndarray:
    """Arrow's own ``to_numpy`` imports pandas, which would double the time of an answer."""
    return np.from_dlpack(array)


class Hit(NamedTuple):
    other: int
    bits: float  # with our gene as the query, or 0
    bits_back: float
    cover: int  # percent of our gene
    significant: bool


class FamilyEvidence:
    """Square matrices over the family's genes, and its merges."""

    def __init__(self, folder: Path, shard: int, index: int) -> None:
        def load(name: str) -> np.ndarray:
            return np.load(folder / f"{shard}.{name}.npy", mmap_mode="r")

        first, last = load("start")[index : index + 2]
        pairs = slice(*load("pair_start")[index : index + 2])
        self.genes: list[int] = load("genes")[first:last].tolist()
        self.trees = int(load("trees")[index])
        self.edge, self.ortholog, self.support, self.cost = (
            square(load(name)[pairs], last - first)
            for name in ("edge", "ortholog", "support", "cost")
        )
        before = np.count_nonzero(load("edge")[: pairs.start] != load("ortholog")[: pairs.start])
        self._edit_merge = load("edit_merge")[before:]
        self._sides = [load(name)[first - index : last - index - 1] for name in ("left", "right")]

    def merge_of(self, a: int, b: int) -> tuple[int, list[list[int]]]:
        """Return the number of the merge that flips a pair of positions, and its two modules."""
        n = len(self.genes)
        edits = np.flatnonzero((self.edge != self.ortholog) & upper(n))
        merge = int(self._edit_merge[np.searchsorted(edits, min(a, b) * n + max(a, b))])
        modules = []
        for side in self._sides:
            nodes = [int(side[merge])]
            for node in nodes:
                nodes += [int(other[node - n]) for other in self._sides if node >= n]
            modules.append(sorted(self.genes[node] for node in nodes if node < n))
        return merge + 1, modules

    def path_through(self, a: int, b: int) -> list[int] | None:
        """Return the genes of an induced P4 of the estimate that has both positions."""
        edge = self.edge.view(np.int8)
        for c in set(range(len(edge))) - {a, b}:
            trio = [a, b, c]
            degrees = np.vstack(
                [edge[np.ix_(trio, trio)].sum(axis=1)[:, None] + edge[trio], edge[trio].sum(axis=0)]
            )
            fits = (
                (degrees.sum(axis=0) == 6) & (degrees.min(axis=0) == 1) & (degrees.max(axis=0) == 2)
            )
            fits[trio] = False
            if fits.any():
                left = [*trio, int(fits.argmax())]
                path = [left.pop(int(degrees[:, left[3]].argmin()))]
                while left:
                    path.append(left.pop(int(edge[path[-1], left].argmax())))
                return [self.genes[position] for position in path]
        return None


class Evidence:
    """Genes go by their numbers here."""

    def __init__(self, results: Path) -> None:
        self._folder = results / "evidence"
        if not (self._folder / "genes.arrow").is_file():
            remedy = "Copy it along with the tables, or delete run.json and repeat the run."
            raise InputError(
                "this folder, which holds the evidence, is missing", remedy, self._folder
            )
        genes = self._open(self._folder / "genes.arrow").get_batch(0)
        self._leaves: list[str] = genes["leaf"].to_pylist()
        self.species, self.group, self._shard, self._index = (
            _values(genes[name]) for name in ("species", "group", "shard", "index")
        )
        # Format 1 has no twins. A twin has the group and the estimated family of its stand-in.
        self.stand_in = np.full(len(self.species), -1, np.int32)
        if "stand_in" in genes.schema.names:
            self.stand_in = _values(genes["stand_in"])

    @staticmethod
    def _open(path: Path) -> pa.ipc.RecordBatchFileReader:
        try:
            return pa.ipc.open_file(pa.memory_map(str(path)))
        except pa.ArrowInvalid:
            raise damaged(path) from None

    def number(self, gene: Gene) -> int:
        return self._numbers[gene.leaf]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return dict(zip(self._leaves, range(len(self._leaves)), strict=True))

    def leaf(self, number: int) -> str:
        return self._leaves[number]

    def name(self, number: int) -> str:
        return unquote(self._leaves[number])

    def place(self, number: int) -> tuple[int, int]:
        """Return the shard and the index there of a gene's estimated family, or -1 twice."""
        return int(self._shard[number]), int(self._index[number])

    def array(self, shard: int, name: str) -> np.ndarray:
        return np.load(self._folder / f"{shard}.{name}.npy", mmap_mode="r")

    def _of_all_shards(self, name: str) -> list[np.ndarray]:
        """Format 1 has neither parts nor transfers."""
        return list(map(np.load, sorted(self._folder.glob(f"*.{name}.npy"))))

    def parted(self, a: int, b: int) -> bool:
        """Say whether two genes of one group were too far apart to be in one drawn tree."""
        parts = self._of_all_shards("parts")
        first, second = ([p for genes, part in parts for p in part[genes == g]] for g in (a, b))
        return bool(parts) and (first != second or not first)  # Lone parts are not listed.

    def transfer(self, a: int, b: int) -> float:
        """Return the probability that two genes meet at a transfer."""
        return sum(
            float(pairs["value"][(pairs["a"] == min(a, b)) & (pairs["b"] == max(a, b))].sum())
            for pairs in self._of_all_shards("transfers")
        )

    def head(self, number: int) -> int:
        """Return the gene that stood for this one in the analysis, which is mostly itself."""
        return number if self.stand_in[number] < 0 else int(self.stand_in[number])

    def family(self, number: int) -> FamilyEvidence:
        return FamilyEvidence(self._folder, *self.place(number))

    def hits(self, number: int) -> list[Hit]:
        hits: list[Hit] = []
        for reader in map(self._open, sorted(self._folder.glob("*.scores.arrow"))):
            for batch in map(reader.get_batch, range(reader.num_record_batches)):
                for own, other in ("ab", "ba"):
                    rows = np.flatnonzero(_values(batch[own]) == number)
                    names = other, f"bits_{own}{other}", f"bits_{other}{own}", f"cover_{own}"
                    columns = [_values(batch[name])[rows].tolist() for name in names]
                    columns.append((_values(batch["flags"])[rows] & 1 > 0).tolist())
                    hits += map(Hit, *columns)
        return sorted(hits, key=lambda hit: (-(hit.bits or hit.bits_back), hit.other))
