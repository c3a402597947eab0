"""A finished run's pair tables: the files where it has them, else the same rows from evidence/."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from orthomend.base.pieces import text_of
from orthomend.model.twins import Twins
from orthomend.store.layout import HEADERS
from orthomend.views.evidence import Evidence
from orthomend.views.neighbours import stored_order
from orthomend.views.pairs import PairRows, Quotient
from orthomend.views.stored_genes import StoredGenes
from orthomend.views.tables import Folder, damaged


def pair_table(
    folder: Folder, table: str, species: tuple[str, ...] = (), family: str | None = None
) -> Iterator[bytes]:
    """Return a table's header and then whole lines: all, or those of some species or one family."""
    if (folder.path / table).is_file():
        if species:
            StoredGenes(folder.path).chosen(species)
        return _from_file(folder, table, {name.encode() for name in species}, family)
    genes, evidence = StoredGenes(folder.path), Evidence(folder.path)
    if len(genes.species) != len(evidence.species):
        raise damaged(folder.path / "genes.tsv")
    modules = Twins(evidence.stand_in, genes.species)
    chosen, order = genes.chosen(species), stored_order(folder.path)
    rows = PairRows(genes.ids, genes.species, genes.species_names, modules, chosen, order)
    numbers, first = np.unique(genes.family, return_index=True)
    wanted = numbers >= 0 if family is None else numbers == int(family[1:]) - 1
    heads = modules.head[first[wanted]]
    return _remade(table, rows, _quotients(evidence, numbers[wanted].tolist(), heads.tolist()))


def pair_rows(folder: Folder, table: str, family: str | None = None) -> Iterator[dict[str, str]]:
    blocks = pair_table(folder, table, family=family)
    header = next(blocks).decode().split()
    for block in blocks:
        for line in block.decode(errors="replace").split("\n")[:-1]:
            yield dict(zip(header, line.split("\t"), strict=True))


def _from_file(
    folder: Folder, table: str, species: set[bytes], family: str | None
) -> Iterator[bytes]:
    with (folder.path / table).open("rb") as file:
        yield (header := file.readline())
        tabs, name = header.count(b"\t"), (family or "").encode()
        for number, line in enumerate(file, 2):
            if name in line:
                cells = line.split(b"\t")
                if len(cells) != tabs + 1 or tabs < 5:
                    raise damaged(folder.path / table, number)
                if name in (b"", cells[4]) and (not species or species.issuperset(cells[2:4])):
                    yield line.rstrip(b"\r\n") + b"\n"


def _remade(table: str, rows: PairRows, families: Iterator[Quotient]) -> Iterator[bytes]:
    yield HEADERS[table].replace(" ", "\t").encode() + b"\n"
    for pairs in rows.batches(families):
        yield from (text_of(lines).to_pybytes() for lines in rows.lines(table, pairs)[0])


def _quotients(evidence: Evidence, numbers: list[int], heads: list[int]) -> Iterator[Quotient]:
    """``heads`` has one stand-in of each family."""
    # Read whole, because a mapped array holds a file open and there may be hundreds of shards.
    load = cache(lambda shard, name: np.array(evidence.array(shard, name)))

    @cache
    def edits_before(shard: int) -> np.ndarray:
        flipped = np.flatnonzero(load(shard, "edge") != load(shard, "ortholog"))
        return np.searchsorted(flipped, load(shard, "pair_start"))

    for number, head in zip(numbers, heads, strict=True):
        shard, index = evidence.place(head)
        if shard < 0:
            yield Quotient.of_one_module(number, head)
            continue
        genes, pairs, edits = (
            slice(*bounds[index : index + 2])
            for bounds in (load(shard, "start"), load(shard, "pair_start"), edits_before(shard))
        )
        edge, ortholog, support, cost = (
            load(shard, name)[pairs] for name in ("edge", "ortholog", "support", "cost")
        )
        members, merges = load(shard, "genes")[genes], load(shard, "edit_merge")[edits]
        yield Quotient(number, members, edge, ortholog, support, cost, merges)
