"""A finished study: the one writer and the one reader of evidence/, where its model is kept."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa

from orthomend.base.errors import InputError
from orthomend.base.files import link_or_copy
from orthomend.base.job import Job
from orthomend.model.calls import FamilyCalls
from orthomend.model.forest import Forest
from orthomend.model.gene_models import GeneModels
from orthomend.model.genes import Genes
from orthomend.model.ids import FAMILY, HOMOLOG_GROUP, KINDS, NODE, ORTHOGROUP, Ids
from orthomend.model.leaves import leaf_names
from orthomend.model.order import BLOCK, COPIES, GeneOrder
from orthomend.model.results import Families, Hogs, Placement, Totals
from orthomend.model.species_tree import SpeciesTree
from orthomend.model.survey import Survey
from orthomend.model.tips import Tips
from orthomend.model.twins import Twins
from orthomend.store.genes import GENE_FILES, load_genes, numbers
from orthomend.store.layout import damaged, family_name, homolog_group_name, orthogroup_name
from orthomend.store.lineages import Lineages, numbered
from orthomend.store.sampling import load_rank, load_strains, save_rank
from orthomend.store.species_tree import load_tree
from orthomend.store.tips import SUBGENOMES, load_tips
from orthomend.store.work import synteny_folder

_Value = TypeVar("_Value")
# The arrays that are kept of each shard's steps.
_OF_SHARDS = {
    "estimate": """start genes trees pair_start edge support cost cause misplaced parts
        transfers""".split(),
    "edit": "left right joined ortholog edit_merge".split(),
}
# A mapped array holds a file open, and there may be hundreds of shards.
_MAPPED_FROM = 1 << 20  # bytes
_MAPPED_SHARDS = 16


def write_study(job: Job, folder: Path) -> None:
    """Gather the model from the steps. Where the file system allows, nothing is copied."""
    folder.mkdir()
    kept = [job.output("genes") / name for name in GENE_FILES]
    kept += job.output("genes").glob("pseudogenes.*")
    kept.append(job.output("triples" if job.settings.graph else "species") / "species_tree.npz")
    kept.append(job.output("group") / "splits.npy")
    kept += job.output("group").glob(SUBGENOMES)
    for step in filter(None, (job.output("history"), synteny_folder(job))):
        kept += step.glob("*.npy")
    for path in kept:
        link_or_copy(path, folder / path.name)
    if not job.settings.graph:
        Survey.gather(job.outputs("ingest")).save(folder, "survey.")
    if not job.settings.graph and (strains := load_strains(job.output("ingest"))):
        np.save(folder / "sets.npy", strains.set_of)
    if (rank := load_rank(job.output("ingest"))) is not None:
        save_rank(rank, folder)
    for shard in range(job.settings.shards):
        paths = [job.output(s, shard) / f"{n}.npy" for s, own in _OF_SHARDS.items() for n in own]
        if not job.settings.graph:
            paths.append(job.output("score", shard) / "scores.arrow")
        for path in paths:
            link_or_copy(path, folder / f"{shard}.{path.name}")


def write_ids(ids: Ids, changes: np.ndarray, folder: Path) -> dict[str, int]:
    """Return what run.json keeps under "ids", so that the tables alone can hand the ids on."""
    ids.save(folder, "ids.")
    np.save(folder / "changes.npy", changes)
    return dict(zip(KINDS, ids.issued.tolist(), strict=False))


class Hit(NamedTuple):
    """One gene's score with another."""

    other: int
    bits: float  # with our gene as the query, or 0
    bits_back: float
    cover: int  # percent of our gene
    significant: bool

    @property
    def score(self) -> float:
        return self.bits or self.bits_back


