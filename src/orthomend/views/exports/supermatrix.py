"""The single-copy orthogroups, aligned by FAMSA, trimmed of gaps and laid end to end."""

import re

import numpy as np

from orthomend.base.arrays import members
from orthomend.base.errors import InputError
from orthomend.base.plurals import counted
from orthomend.store.layout import orthogroup_name
from orthomend.store.study import Study
from orthomend.views.exports.output import Output
from orthomend.views.exports.proteins import Proteins
from orthomend.views.exports.species import plain_names

_NO_RESIDUE, _UNUSUAL = re.compile(r"[^A-Z]"), re.compile(r"[BJOUZ]")


def write(study: Study, output: Output, allow_missing: int = 0) -> None:
    genes = study.genes_by_tip
    proteins, names = Proteins(study), plain_names(genes.species_names, output)
    rows = [bytearray() for _ in names]
    seen: set[int] = set()
    groups, fewest = 0, len(names)  # the fewest species that a single-copy orthogroup lacks
    for number, own in members(study.placement.orthogroup):
        species = genes.species[own].tolist()
        if len(set(species)) < len(species):
            continue
        texts = (_NO_RESIDUE.sub("", text.upper()) for text in proteins.of_group(number, own))
        known = {i: _UNUSUAL.sub("X", t) for i, t in zip(species, texts, strict=True) if t}
        if len(known) < 2:
            continue
        fewest = min(fewest, len(names) - len(known))
        if len(names) - len(known) > allow_missing:
            continue
        aligned = dict(zip(known, _trimmed_alignment(list(known.values())), strict=True))
        if width := len(aligned[min(aligned)]):
            span = f"{len(rows[0]) + 1}-{len(rows[0]) + width}"
            output.add("partitions.txt", f"LG, {orthogroup_name(number)} = {span}\n")
            for i, row in enumerate(rows):
                row += aligned.get(i, b"-" * width)
            seen.update(aligned)
            groups += 1
    if not groups:
        remedy = f"--allow-missing {fewest} is the least that gives one."
        if not allow_missing < fewest < len(names):
            remedy = "The run has no single-copy orthogroup with two proteins to align."
        raise InputError("no orthogroup has one gene in each of enough species", remedy, study.path)
    for name, row in zip(names, rows, strict=True):
        output.add("supermatrix.faa", f">{name}\n{row.decode()}\n")
    output.notes.append(f"It has {counted(groups, 'orthogroup')} in {len(rows[0]):,} columns.")
    if absent := [name for i, name in enumerate(names) if i not in seen]:
        output.notes.append(f"These species are in none, and have only gaps: {', '.join(absent)}")


def _trimmed_alignment(proteins: list[str]) -> list[bytes]:
    """Keep the columns that half of the proteins fill. Equal proteins are aligned once.

    trimAl's automatic methods would cut a whole alignment down to its one fragment.
    """
    import pyfamsa

    aligned = {protein: protein.encode() for protein in proteins}
    if len(aligned) > 1:
        distinct = list(aligned)
        records = [pyfamsa.Sequence(b"%d" % i, text) for i, text in enumerate(aligned.values())]
        for record in pyfamsa.Aligner(threads=1).align(records):
            aligned[distinct[int(record.id)]] = record.sequence
    rows = np.array([np.frombuffer(aligned[protein], np.uint8) for protein in proteins])
    kept = 2 * (rows != ord("-")).sum(axis=0) >= len(rows)
    return [row.tobytes() for row in rows[:, kept]]
