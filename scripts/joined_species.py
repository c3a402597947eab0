"""Making a hybrid of some species of a data set. With unique ids, its hits still hold."""

from pathlib import Path

import pandas as pd

from orthomend.formats.paths import species_of
from orthomend.formats.text import pieces

HYBRID = "Hybrid"


def join_species(data: Path, parents: list[str], out: Path) -> None:
    """Write proteomes/ with the parents as one proteome, and positions.tsv if the set has one."""
    proteomes: dict[str, bytes] = {}
    for path in sorted((data / "proteomes").iterdir()):
        species = species_of(path.name)
        name = HYBRID if species in parents else species
        proteomes[name] = proteomes.get(name, b"") + b"".join(pieces(path))
    (out / "proteomes").mkdir(parents=True, exist_ok=True)
    for name, records in proteomes.items():
        (out / "proteomes" / f"{name}.faa").write_bytes(records)
    if (data / "positions.tsv").exists():
        table = pd.read_csv(data / "positions.tsv", sep="\t", dtype=str, na_filter=False)
        joined = table.species.isin(parents)
        table.loc[joined, "contig"] = table.species[joined] + "." + table.contig[joined]
        table.loc[joined, "species"] = HYBRID
        table.to_csv(out / "positions.tsv", sep="\t", index=False)