class Study:
    """Each part is read when it is first used. ``run`` is what run.json holds."""

    def __init__(self, path: Path, run: dict[str, Any]) -> None:
        self.path = path
        self.run = run
        self.settings: dict[str, Any] = run["settings"]
        self.evidence = path / "evidence"
        self._of_shard: dict[tuple[int, str], np.ndarray] = {}

    def _read(self, reader: Callable[..., _Value], *arguments: Any) -> _Value:
        try:
            return reader(*arguments)
        except FileNotFoundError as error:
            remedy = "Copy evidence/ along with the tables, or repeat the run with this version."
            missing = error.filename or self.evidence
            raise InputError("this part of the evidence is missing", remedy, missing) from None
        except (ValueError, EOFError, LookupError) as error:
            if isinstance(error, InputError):
                raise
            raise damaged(self.evidence) from None

    def require_evidence(self) -> None:
        self._read(Path.stat, self.evidence / "0.start.npy")

    def line(self, name: str, number: int) -> str:
        """Return one tree of a file of Newick, as it was written."""
        with (self.path / name).open(encoding="utf-8", errors="replace") as file:
            for line in islice(file, number, None):
                return line.rstrip()
        raise damaged(self.path / name)

    @cached_property
    def genes(self) -> Genes:
        return self._read(load_genes, self.evidence)

    @cached_property
    def leaves(self) -> pa.StringArray:
        """Each gene's name in the trees."""
        return leaf_names(self.genes)

    @cached_property
    def tips(self) -> Tips:
        """The leaves of the species tree. ``totals``, ``order`` and ``blocks`` count these too."""
        return self._read(load_tips, self.genes, self.evidence)

    @cached_property
    def genes_by_tip(self) -> Genes:
        """The genes with each subgenome as a species, for what is shown beside the species tree."""
        return self.tips.as_species(self.genes)

    @cached_property
    def species_tree(self) -> SpeciesTree:
        return self._read(load_tree, self.evidence)

    @cached_property
    def branch_names(self) -> list[str]:
        return self.species_tree.names(self.tips.names, self.ids.node if self.ids else None)

    @cached_property
    def ids(self) -> Ids | None:
        """None unless the study goes on from another. Each group's id then has its own number."""
        return self._read(Ids.read, self.evidence, "ids.") if "ids" in self.run else None

    def ledger(self) -> Ids:
        """Return the ids in use and how many were ever given out, also for a first study."""
        if self.ids:
            return self.ids
        numbers = [
            np.arange(self.groups_of(kind).max() + 1, dtype=np.int32) for kind in range(NODE)
        ]
        numbers.append(self.species_tree.inner_numbers())
        return Ids(np.array(list(map(len, numbers))), *numbers)

    def groups_of(self, kind: int) -> np.ndarray:
        """Return each gene's group of one of ``model.ids.KINDS``, or -1."""
        placement = self.placement
        return (placement.family, placement.any_group(), placement.homolog_group)[kind]

    def family_name(self, row: int) -> str:
        return family_name(self.ids.number(FAMILY, row) if self.ids else row)

    def orthogroup_name(self, row: int) -> str:
        return orthogroup_name(self.ids.number(ORTHOGROUP, row) if self.ids else row)

    def homolog_group_name(self, row: int) -> str:
        return homolog_group_name(self.ids.number(HOMOLOG_GROUP, row) if self.ids else row)

    def rows_of(self, kind: int, numbers: np.ndarray) -> np.ndarray:
        """Return the groups whose ids have some numbers, counted from 0; -1 stays -1."""
        return self.ids.rows(kind, numbers) if self.ids else numbers

    @cached_property
    def changes(self) -> np.ndarray:
        """CHANGE records. Only a study with ``ids`` has them."""
        return self._read(np.load, self.evidence / "changes.npy")

    @cached_property
    def placement(self) -> Placement:
        return self._read(Placement.load, self.evidence, "placement.")

    @cached_property
    def twins(self) -> Twins:
        return Twins(self.placement.stand_in, self.tips.of_gene)

    @cached_property
    def families(self) -> Families:
        return self._read(Families.read, self.evidence, "families.")

    @cached_property
    def trees(self) -> Forest:
        """A gene tree for each family."""
        return self._read(Forest.load, self.evidence, "trees.")

    @cached_property
    def histories(self) -> Forest:
        """A tree for each homolog group."""
        return self._read(Forest.load, self.evidence, "histories.")

    def gene_tree(self, family: int) -> Forest:
        return self.trees.tree(family)

    def history(self, homolog_group: int) -> Forest:
        return self.histories.tree(homolog_group)

    @property
    def has_histories(self) -> bool:
        return bool(self.run["format_version"] > 1)

    @cached_property
    def events(self) -> np.ndarray:
        """EVENT records, by group and host; on one branch, the earlier first."""
        return self._read(np.load, self.evidence / "events.npy")

    @cached_property
    def lineages(self) -> Lineages:
        return numbered(self.events, self.placement)

    @cached_property
    def hogs(self) -> Hogs:
        return self._read(Hogs.load, self.evidence, "hogs.")

    @cached_property
    def totals(self) -> Totals:
        return self._read(Totals.read, self.evidence, "totals.")

    @cached_property
    def gene_models(self) -> GeneModels:
        """The fusions, pieces and pseudogenes. Earlier versions sought none."""
        if not (self.evidence / "models.problem.npy").exists():
            return GeneModels.of()
        return self._read(GeneModels.read, self.evidence, "models.")

    @cached_property
    def models_by_tip(self) -> GeneModels:
        return self.gene_models.by_tip(self.tips.of_gene)

    @cached_property
    def counted(self) -> np.ndarray:
        """Whether each gene counts as one. Of the pieces of a gene, only the longest does."""
        return self.gene_models.whole(len(self.genes)) == np.arange(len(self.genes))

    @cached_property
    def survey(self) -> Survey:
        """Kept so that genomes can be added."""
        return self._read(Survey.load, self.evidence, "survey.")

    @cached_property
    def sets(self) -> np.ndarray:
        """``Strains.set_of``, kept likewise. It is empty unless the study is of many strains."""
        path = self.evidence / "sets.npy"
        return self._read(np.load, path) if path.exists() else np.empty(0, np.int32)

    @cached_property
    def splits(self) -> np.ndarray:
        """LINK records."""
        return self._read(np.load, self.evidence / "splits.npy")

    @cached_property
    def order(self) -> GeneOrder | None:
        """None if the run used no positions."""
        if not (self.evidence / "order.species.npy").exists():
            return None
        return self._read(GeneOrder.load, self.evidence, "order.")

    @cached_property
    def blocks(self) -> np.ndarray:
        return self._of_order("blocks", BLOCK)

    @cached_property
    def copies(self) -> np.ndarray:
        return self._of_order("copies", COPIES)

    def _of_order(self, name: str, kind: np.dtype) -> np.ndarray:
        path = self.evidence / f"{name}.npy"
        return self._read(np.load, path) if self.order else np.empty(0, kind)

    def calls(self, family: int) -> FamilyCalls:
        shard, index = int(self.families.shard[family]), int(self.families.index[family])
        if shard < 0:
            return FamilyCalls.of_twins(index)
        first, last = self._array(shard, "start")[index : index + 2]
        pairs = slice(*self._array(shard, "pair_start")[index : index + 2])
        edits = slice(*self._array(shard, "edit_start")[index : index + 2])
        merges = slice(first - index, last - index - 1)
        rows = dict.fromkeys(("edge", "ortholog", "support", "cost", "cause"), pairs)
        rows |= {"genes": slice(first, last), "edit_merge": edits, "left": merges, "right": merges}
        columns = {name: self._array(shard, name)[own] for name, own in rows.items()}
        return FamilyCalls(trees=int(self._array(shard, "trees")[index]), **columns)

    def joined(self, family: int) -> np.ndarray:
        """Return ``Edits.joined`` for a family that was edited."""
        shard, index = int(self.families.shard[family]), int(self.families.index[family])
        first, last = self._array(shard, "start")[index : index + 2]
        return self._array(shard, "joined")[first - index : last - index - 1]

    def _array(self, shard: int, name: str) -> np.ndarray:
        if (shard, name) not in self._of_shard:
            self._of_shard[shard, name] = self._read(self._load_array, shard, name)
        return self._of_shard[shard, name]

    def _load_array(self, shard: int, name: str) -> np.ndarray:
        if name == "edit_start":
            flipped = np.flatnonzero(self._array(shard, "edge") != self._array(shard, "ortholog"))
            return np.searchsorted(flipped, self._array(shard, "pair_start"))
        path = self.evidence / f"{shard}.{name}.npy"
        mapped = shard < _MAPPED_SHARDS and path.stat().st_size > _MAPPED_FROM
        return np.asarray(np.load(path, mmap_mode="r" if mapped else None))

    def is_misplaced(self, a: int, b: int) -> bool:
        """Tell whether gene order spoke against two genes, be they of one family or not."""
        lists = self.of_shards("misplaced.npy")
        return any(((low == min(a, b)) & (high == max(a, b))).any() for low, high in lists)

    def hits(self, gene: int) -> list[Hit]:
        """Return a gene's hits, the best first."""
        found = (self._read(_hits_in, path, gene) for path in self.shard_files("scores.arrow"))
        return sorted((h for hits in found for h in hits), key=lambda hit: (-hit.score, hit.other))

    def all_scores(self) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """Yield batches of the pairs of genes that hit each other, with their higher bit score."""
        for path in self.shard_files("scores.arrow"):
            reader = self._read(pa.ipc.open_file, pa.memory_map(str(path)))
            for batch in map(reader.get_batch, range(reader.num_record_batches)):
                bits = np.maximum(numbers(batch["bits_ab"]), numbers(batch["bits_ba"]))
                yield numbers(batch["a"]), numbers(batch["b"]), bits

    def of_shards(self, name: str) -> Iterator[np.ndarray]:
        return (self._read(np.load, path) for path in self.shard_files(name))

    def shard_files(self, name: str) -> list[Path]:
        paths = self.evidence.glob(f"*.{name}")
        return sorted(path for path in paths if re.match(r"\d+\.", path.name))


def _hits_in(path: Path, gene: int) -> list[Hit]:
    hits: list[Hit] = []
    reader = pa.ipc.open_file(pa.memory_map(str(path)))
    for batch in map(reader.get_batch, range(reader.num_record_batches)):
        for own, other in ("ab", "ba"):
            rows = np.flatnonzero(numbers(batch[own]) == gene)
            names = other, f"bits_{own}{other}", f"bits_{other}{own}", f"cover_{own}"
            columns = [numbers(batch[name])[rows].tolist() for name in names]
            columns.append((numbers(batch["flags"])[rows] & 1 > 0).tolist())
            hits += map(Hit, *columns)
    return hits
