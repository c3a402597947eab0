"""Choosing one of each gene's isoforms."""

import numpy as np

from orthomend.base.errors import InputError
from orthomend.base.job import Notes
from orthomend.base.plurals import counted, some
from orthomend.formats.headers import gene_of_transcript
from orthomend.ingest.loci import is_alternative
from orthomend.ingest.proteome import Proteome


def longest_isoforms(proteome: Proteome) -> np.ndarray:
    """Return, for each row, the longer isoform that could stand for it, or -1.

    One on the primary assembly comes before any on an alternative haplotype. Ties go by id.
    """
    isoform_of = np.full(len(proteome), -1, np.int32)
    loci: dict[str, list[int]] = {}
    for row, gene in enumerate(proteome.column("gene") if proteome.basis else ()):
        if gene:
            loci.setdefault(gene, []).append(row)
    lengths = proteome.numbers["length"].tolist()
    contigs = proteome.column("contig") if loci else []
    for rows in loci.values():
        if len(rows) > 1:
            kept = max(rows, key=lambda row: (not is_alternative(contigs[row]), lengths[row]))
            isoform_of[rows] = kept
            isoform_of[kept] = -1
    return isoform_of


def choose_isoforms(
    proteomes: list[Proteome], longest: list[np.ndarray], wanted: bool, notes: Notes
) -> np.ndarray:
    """Return, for each gene of the run, the isoform kept in its place, or -1."""
    first = np.cumsum([0, *map(len, proteomes)])
    several = [(p, own) for p, own in zip(proteomes, longest, strict=True) if (own >= 0).any()]
    if parted := [proteome for proteome in proteomes if proteome.parted]:
        notes.warnings.append(_not_isoforms(parted))
    if not wanted:
        if several:
            notes.warnings.append(_looks_like_duplications(several))
        return np.full(first[-1], -1, np.int32)
    if several and not any(proteome.numbers["length"].any() for proteome in proteomes):
        raise InputError("--longest-isoform needs the proteins' lengths", "Give --proteomes too.")
    if unread := [proteome.name for proteome in proteomes if not proteome.basis]:
        where = f" in {some(unread)}" if len(unread) < len(proteomes) else ""
        notes.warnings.append(
            f"--longest-isoform did nothing{where}: no header names a gene. "
            "See --isoform-map and --annotations."
        )
    if far := [f"{p.name} ({n:,})" for p, own in several if (n := _on_other_contigs(p, own))]:
        notes.warnings.append(
            "Set aside proteins that lie on another contig than the isoform that is kept, since "
            f"the two have one gene's label, in: {some(far)}."
        )
    isoform_of = np.concatenate(
        [np.where(own < 0, -1, own + start) for own, start in zip(longest, first, strict=False)]
    )
    notes.counts["isoforms_set_aside"] = int((isoform_of >= 0).sum())
    return isoform_of.astype(np.int32)


def _on_other_contigs(proteome: Proteome, isoform_of: np.ndarray) -> int:
    """That is no news of an alternative haplotype, or where the contigs are transcripts."""
    contigs = proteome.column("contig")
    pairs = ((contigs[row], contigs[isoform_of[row]]) for row in np.flatnonzero(isoform_of >= 0))
    return sum(
        not (is_alternative(own) or gene_of_transcript(own))
        for own, kept in pairs
        if own and kept and own != kept
    )


def _not_isoforms(proteomes: list[Proteome]) -> str:
    listed = [
        f"{p.name} ({len(p.parted):,}, such as {' and '.join(p.parted[0])})" for p in proteomes
    ]
    return (
        "Some labels of genes are on proteins that share neither a locus nor any sequence, or lie "
        f"apart on one contig. Those count as separate genes, in: {some(listed)}."
    )


def _looks_like_duplications(several: list[tuple[Proteome, np.ndarray]]) -> str:
    genes = [len(set(own.tolist()) - {-1}) for _, own in several]
    listed = [f"{p.name} ({n:,}, by {p.basis})" for (p, _), n in zip(several, genes, strict=True)]
    proteome, own = several[0]
    row = int(np.argmax(own >= 0))
    first, second = sorted(proteome.texts["id"][at].as_py() for at in (row, int(own[row])))
    return (
        f"{counted(sum(genes), 'gene has', 'genes have')} several isoforms (such as {first} and "
        f"{second}), which will look like duplications, in: {some(listed)}. --longest-isoform "
        "keeps one of each."
    )
