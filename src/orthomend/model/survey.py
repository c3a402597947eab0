"""What is noted about the hits as they pass."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self

import numpy as np

from orthomend.base.arrays import Arrays
from orthomend.model.genes import Genes

ALIGNERS = ("BLAST", "DIAMOND", "MMseqs2")
FILTERS = {"evalue": "E-value", "pident": "identity", "length": "coverage"}


@dataclass(frozen=True)
class Survey(Arrays):
    """Surveys of several shards combine by taking the larger of each entry."""

    searched: np.ndarray  # bool: a query of the row's species has a hit in the column's
    self_bits: np.ndarray  # float32, for each gene: its hit on itself, or 0
    foreign_bits: np.ndarray  # float32, for each gene: its best hit with another species, or 0
    has_hit: np.ndarray  # bool, for each gene: a hit with any other gene
    lengths: np.ndarray  # int32, for each gene: by its FASTA, else qlen, slen or self hit, else 0
    reach: np.ndarray  # int32, for each gene: the last residue that any hit covers
    rewritten: np.ndarray  # bool, for each gene: an aligner changed its id
    aligners: np.ndarray  # bool, for each of ALIGNERS
    lacking: np.ndarray  # bool, for each filter: a table has no column for it

    @classmethod
    def blank(cls, catalogue: Genes) -> Self:
        kinds = (np.float32, np.float32, np.bool_, np.int32, np.int32, np.bool_)
        return cls(
            np.zeros((len(catalogue.species_names),) * 2, np.bool_),
            *(np.zeros(len(catalogue), kind) for kind in kinds),
            *(np.zeros(len(names), np.bool_) for names in (ALIGNERS, FILTERS)),
        )

    @classmethod
    def gather(cls, folders: Iterable[Path]) -> Self:
        surveys = map(cls.load, folders)
        total = next(surveys)
        for survey in surveys:
            for field in fields(cls):
                ours = getattr(total, field.name)
                np.maximum(ours, getattr(survey, field.name), out=ours)
        return total

    def note(self, hits: np.ndarray, numbers: dict[str, np.ndarray], catalogue: Genes) -> None:
        query, subject = hits["query"].astype(np.intp), hits["subject"].astype(np.intp)
        first, second, own = catalogue.species[query], catalogue.species[subject], query == subject
        self.searched[first[~own], second[~own]] = True
        np.maximum.at(self.self_bits, query[own], hits["bits"][own])
        np.maximum.at(self.lengths, query[own], hits["query_span"][own])
        foreign_bits = hits["bits"] * (first != second)
        for genes, length, end in ((query, "qlen", "qend"), (subject, "slen", "send")):
            self.has_hit[genes[~own]] = True
            np.maximum.at(self.foreign_bits, genes, foreign_bits)
            for known, column in ((self.lengths, length), (self.reach, end)):
                if column in numbers:
                    np.maximum.at(known, genes, numbers[column].astype(np.int32))
        np.copyto(self.lacking, True, where=[name not in numbers for name in FILTERS])
        if "pident" in numbers:
            self._note_aligner(numbers["pident"][:2000])

    def _note_aligner(self, identity: np.ndarray) -> None:
        """MMseqs2 writes identity as a fraction, DIAMOND with one decimal, BLAST with more."""
        percent = identity[identity > 1]
        finer = np.abs(percent * 10 - np.round(percent * 10)) > 1e-6
        self.aligners[0] |= finer.any()
        self.aligners[1] |= not finer.any() and len(np.unique(percent)) > 10
        self.aligners[2] |= ((identity > 0) & (identity <= 1)).any()
