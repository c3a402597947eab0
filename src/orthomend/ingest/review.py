"""Warnings about the hit tables, from what was noted as they passed."""

from collections import Counter, defaultdict

import numpy as np

from orthomend.base.arrays import distinct
from orthomend.base.errors import InputError
from orthomend.base.job import Notes
from orthomend.base.plurals import counted, some
from orthomend.model.genes import Genes
from orthomend.model.survey import ALIGNERS, FILTERS, Survey

_CAPS = {25: "DIAMOND's -k", 300: "MMseqs2's --max-seqs", 500: "BLAST's -max_target_seqs"}


def review(
    survey: Survey, catalogue: Genes, source: str | None, notes: Notes, has_core: bool = False
) -> None:
    """Add the warnings about the hits as a whole. With a core, most species are not compared."""
    names, apart = catalogue.species_names, ~np.eye(len(survey.searched), dtype=np.bool_)
    if not (survey.searched & apart).any():
        remedy = "Search every proteome against every other, and give all the tables."
        raise InputError("there is no usable hit: none joins two species", remedy, source)

    def warn(pairs: np.ndarray, message: str) -> None:
        if found := [f"{names[a]} and {names[b]}" for a, b in np.argwhere(pairs).tolist()]:
            notes.warnings.append(f"{message}: {some(found)}.")

    if not has_core:
        warn(np.triu(~survey.searched & ~survey.searched.T, 1), "Species pairs with no hits")
    warn(survey.searched & ~survey.searched.T, "Hits run in one direction only, and were mirrored")
    used = catalogue.isoform_of < 0
    lonely = np.bincount(catalogue.species, used & (survey.foreign_bits == 0))
    if mostly := np.flatnonzero(2 * lonely > np.bincount(catalogue.species, used)).tolist():
        listed = some([names[i] for i in mostly])
        notes.warnings.append(f"Most genes have no hit in another species in: {listed}.")
    aligners = [name for name, seen in zip(ALIGNERS, survey.aligners, strict=True) if seen]
    if len(aligners) > 1:
        notes.warnings.append(
            f"The tables seem to come from different aligners ({', '.join(aligners)}), whose "
            "scores do not compare. Search everything with one."
        )
    for (column, name), lacking in zip(FILTERS.items(), survey.lacking, strict=True):
        if lacking:
            notes.warnings.append(f"The {name} filter is off for tables with no {column} column.")
    unknown = int((survey.has_hit & (survey.lengths == 0) & (catalogue.lengths == 0)).sum())
    if unknown and not survey.lacking[-1]:
        notes.warnings.append(
            f"The coverage filter is off for {unknown:,} genes of unknown length. It needs "
            "proteomes, self hits, or the columns qlen and slen."
        )
    notes.counts["ids_rewritten_by_aligner"] = int(survey.rewritten.sum())


class CapWatch:
    """Counts the subjects of each query in one table, to see whether an aligner cut them short."""

    def __init__(self) -> None:
        self._queries_with: Counter[int] = Counter()

    def note(self, query: np.ndarray, subject: np.ndarray) -> None:
        if max(self._queries_with, default=0) > max(_CAPS) or len(query) < min(_CAPS):
            return
        counts = np.bincount(query)
        if counts.max() >= min(_CAPS):  # Several HSPs of a pair count once.
            counts = np.bincount(distinct(query.astype(np.int64) << 32 | subject) >> 32)
            self._queries_with.update(counts.tolist())

    def fullest(self) -> list[tuple[int, int]]:
        """Return the two highest numbers of subjects, each with the queries that have as many."""
        return sorted(self._queries_with.items())[-2:]


def _capped(shards: list[Notes]) -> list[tuple[str, int, int]]:
    """Return each table whose queries pile up at a known cap, with the cap and their number."""
    tables: dict[str, Counter[int]] = defaultdict(Counter)
    for notes in shards:
        for path, fullest in notes.facts.get("fullest_queries", ()):
            tables[path].update(dict(fullest))
    return [
        (path, most, queries[most])
        for path, queries in sorted(tables.items())
        if (most := max(queries, default=0)) in _CAPS and queries[most] > queries[most - 1]
    ]


def table_warnings(shards: list[Notes]) -> list[str]:
    """Word what the ingest jobs noted about single tables, the same for any number of jobs."""
    empty = sorted(path for notes in shards for path in notes.facts.get("empty", ()))
    capped, warnings = _capped(shards), []
    if capped:
        path, cap, _ = capped[0]
        others = f" and {counted(len(capped) - 1, 'more table')}" if len(capped) > 1 else ""
        warnings.append(
            f"{path}{others}: {sum(count for *_, count in capped):,} queries have exactly {cap} "
            f"subjects, the default cap of {_CAPS[cap]}. Hits may be missing; lift the cap."
        )
    if empty:
        warnings.append(f"Tables with no rows, as a failed search leaves them: {some(empty)}.")
    return warnings
