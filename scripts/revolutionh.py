"""Time REvolutionH-tl (steps 2 to 6) on the hits of a data set."""

import subprocess
import time
from pathlib import Path

import pandas as pd
from Bio.SeqIO.FastaIO import SimpleFastaParser


def _convert(data: Path, scratch: Path) -> None:
    """Write the hits as it wants them: a file for each ordered species pair, with lengths."""
    species, length = {}, {}
    for folder in ("fasta", "hits"):
        (scratch / folder).mkdir(parents=True)
    for path in (data / "proteomes").iterdir():
        (scratch / "fasta" / f"{path.stem}.fa").write_bytes(path.read_bytes())
        with path.open() as handle:
            for title, sequence in SimpleFastaParser(handle):
                species[title], length[title] = path.stem, len(sequence)
    hits = pd.concat(pd.read_csv(path, sep="\t", header=None) for path in data.glob("hits/*"))
    hits = hits.assign(qlen=hits[0].map(length), slen=hits[1].map(length)).reset_index(drop=True)
    for (a, b), rows in hits.groupby([hits[0].map(species), hits[1].map(species)]):
        path = scratch / "hits" / f"{a}.vs.{b}.diamond.alignment_hits"
        rows[[0, 1, "qlen", "slen", 3, 11, 10]].to_csv(path, sep="\t", header=False, index=False)


def seconds(python: str, data: Path, scratch: Path) -> float:
    """Return the wall time, without that of converting the hits."""
    _convert(data, scratch)
    command = [python, "-m", "revolutionhtl", "-steps", *"23456", "-F", "fasta/"]
    start = time.perf_counter()
    with (scratch / "log").open("w") as log:
        subprocess.run(
            [*command, "-alignment_h", "hits/"], cwd=scratch, stdout=log, stderr=log, check=True
        )
    return time.perf_counter() - start
