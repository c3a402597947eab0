"""``orthomend.read_results``."""

import csv
import io
import os
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from orthomend.base.errors import InputError
from orthomend.store.layout import (
    HEADERS,
    HOMEOLOGS,
    PAIR_TABLES,
    XENOLOGS,
    damaged,
    read_run,
    require_format_2,
)
from orthomend.store.migration import open_study
from orthomend.views.stored_pairs import pair_table

if TYPE_CHECKING:
    import ete3

_TYPES = {
    **dict.fromkeys("genes edges prime_modules edits merge described".split(), "int64"),
    **dict.fromkeys("cost lower_bound support weight strength".split(), "float64"),
    **dict.fromkeys("optimal contradicts_species_tree fragment in_cotree".split(), "bool"),
}


def read_results(folder: str | os.PathLike[str]) -> "Results":
    """Open a results folder. Each table or tree is read when it is first used.

    Raises:
        InputError: If the run is not finished, or its format is newer than this version.
    """
    return Results(Path(folder).absolute())


class _Trees(Mapping[str, "ete3.Tree"]):
    """Each family's or homolog group's tree, parsed anew at each look-up."""

    def __init__(self, path: Path) -> None:
        lines = path.read_text(encoding="utf-8").splitlines()
        self._newick = {line.rpartition(":F=")[2].removesuffix("];"): line for line in lines}

    def __getitem__(self, family: str) -> "ete3.Tree":
        import ete3

        return ete3.Tree(self._newick[family])

    def __iter__(self) -> Iterator[str]:
        return iter(self._newick)

    def __len__(self) -> int:
        return len(self._newick)


class Results:
    """An attribute for each result file. Ids stay text, and an empty cell is an empty string."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.run: dict[str, Any] = read_run(folder)

    def _table(self, name: str, types: Mapping[str, Any] = _TYPES, rest: Any = str) -> pd.DataFrame:
        path = self._folder / f"{name}.tsv"
        source: Path | io.BytesIO = path
        if path.name in PAIR_TABLES and not path.exists():
            source = io.BytesIO(b"".join(pair_table(open_study(self._folder), path.name)))
        try:
            dtype = defaultdict(lambda: rest, types)
            return pd.read_csv(
                source, sep="\t", dtype=dtype, na_filter=False, quoting=csv.QUOTE_NONE
            )
        except ValueError:
            raise damaged(path) from None

    @cached_property
    def genes(self) -> pd.DataFrame:
        return self._table("genes")

    @cached_property
    def families(self) -> pd.DataFrame:
        return self._table("families", _TYPES | {"species": "int64"})

    @cached_property
    def orthologs(self) -> pd.DataFrame:
        return self._table("orthologs")

    @cached_property
    def estimated_graph(self) -> pd.DataFrame:
        return self._table("estimated_graph")

    @cached_property
    def edits(self) -> pd.DataFrame:
        return self._table("edits")

    @cached_property
    def orthogroups(self) -> pd.DataFrame:
        return self._table("orthogroups", {})

    @cached_property
    def orthogroup_counts(self) -> pd.DataFrame:
        return self._table("orthogroup_counts", {"Orthogroup": str}, "int64")

    @cached_property
    def species_specific_groups(self) -> pd.DataFrame:
        self._since_format_2("species_specific_groups.tsv")
        return self._table("species_specific_groups", {})

    @cached_property
    def orthogroup_descriptions(self) -> pd.DataFrame:
        self._since_format_2("orthogroup_descriptions.tsv")
        return self._table("orthogroup_descriptions", _TYPES | {"species": "int64"})

    @cached_property
    def events(self) -> pd.DataFrame:
        self._since_format_2("events.tsv")
        return self._table("events", {"support": "float64"})

    @cached_property
    def branches(self) -> pd.DataFrame:
        self._since_format_2("branches.tsv")
        table = self._table(
            "branches", dict.fromkeys(("branch", "completeness", "parent"), str), "int64"
        )
        return table.assign(completeness=pd.to_numeric(table.completeness))

    @cached_property
    def ancestral_counts(self) -> pd.DataFrame:
        self._since_format_2("ancestral_counts.tsv")
        return self._table("ancestral_counts", {"homolog_group": str}, "int64")

    @cached_property
    def xenologs(self) -> pd.DataFrame:
        self._since_format_2(XENOLOGS)
        if not self.run["settings"]["pair_tables"]:
            cause = f"a run with --no-pair-tables has no {XENOLOGS}"
            raise InputError(
                cause, "They meet at the nodes with H=Y in histories.nwk.", self._folder
            )
        return self._table("xenologs")

    @cached_property
    def homeologs(self) -> pd.DataFrame:
        """Empty if no species was taken for a polyploid, as in all results of formats 1 and 2."""
        if "homeolog_pairs" not in self.run["counts"]:
            return pd.DataFrame(columns=HEADERS[HOMEOLOGS].split())
        return self._table("homeologs")

    @cached_property
    def histories(self) -> Mapping[str, "ete3.Tree"]:
        self._since_format_2("histories.nwk")
        return _Trees(self._folder / "histories.nwk")

    def _since_format_2(self, name: str) -> None:
        require_format_2(self.run, self._folder, name)

    @cached_property
    def hogs(self) -> pd.DataFrame:
        return self._table("hogs")

    @cached_property
    def duplications(self) -> pd.DataFrame:
        return self._table("duplications")

    @cached_property
    def splits(self) -> pd.DataFrame:
        return self._table("splits")

    @cached_property
    def synteny_blocks(self) -> pd.DataFrame:
        self._since_format_2("synteny_blocks.tsv")
        numbers = dict.fromkeys("start_a end_a start_b end_b pairs".split(), "int64")
        return self._table("synteny_blocks", numbers)

    @cached_property
    def gene_models(self) -> pd.DataFrame:
        """It has no rows for the results of versions that sought no such genes."""
        if self.run["format_version"] < 3:
            table = pd.DataFrame(columns=HEADERS["gene_models.tsv"].split(), dtype=str)
        else:
            table = self._table("gene_models", {})
        return table.assign(
            **{e: pd.to_numeric(table[e]).astype("Int64") for e in ("start", "end")}
        )

    @cached_property
    def gene_trees(self) -> Mapping[str, "ete3.Tree"]:
        return _Trees(self._folder / "gene_trees.nwk")

    @cached_property
    def cotrees(self) -> Mapping[str, "ete3.Tree"]:
        return _Trees(self._folder / "cotrees.nwk")

    @cached_property
    def species_tree(self) -> "ete3.Tree":
        import ete3

        return ete3.Tree((self._folder / "species_tree.nwk").read_text(encoding="utf-8").strip())
