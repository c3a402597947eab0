"""The ``prepare`` step: proteomes under ids that no aligner rewrites.

A protein is ``<key>_<n>``: the key is a digest of its proteome, and n its rank there. Neither
changes when other species come or go, which lets their searches be kept.
"""

import hashlib
import json
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

from orthomend.ingest.catalogue import sequences
from orthomend.ingest.records import Catalogue
from orthomend.running.job import Job, Notes


def run(job: Job) -> Notes:
    catalogue = Catalogue.load(job.output("genes"))
    for species, proteins in groupby(sequences(job.settings, []), key=lambda item: item[0]):
        with (job.folder / f"{catalogue.species_names.index(species)}.tsv").open("ab") as out:
            out.writelines(
                b"%s\t%s\n" % (p.id.encode(), p.sequence.upper()) for _, _, p in proteins
            )
    keys = []
    for number, species in enumerate(catalogue.species_names):
        genes = np.flatnonzero(catalogue.species == number)
        records = list(_kept(job.folder / f"{number}.tsv", genes, catalogue))
        key = "s" + hashlib.sha256(repr((species, records)).encode()).hexdigest()[:12]
        fasta = b"".join(b">%s_%d\n%s\n" % (key.encode(), *record) for record in records)
        (job.folder / f"{key}.faa").write_bytes(fasta)
        keys.append(key)
    (job.folder / "keys.json").write_text(json.dumps(keys))
    return Notes()


def _kept(path: Path, genes: np.ndarray, catalogue: Catalogue) -> Iterator[tuple[int, bytes]]:
    sequence = dict(line.split(b"\t") for line in path.read_bytes().splitlines())
    path.unlink()
    for rank, name in enumerate(catalogue.ids[genes[0] : genes[-1] + 1].to_pylist()):
        if catalogue.isoform_of[genes[rank]] < 0 and sequence[name.encode()]:
            yield rank, sequence[name.encode()]
