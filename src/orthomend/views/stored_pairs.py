"""A finished run's pair tables: the files where it has them, else the same rows from its calls."""

from collections.abc import Iterator
from itertools import compress

from orthomend.base.trees import text_of
from orthomend.store.layout import HEADERS, damaged
from orthomend.store.study import Study
from orthomend.views.finding import chosen_species
from orthomend.views.tables.pairs import PairRows


def pair_table(
    study: Study, table: str, species: tuple[str, ...] = (), family: int | None = None
) -> Iterator[bytes]:
    """Return a table's header and then whole lines: all, or those of some species or one family."""
    chosen = chosen_species(study, species) if species else None
    if (study.path / table).is_file():
        name = "" if family is None else study.family_name(family)
        names = [] if chosen is None else compress(study.genes.species_names, chosen)
        return _from_file(study, table, {own.encode() for own in names}, name.encode())
    families = range(len(study.families.shard)) if family is None else range(family, family + 1)
    return _remade(table, PairRows(study, chosen), families)


def pair_rows(study: Study, table: str, family: int | None = None) -> Iterator[dict[str, str]]:
    blocks = pair_table(study, table, family=family)
    header = next(blocks).decode().split()
    for block in blocks:
        for line in block.decode(errors="replace").split("\n")[:-1]:
            yield dict(zip(header, line.split("\t"), strict=True))


def _from_file(study: Study, table: str, species: set[bytes], family: bytes) -> Iterator[bytes]:
    with (study.path / table).open("rb") as file:
        yield (header := file.readline())
        tabs = header.count(b"\t")
        for number, line in enumerate(file, 2):
            if family in line:
                cells = line.split(b"\t")
                if len(cells) != tabs + 1 or tabs < 5:
                    raise damaged(study.path / table, number)
                if family in (b"", cells[4]) and (not species or species.issuperset(cells[2:4])):
                    yield line.rstrip(b"\r\n") + b"\n"


def _remade(table: str, rows: PairRows, families: range) -> Iterator[bytes]:
    yield HEADERS[table].replace(" ", "\t").encode() + b"\n"
    for pairs in rows.batches(families):
        yield from (text_of(lines).to_pybytes() for lines in rows.lines(table, pairs))
