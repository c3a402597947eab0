"""What became of the ids of the study that this one goes on from."""

from collections.abc import Iterator

import numpy as np

from orthomend.model.ids import CHANGES, KINDS, ORTHOGROUP
from orthomend.store.layout import family_name, homolog_group_name, orthogroup_name
from orthomend.store.study import Study


def orthogroup_changes(study: Study) -> Iterator[str]:
    rows = study.changes[study.changes["kind"] == ORTHOGROUP]
    return (f"{cells}\n" for _, cells in _cells(study, rows))


def other_changes(study: Study) -> Iterator[str]:
    rows = study.changes[study.changes["kind"] != ORTHOGROUP]
    return (f"{cells}\t{kind}\n" for kind, cells in _cells(study, rows))


def change_counts(study: Study) -> dict[str, int]:
    """Count the old orthogroups that met each fate, and the new ones that have no forerunner."""
    rows = study.changes[study.changes["kind"] == ORTHOGROUP]
    rows = rows[np.lexsort((-rows["shared"], rows["old"]))]
    rows = rows[(rows["old"] < 0) | (np.diff(rows["old"], prepend=-1) != 0)]
    counts = np.bincount(rows["change"], minlength=len(CHANGES)).tolist()
    return {f"orthogroups_{change}": count for change, count in zip(CHANGES, counts, strict=True)}


def _cells(study: Study, rows: np.ndarray) -> Iterator[tuple[str, str]]:
    prefix = study.branch_names[-1].rstrip("0123456789")
    names = (
        family_name,
        orthogroup_name,
        homolog_group_name,
        f"{prefix}{{}}".format,
        orthogroup_name,
    )
    for kind, old, new, change, *sizes in rows.tolist():
        ids = (names[kind](number) if number >= 0 else "" for number in (old, new))
        yield KINDS[kind], "\t".join([*ids, CHANGES[change], *map(str, sizes)])
