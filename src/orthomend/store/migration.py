"""Opening a results folder of any format.

Formats 1 and 2 kept most of a study only as tables and Newick, so its model is rebuilt from those.
The same serves a folder whose tables were copied without evidence/.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from orthomend.base.errors import InputError
from orthomend.model.forest import EVENT, EVENT_NAMES, TRANSFER, Forest
from orthomend.model.genes import Genes, Positions
from orthomend.model.ids import FAMILY, HOMOLOG_GROUP, KINDS, NODE, ORTHOGROUP, Ids
from orthomend.model.results import STATUSES, Families, Hogs, Placement, Totals
from orthomend.model.species_tree import SpeciesTree
from orthomend.model.tips import Tips
from orthomend.store import nhx
from orthomend.store.genes import GENE_TABLE, numbers
from orthomend.store.layout import FORMAT_VERSION, damaged, read_run, require_format_2
from orthomend.store.lineages import Lineages, recovered
from orthomend.store.study import Study

_GENES = "gene species leaf family orthogroup status fragment isoform_of"
_LATER = "description species_specific_group homolog_group symbol locus_tag subgenome"
# For each kind of group: the table that lists them in order, and its ids' prefix and first number.
_LISTS = "families.tsv", "orthogroup_descriptions.tsv", "ancestral_counts.tsv"
_FORMS = ("F", 1), ("OG", 0), ("H", 1)


def open_study(path: Path) -> Study:
    run = read_run(path)
    whole = run["format_version"] == FORMAT_VERSION and (path / "evidence" / GENE_TABLE).exists()
    return (Study if whole else _FromTables)(path, run)


class _FromTables(Study):
    @contextmanager
    def _parsing(self, name: str, line: int | None = None) -> Iterator[Path]:
        try:
            yield self.path / name
        except (ValueError, LookupError) as error:
            if isinstance(error, InputError):
                raise
            raise damaged(self.path / name, line) from None

    def _table(self, name: str, needed: str, optional: str = "") -> dict[str, pa.Array]:
        """Return columns of text. An optional one that the table lacks is blank."""
        names = [*needed.split(), *optional.split()]
        with self._parsing(name) as path, path.open("rb") as file:
            table = csv.read_csv(
                file,
                csv.ReadOptions(block_size=16 << 20),
                csv.ParseOptions(delimiter="\t", quote_char=False),
                csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()),
                    include_columns=names,
                    include_missing_columns=True,
                ),
            )
        if any(table[column].null_count for column in needed.split()):
            raise damaged(path, 1)
        return {column: table[column].combine_chunks().fill_null("") for column in names}

    @cached_property
    def _rows(self) -> dict[str, pa.Array]:
        rows = self._table("genes.tsv", _GENES, _LATER)
        if len(rows["gene"]) != self.run["counts"]["genes"]:
            raise damaged(self.path / "genes.tsv")
        return rows

    def _kept(self, column: str) -> np.ndarray:
        """Return a column of the old table of genes in evidence/, or -1 if there is none."""
        path = self.evidence / "genes.arrow"
        if path.exists():
            batch = self._read(lambda: pa.ipc.open_file(pa.memory_map(str(path))).get_batch(0))
            if column in batch.schema.names:
                return numbers(batch[column])
        return np.full(len(self._rows["gene"]), -1, np.int32)

    @cached_property
    def genes(self) -> Genes:
        rows, count = self._rows, len(self._rows["gene"])
        species = rows["species"].dictionary_encode()
        keys = (
            pc.binary_join_element_wise(rows["species"], rows[name], "\t")
            for name in ("isoform_of", "gene")
        )
        lengths = np.zeros(count, np.int32)
        if (spans := self.evidence / "spans.npy").exists():
            lengths = np.diff(self._read(np.load, spans)).ravel()
        return Genes(
            species.dictionary.to_pylist(),
            numbers(species.indices),
            rows["gene"],
            lengths,
            _index(*keys),
            rows["description"],
            self._positions(count),
            symbols=rows["symbol"],
            locus_tags=rows["locus_tag"],
        )

    def _positions(self, count: int) -> Positions:
        positions = Positions.unknown(count)
        if order := self.order:
            for name in ("contig", "start", "end", "strand"):
                getattr(positions, name)[order.gene] = getattr(order, name)
            names = self._read(np.load, self.evidence / "order.contig_names.npy")
            positions.contig_names.extend(names.tolist())
        return positions

    @cached_property
    def leaves(self) -> pa.StringArray:
        return self._rows["leaf"]

    @cached_property
    def tips(self) -> Tips:
        names = self._rows["subgenome"].dictionary_encode()
        with self._parsing("genes.tsv"):
            last = [int(name.rpartition("_")[2] or 1) for name in names.dictionary.to_pylist()]
        return Tips.of(self.genes, np.array(last)[numbers(names.indices)] - 1)

    @cached_property
    def _named_tree(self) -> tuple[SpeciesTree, list[str]]:
        with self._parsing("species_tree.nwk") as path:
            text = path.read_text(encoding="utf-8", errors="replace").strip()
            return nhx.read_species_tree(text, self.tips.names)

    @cached_property
    def species_tree(self) -> SpeciesTree:
        return self._named_tree[0]

    @cached_property
    def branch_names(self) -> list[str]:
        return self._named_tree[1]

    @cached_property
    def ids(self) -> Ids | None:
        if "ids" not in self.run:
            return None
        found = []
        for kind, name in enumerate(_LISTS):
            with self._parsing(name):
                found.append(_numbers(self._table(name, KINDS[kind])[KINDS[kind]], *_FORMS[kind]))
        with self._parsing("species_tree.nwk"):
            nodes = [int(name.lstrip("N")) for name in self.branch_names[len(self.tips) :]]
        found.append(np.array(nodes, np.int32))
        issued = [self.run["ids"][kind] for kind in KINDS[: NODE + 1]]
        return Ids(np.array(issued), *found)

    def _groups(self, kind: int, names: pa.Array) -> np.ndarray:
        return self.rows_of(kind, _numbers(names, *_FORMS[kind]))

    @cached_property
    def placement(self) -> Placement:
        rows = self._rows
        with self._parsing("genes.tsv"):
            return Placement(
                family=self._groups(FAMILY, rows["family"]),
                orthogroup=self._groups(ORTHOGROUP, rows["orthogroup"]),
                specific=self._groups(ORTHOGROUP, rows["species_specific_group"]),
                homolog_group=self._groups(HOMOLOG_GROUP, rows["homolog_group"]),
                lineage=np.full(len(self.genes), -1, np.int32),
                group=self._kept("group"),
                stand_in=self._kept("stand_in"),
                status=_index(rows["status"], pa.array(STATUSES)).astype(np.uint8),
                fragment=_index(rows["fragment"], pa.array(["true"])) == 0,
            )

    @cached_property
    def families(self) -> Families:
        """The pairs of a family are not counted here; ``calls`` has them."""
        self._read(Path.stat, self.evidence / "genes.arrow")
        found, first = np.unique(self.placement.family, return_index=True)
        head = self.twins.head[first[found >= 0]]
        shard = self._kept("shard")[head]
        rows = self._table(
            "families.tsv", "prime_modules cost lower_bound optimal contradicts_species_tree"
        )
        kinds = pa.int32(), pa.float64(), pa.float64(), pa.bool_(), pa.bool_()
        with self._parsing("families.tsv"):
            columns = [np.array(text.cast(k)) for text, k in zip(rows.values(), kinds, strict=True)]
        unknown = np.full((3, len(head)), -1)
        return Families(
            shard, np.where(shard < 0, head, self._kept("index")[head]), *unknown, *columns
        )

    def _load_array(self, shard: int, name: str) -> np.ndarray:
        if name == "cause":
            return np.zeros(len(self._array(shard, "edge")), np.uint8)
        return super()._load_array(shard, name)

    @cached_property
    def _lines(self) -> dict[str, list[str]]:
        names = ["gene_trees.nwk", *["histories.nwk"] * self.has_histories]
        return {
            name: (self.path / name).read_text("utf-8", "replace").splitlines() for name in names
        }

    @cached_property
    def _numbering(self) -> tuple[dict[str, int], dict[str, int]]:
        names = self.leaves.to_pylist(), self.branch_names
        genes, branches = ({name: i for i, name in enumerate(own)} for own in names)
        return genes, branches

    def _tree(self, name: str, number: int) -> Forest:
        with self._parsing(name, number + 1):
            return nhx.read_tree(self._lines[name][number], *self._numbering)

    def history(self, homolog_group: int) -> Forest:
        require_format_2(self.run, self.path, "histories")
        return self._tree("histories.nwk", homolog_group)

    def gene_tree(self, family: int) -> Forest:
        """Format 2 marked transfers in the histories alone, so they are taken from there."""
        tree = self._tree("gene_trees.nwk", family)
        group = self.placement.homolog_group[tree.genes()[0]]
        if self.run["format_version"] != 2 or ":H=Y" not in self._lines["histories.nwk"][group]:
            return tree
        history = self.history(group)
        for node in np.flatnonzero(history.event == TRANSFER).tolist():
            genes = history.genes(node, history.ends[node])
            if history.children(node)[1:] and (self.placement.family[genes] == family).all():
                own = tree.meeting(genes[0], genes[-1])
                tree.event[own], tree.branch[own] = TRANSFER, history.branch[node]
                for child in tree.children(own):
                    if genes[-1] in tree.genes(child, tree.ends[child]):
                        tree.arrival[child] = history.recipient(node)
        return tree

    @cached_property
    def trees(self) -> Forest:
        return Forest.joined(list(map(self.gene_tree, range(self.placement.family.max() + 1))))

    @cached_property
    def histories(self) -> Forest:
        count = max(self.placement.homolog_group.max() + 1, 1)
        return Forest.joined(list(map(self.history, range(count))))

    @cached_property
    def events(self) -> np.ndarray:
        """The table does not say to which lineage an event happened."""
        require_format_2(self.run, self.path, "events")
        rows = self._table("events.tsv", "homolog_group event branch donor support")
        with self._parsing("events.tsv"):
            columns = [self._groups(HOMOLOG_GROUP, rows["homolog_group"])]
            columns.append(_index(rows["event"], pa.array(EVENT_NAMES)))
            columns += [_index(rows[c], pa.array(self.branch_names)) for c in ("branch", "donor")]
            columns += [np.full(len(columns[0]), -1), numbers(rows["support"].cast(pa.float32()))]
        return np.asarray(np.rec.fromarrays(columns, EVENT))

    @cached_property
    def lineages(self) -> Lineages:
        events = self.events
        names = self._table("events.tsv", "event", "orthogroup")["orthogroup"]
        with self._parsing("events.tsv"):
            orthogroup = self._groups(ORTHOGROUP, names)
            known = orthogroup if orthogroup.max() >= 0 else None
            return recovered(events, known, self.histories, self.placement, self.species_tree)

    @cached_property
    def totals(self) -> Totals:
        """The pairs of two species are not counted here."""
        names = self.tips.names
        missing = np.zeros(len(names))
        if self.has_histories:
            rows = self._table("branches.tsv", "branch completeness")
            with self._parsing("branches.tsv"):
                shares = rows["completeness"].take(_index(pa.array(names), rows["branch"]))
                missing = 1 - numbers(shares.cast(pa.float64()))
        return Totals(np.full((len(names),) * 2, -1), missing)

    @cached_property
    def hogs(self) -> Hogs:
        rows = self._table("hogs.tsv", "hog level parent orthogroup gene species")
        with self._parsing("hogs.tsv"):
            encoded = rows["hog"].dictionary_encode()
            hog = numbers(encoded.indices)
            first = np.unique(hog, return_index=True)[1]
            keys = (
                pc.binary_join_element_wise(table["species"], table["gene"], "\t")
                for table in (rows, self._rows)
            )
            lowest = np.full(len(self.genes), -1, np.int32)
            np.maximum.at(lowest, _index(*keys), hog)  # Its rows go from the root down.
            return Hogs(
                self._groups(ORTHOGROUP, rows["orthogroup"].take(first)),
                _index(rows["level"].take(first), pa.array(self.branch_names)),
                _numbers(pc.replace_substring_regex(encoded.dictionary, r".*\.", ""), "", 0),
                _index(rows["parent"].take(first), encoded.dictionary),
                lowest,
            )


def _index(texts: pa.Array, known: pa.Array) -> np.ndarray:
    """Return where each text is among the known ones, or -1."""
    return numbers(pc.index_in(texts, known).fill_null(-1))


def _numbers(names: pa.Array, prefix: str, first: int) -> np.ndarray:
    """Return the number in each name such as OG0000012, counted from 0; -1 for an empty name."""
    digits = pc.utf8_slice_codeunits(names, len(prefix))
    return numbers(pc.if_else(pc.equal(names, ""), str(first - 1), digits).cast(pa.int32())) - first
