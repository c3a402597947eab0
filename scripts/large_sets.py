"""Data sets for measuring time and memory. They say nothing about accuracy."""

import gzip
import re
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv


def _folders(target: Path) -> None:
    for name in ("hits", "proteomes"):
        (target / name).mkdir(parents=True)


def tiled(source: Path, copies: int, target: Path) -> Path:
    """Repeat every gene and hit under new ids, in the same species."""
    _folders(target)
    for folder, ids in (("proteomes", rb"(?m)^(>)()"), ("hits", rb"(?m)^()([^\t\n]+\t)")):
        for path in (source / folder).iterdir():
            data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
            marked = re.sub(ids, b"\\1\0\\2" + b"\0" * (folder == "hits"), data)
            with (target / folder / path.name.removesuffix(".gz")).open("wb") as out:
                out.writelines(marked.replace(b"\0", b"c%d_" % copy) for copy in range(copies))
    return target


def giant_family(paralogs: int, changes: float, target: Path) -> Path:
    """Write six proteomes of one family. A paralog has ``changes`` of its residues drawn anew."""
    chance = np.random.default_rng(paralogs)
    letters = np.frombuffer(b"ACDEFGHIKLMNPQRSTVWY", np.uint8)

    def changed(codes: np.ndarray, share: float) -> np.ndarray:
        return np.where(
            chance.random(codes.shape) < share, chance.choice(letters, codes.shape), codes
        )

    old = changed(np.tile(chance.choice(letters, 310), (paralogs, 1)), changes)
    drift = chance.choice(letters, (6, 310))
    drifted = chance.random((6, 310)) < 0.05
    target.mkdir(parents=True)
    for species in range(6):
        own = changed(np.where(drifted[species], drift[species], old), changes / 10)
        records = (b">s%d_%d\n%s\n" % (species, n, row.tobytes()) for n, row in enumerate(own))
        (target / f"s{species}.faa").write_bytes(b"".join(records))
    return target


def _tree_distances(count: int, chance: np.random.Generator) -> np.ndarray:
    distance, spans = np.zeros((count, count)), [(0, count, 1.0)]
    for start, stop, age in spans:
        if stop - start > 1:
            middle = int(chance.integers(start + 1, stop))
            distance[start:middle, middle:stop] = distance[middle:stop, start:middle] = age
            spans += [
                (a, b, age * chance.uniform(0.6, 0.95))
                for a, b in ((start, middle), (middle, stop))
            ]
    return distance


def families(species: int, count: int, copies: int, target: Path) -> Path:
    """Write families in which all genes hit each other, with noisy scores from a tree.

    A family has ``copies`` old paralogs in each species. They are close enough to form one group,
    and one species, an outgroup to the duplications, is orthologous to them all.
    """
    _folders(target)
    chance = np.random.default_rng(species)
    apart = _tree_distances(species, chance)
    own = np.append(np.tile(np.arange(1, species), copies), np.zeros(copies, int))
    copy = np.append(np.repeat(np.arange(copies), species - 1), np.arange(copies))
    between = 1.1 + 0.2 * _tree_distances(copies, chance)[np.ix_(copy, copy)]
    distance = np.where(copy[:, None] == copy, apart[np.ix_(own, own)], between)
    distance[own == 0] = distance[:, own == 0] = 1.5
    distance[np.ix_(own == 0, own == 0)] = 0.1
    np.fill_diagonal(distance, 0)
    query, subject = np.indices(distance.shape).reshape(2, -1)
    style = pyarrow.csv.WriteOptions(include_header=False, delimiter="\t", quoting_style="none")
    for family in range(count):
        ids = [f"s{s}_f{family}_c{c}" for s, c in zip(own, copy, strict=True)]
        for name, s in zip(ids, own, strict=True):
            with (target / "proteomes" / f"s{s}.faa").open("a") as out:
                out.write(f">{name}\n{'MKVLE' * 60}\n")
        noisy = distance * chance.lognormal(0, 0.05, distance.shape)
        bits = np.round(600 * np.exp(-(noisy + noisy.T) / 2), 1).ravel()
        fixed = [np.full(len(bits), value) for value in (50, 300, 0, 0, 1, 300, 1, 300, 0)]
        columns = [pa.array(ids).take(query), pa.array(ids).take(subject), *fixed, bits]
        table = pa.table(columns, names=list(map(str, range(12))))
        pyarrow.csv.write_csv(table, target / "hits" / f"{family}.tsv", style)
    return target
