"""Every file of a results folder, from the study."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import pyarrow as pa

from orthomend.base.arrays import members
from orthomend.base.trees import text_of
from orthomend.store.genes import Sequences
from orthomend.store.layout import (
    CHANGE_TABLES,
    HEADERS,
    HOMEOLOGS,
    ORTHOXML,
    PAIR_TABLES,
    XENOLOGS,
)
from orthomend.store.study import Study
from orthomend.views import newick, orthoxml
from orthomend.views.report.page import page
from orthomend.views.tables import changes, events, families, gene_models, genes, groups
from orthomend.views.tables.pairs import PairRows, homeolog_lines

_BUFFER = 1 << 20


def writers(study: Study, out: Path) -> list[Callable[[], None]]:
    """Return calls that write the files into a folder, the longest first. They may run at once."""
    calls: list[Callable[[], None]] = []
    if study.settings["pair_tables"]:
        calls.append(partial(_write_pairs, study, out))
    for name, view in _views(study, out).items():
        calls.append(partial(_write_view, study, out / name, view))
    if study.settings["tree_files"]:
        calls.append(partial(_write_tree_files, study, out / "tree_files"))
    if study.settings["orthogroup_fasta"]:
        calls.append(partial(_write_fasta, study, out / "orthogroup_fasta"))
    return calls


def _views(study: Study, out: Path) -> dict[str, Callable[[Study], Iterable[Any]]]:
    placement = study.placement
    views: dict[str, Callable[[Study], Iterable[Any]]] = {
        "report.html": partial(page, out=out),
        "hogs.tsv": groups.hog_lines,
        "gene_trees.nwk": newick.gene_trees,
        "cotrees.nwk": newick.cotrees,
        "histories.nwk": newick.histories,
        "species_tree.nwk": newick.species_tree,
        "genes.tsv": genes.gene_lines,
        "splits.tsv": genes.split_lines,
        "synteny_blocks.tsv": genes.block_lines,
        "gene_models.tsv": gene_models.model_lines,
        "families.tsv": families.family_lines,
        "duplications.tsv": families.duplication_lines,
        "orthogroups.tsv": partial(groups.member_lines, group=placement.orthogroup),
        "orthogroup_counts.tsv": partial(groups.count_lines, group=placement.orthogroup),
        "species_specific_groups.tsv": partial(groups.member_lines, group=placement.specific),
        "orthogroup_descriptions.tsv": groups.description_lines,
        "single_copy_orthogroups.txt": _single_copy_lines,
        HOMEOLOGS: homeolog_lines,
        "events.tsv": events.event_lines,
        "branches.tsv": events.branch_lines,
        "ancestral_counts.tsv": events.ancestral_lines,
    }
    if study.run["counts"]["orthogroups"]:
        views[ORTHOXML] = orthoxml.document
    if study.settings["pair_tables"]:
        views[XENOLOGS] = events.xenolog_lines
    if study.ids:
        views[CHANGE_TABLES[0]] = changes.orthogroup_changes
        views[CHANGE_TABLES[1]] = changes.other_changes
    return views


def _header(study: Study, name: str) -> list[bytes]:
    if not name.endswith(".tsv"):
        return []
    columns = HEADERS[name].split()
    if columns == ["Orthogroup"]:
        columns += study.genes.species_names + ["Total"] * (name == "orthogroup_counts.tsv")
    elif name == "ancestral_counts.tsv":
        columns += [study.branch_names[node] for node in study.species_tree.preorder()[0]]
    return [("\t".join(columns) + "\n").encode()]


def _single_copy_lines(study: Study) -> Iterator[str]:
    return (f"{study.orthogroup_name(number)}\n" for number in groups.single_copy(study))


def _as_bytes(piece: Any) -> Any:
    if isinstance(piece, str):
        return piece.encode()
    return text_of(piece) if isinstance(piece, pa.Array) else piece


def _write_view(study: Study, path: Path, view: Callable[[Study], Iterable[Any]]) -> None:
    with path.open("wb", buffering=_BUFFER) as file:
        file.writelines(chain(_header(study, path.name), map(_as_bytes, view(study))))


def _write_pairs(study: Study, out: Path) -> None:
    rows = PairRows(study)
    with ExitStack() as stack:
        files = {name: stack.enter_context((out / name).open("wb")) for name in PAIR_TABLES}
        for name, file in files.items():
            file.writelines(_header(study, name))
        for pairs in rows.batches(range(study.trees.count)):
            for name, file in files.items():
                file.writelines(map(text_of, rows.lines(name, pairs)))


def _write_tree_files(study: Study, folder: Path) -> None:
    folder.mkdir()
    lines = (line for text in newick.gene_trees(study) for line in text.splitlines(keepends=True))
    for number, line in enumerate(lines):
        (folder / f"{study.family_name(number)}.nwk").write_bytes(line)


def _write_fasta(study: Study, folder: Path) -> None:
    """Write each orthogroup's proteins under their leaf names, in the order of genes.tsv."""
    folder.mkdir()
    sequences, leaves = Sequences(study.evidence), study.leaves.to_pylist()
    for orthogroup, own in members(study.placement.orthogroup):
        records = (b">%s\n%s\n" % (leaves[gene].encode(), sequences[gene]) for gene in own)
        (folder / f"{study.orthogroup_name(orthogroup)}.faa").write_bytes(b"".join(records))
