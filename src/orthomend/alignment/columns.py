"""Aligning proteins with FAMSA, and laying their residues or codons out in those columns.

An alignment is a matrix of bytes with a row for each sequence.
"""

import re

import numpy as np

GAP = ord("-")
_UNUSUAL = re.compile(r"[^ACDEFGHIKLMNPQRSTVWY]")


def plain(protein: str) -> str:
    """Return capitals with no final stop, and X for all but the usual twenty residues."""
    return _UNUSUAL.sub("X", protein.rstrip("*.").upper())


def aligned(proteins: list[str], refine: bool = True) -> np.ndarray:
    """Align ``plain`` proteins. Equal ones are aligned once. Refining takes four times as long."""
    import pyfamsa

    row_of = {protein: protein.encode() for protein in sorted(proteins)}
    if len(row_of) > 1:
        distinct = list(row_of)
        records = [pyfamsa.Sequence(b"%d" % i, text) for i, text in enumerate(row_of.values())]
        for record in pyfamsa.Aligner(threads=1, refine=None if refine else False).align(records):
            row_of[distinct[int(record.id)]] = record.sequence
    return np.array([np.frombuffer(row_of[protein], np.uint8) for protein in proteins])


def well_filled(rows: np.ndarray, share: float) -> np.ndarray:
    """Mark the columns in which at least this share of the rows has a residue.

    trimAl's automatic methods would cut a whole alignment down to its one fragment.
    """
    return np.asarray((rows != GAP).sum(axis=0) >= share * len(rows))


def most_typical(rows: np.ndarray, species: np.ndarray) -> np.ndarray:
    """Return a row for each species: the one that shares most residues with the other species."""
    chosen = []
    for own in np.unique(species):
        copies = np.flatnonzero(species == own)
        shared = [0]
        if len(copies) > 1:
            others = rows[species != own]
            shared = [np.sum((others == row) & (row != GAP)) for row in rows[copies]]
        chosen.append(copies[np.argmax(shared)])
    return np.array(chosen)


def codons(row: np.ndarray, bases: bytes, genetic_code: int) -> np.ndarray:
    """Return a row of three bases for each column of a protein's row. Stop codons become NNN.

    A stop within a gene stands for a rare residue, and programs for codon models refuse it.
    """
    from Bio.Data.CodonTable import unambiguous_dna_by_id

    table = unambiguous_dna_by_id[genetic_code]
    filled = row != GAP
    own = np.frombuffer(bases, "S3", count=int(filled.sum())).copy()
    stops = [codon.encode() for codon in table.stop_codons if codon not in table.forward_table]
    own[np.isin(own, stops)] = b"NNN"
    laid_out = np.full((len(row), 3), GAP, np.uint8)
    laid_out[filled] = own.view(np.uint8).reshape(-1, 3)
    return laid_out
