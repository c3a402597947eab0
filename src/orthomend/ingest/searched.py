"""The tables that our own searches made, and the genes behind their ids."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from orthomend.base.job import Job
from orthomend.model.genes import Genes

_Numbering = Callable[[list[str], int], np.ndarray]


def searched_tables(job: Job, catalogue: Genes) -> dict[Path, _Numbering]:
    """Return each table with a function from the ids of a column (0 or 1) to genes.

    Queries that have since been removed, and the search's control protein, get the number -1.
    """
    keys = json.loads((job.output("prepare") / "keys.json").read_text())
    first = dict(
        zip(keys, np.searchsorted(catalogue.species, range(len(keys))).tolist(), strict=True)
    )

    def numbering(queries: list[str], ids: list[str], side: int) -> np.ndarray:
        wanted = first if side else set(queries)
        parts = (name.partition("_") for name in ids)
        return np.array([first[k] + int(n) if k in wanted else -1 for k, _, n in parts], np.int32)

    tables: dict[Path, _Numbering] = {}
    for folder in (job.output("search", shard) for shard in range(job.searches)):
        for name, queries in json.loads((folder / "tables.json").read_text()).items():
            tables[folder / name] = partial(numbering, queries)
    return tables
