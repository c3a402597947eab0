"""A finished run's proteins, and a FASTA file for each group."""

import re

import numpy as np

from orthomend.base.arrays import members
from orthomend.base.errors import InputError
from orthomend.store.genes import RESIDUES, Sequences
from orthomend.store.layout import damaged
from orthomend.store.study import Study
from orthomend.views.exports.output import Output
from orthomend.views.exports.species import plain_names

_FIELDS = ("species", "gene", "leaf", "description")


class Proteins:
    """They come from evidence/, or else from the files that ``--orthogroup-fasta`` wrote."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._files = study.path / "orthogroup_fasta"
        self._sequences = None
        residues = study.evidence / RESIDUES
        if residues.is_file() and residues.stat().st_size:
            if study.genes.lengths.sum() > residues.stat().st_size:
                raise damaged(residues)
            self._sequences = Sequences(study.evidence)
        elif not study.run["settings"]["proteomes"]:
            cause = "these results hold no sequences, because the run was given no proteomes"
            raise InputError(cause, "Repeat the run with --proteomes added.", study.path)
        elif not self._files.is_dir():
            if study.run["format_version"] == 1:
                cause = "results of format 1 hold no sequences, unless run with --orthogroup-fasta"
                raise InputError(cause, "Repeat the run with this version.", study.path)
            remedy = "Copy evidence/ along with the tables, or delete run.json and repeat the run."
            raise InputError("this file, which holds the sequences, is missing", remedy, residues)

    def of_group(self, number: int, genes: np.ndarray) -> list[str]:
        """Return those of some genes of an orthogroup. One is empty if the run was not given it."""
        if self._sequences is not None:
            return [self._sequences[gene].decode("latin-1") for gene in genes.tolist()]
        path = self._files / f"{self._study.orthogroup_name(number)}.faa"
        lines = path.read_text(encoding="utf-8", errors="replace").splitlines()
        protein = dict(zip(lines[::2], lines[1::2], strict=False))
        try:
            return [protein[f">{leaf}"] for leaf in self._study.leaves.take(genes).to_pylist()]
        except KeyError:
            raise damaged(path) from None


def no_nucleotides(study: Study) -> str:
    if (version := study.run["format_version"]) < 3:
        return f"results of format {version} hold no coding sequences"
    return "the run was given no coding sequences or annotated genomes for these genes"


def write_fasta(study: Study, output: Output, header: str = "{species}|{gene}") -> None:
    parts = re.split(r"\{(\w*)\}", header)
    if not parts[1::2] or not set(parts[1::2]) <= set(_FIELDS) or not header.isprintable():
        remedy = f"Make it one line with some of {', '.join(f'{{{name}}}' for name in _FIELDS)}."
        raise InputError(f"the header {header!r} is not understood", remedy)
    genes = study.genes
    proteins, names = Proteins(study), plain_names(genes.species_names, output)
    for number, own in members(study.placement.any_group()):
        species = [names[i] for i in genes.species[own].tolist()]
        texts = (c.take(own).to_pylist() for c in (genes.ids, study.leaves, genes.descriptions))
        for protein, *values in zip(proteins.of_group(number, own), species, *texts, strict=True):
            line = "".join(values[_FIELDS.index(p)] if i % 2 else p for i, p in enumerate(parts))
            output.add(f"{study.orthogroup_name(number)}.faa", f">{line.strip()}\n{protein}\n")
