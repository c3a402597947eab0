"""Reading a results table, and finding genes and families in it."""

import difflib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from orthomend.base.errors import InputError
from orthomend.store.layout import read_run, require_format_2


class Gene(NamedTuple):
    """A row of genes.tsv."""

    gene: str
    species: str
    leaf: str
    family: str
    orthogroup: str
    status: str
    fragment: str
    isoform_of: str
    # Format 1 lacks these.
    description: str = ""
    species_specific_group: str = ""
    homolog_group: str = ""

    def __str__(self) -> str:
        return f"{self.gene} ({self.species})"


def rows(path: Path, containing: str = "") -> Iterator[dict[str, str]]:
    """Yield the rows whose line contains some text, which is far quicker than parsing them all."""
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        header = next(file, "").rstrip("\r\n").split("\t")
        for number, line in enumerate(file, 2):
            if containing in line:
                cells = line.rstrip("\r\n").split("\t")
                if len(cells) != len(header):
                    raise damaged(path, number)
                yield dict(zip(header, cells, strict=True))


def damaged(path: Path, line: int | None = None) -> InputError:
    remedy = "Restore it, or delete it and repeat the run."
    return InputError("this is not as orthomend wrote it", remedy, path, line)


class Folder:
    """Finished results, as the commands that answer questions see them."""

    def __init__(self, path: Path) -> None:
        self.path, self.run = path, read_run(path)

    def genes(self, containing: str = "") -> Iterator[Gene]:
        for row in rows(self.path / "genes.tsv", containing):
            row = Gene._field_defaults | row
            if not row.keys() >= set(Gene._fields):
                raise damaged(self.path / "genes.tsv", 1)
            yield Gene(*map(row.__getitem__, Gene._fields))

    def gene(self, name: str) -> Gene:
        """Find a gene by its id, as id@species, or by its leaf."""
        alike = list(self.genes(name.rpartition("@")[0] or name))
        found = [gene for gene in alike if gene.gene == name] or [
            gene for gene in alike if name in (gene.leaf, f"{gene.gene}@{gene.species}")
        ]
        if len(found) > 1:
            options = ", ".join(f"{gene.gene}@{gene.species}" for gene in found[:8])
            raise InputError(f"{len(found)} species have a gene {name!r}", f"Name one: {options}")
        if not found:
            close = ", ".join(nearest(name, [gene.gene for gene in self.genes()]))
            remedy = f"The nearest ids are: {close}" if close else "genes.tsv lists every id."
            raise InputError(f"there is no gene {name!r}", remedy, self.path / "genes.tsv")
        return found[0]

    def family(self, name: str) -> str:
        """Return the family with this name, or that of a gene or an orthogroup."""
        if re.fullmatch(r"F\d{6,}|OG\d{7,}", name):
            alike = list(self.genes(name))
            for gene in alike:
                if name in (gene.family, gene.orthogroup):
                    return gene.family
                if name == gene.species_specific_group:
                    cause = f"{name} has genes of {gene.species} alone, and so no family or tree"
                    raise InputError(cause, "species_specific_groups.tsv lists them.")
            if not alike:
                remedy = (
                    f"families.tsv lists the run's {self.run['counts']['families']:,} families."
                )
                raise InputError(f"there is no {name}", remedy, self.path)
        gene = self.gene(name)
        if not gene.family:
            raise InputError(f"{gene} has no family", "`orthomend explain` says why.")
        return gene.family

    def homolog_group(self, name: str) -> str:
        """Return the homolog group with this name, or that of a gene or any group of genes."""
        require_format_2(self.run, self.path, "histories")
        if re.fullmatch(r"[FH]\d{6,}|OG\d{7,}", name):
            for gene in self.genes(name):
                groups = gene.family, gene.orthogroup, gene.species_specific_group
                if name in (*groups, gene.homolog_group) or name == gene.gene:
                    return gene.homolog_group
            raise InputError(f"there is no {name}", "genes.tsv lists every group.", self.path)
        gene = self.gene(name)
        if not gene.homolog_group:
            raise InputError(f"{gene} was set aside", f"Ask for its isoform {gene.isoform_of}.")
        return gene.homolog_group

    def newick(self, family: str, name: str = "gene_trees.nwk") -> str:
        with (self.path / name).open(encoding="utf-8", errors="replace") as file:
            for line in file:
                if line.rstrip().endswith(f":F={family}];"):
                    return line.rstrip()
        raise damaged(self.path / name)


def nearest(name: str, ids: list[str]) -> list[str]:
    """Ids that contain the name, or else those spelt most alike among a shortlist."""
    lower = name.lower()
    if containing := sorted(
        {other for other in ids if lower in other.lower()}, key=lambda o: (len(o), o)
    ):
        return containing[:5]
    pieces = {lower[i : i + 3] for i in range(min(len(lower) - 1, 40))}
    shortlist = sorted(dict.fromkeys(ids), key=lambda o: -sum(map(o.lower().__contains__, pieces)))[
        :500
    ]
    return difflib.get_close_matches(name, shortlist, n=5, cutoff=0.4)
