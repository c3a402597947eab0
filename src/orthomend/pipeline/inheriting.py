"""The settings that a grown study takes over from the one that is added to."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from orthomend.base.errors import InputError
from orthomend.store.layout import read_run

# The stored scores and calls hold only for these.
_FIXED = """estimator best_hit_fraction max_evalue min_identity min_coverage gene_order method
    effort samples""".split()
_UNLESS_GIVEN = """max_group_size replicates seed find_polyploids longest_isoform search pair_tables
    tree_files orthogroup_fasta""".split()
_AFRESH = "Use `orthomend run` on all proteomes, with --ids-from to keep the ids."


def with_earlier_settings(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the config keys with those of ``add_to`` filled in, if genomes can be added to it."""
    folder = Path(os.path.expanduser(values["add_to"]))
    run = read_run(folder)
    old = run["settings"]
    if old["graph"]:
        cause = "these results are another tool's calls, to which no genome can be added"
        raise InputError(cause, "Run that tool on all genomes, and then give --ids-from.", folder)
    residues = folder / "evidence" / "residues.bin"
    if not (residues.is_file() and residues.stat().st_size):
        why = "evidence/residues.bin is missing"
        if run["format_version"] == 1:
            why = "format 1 kept none"
        elif not old["proteomes"]:
            why = "the run was given no proteomes"
        cause = f"these results hold no proteins to compare new genomes with: {why}"
        raise InputError(cause, _AFRESH, folder)
    for key in _FIXED:
        if key in old and values.get(key, old[key]) != old[key]:
            cause = f"these results were made with {key} {old[key]}, not {values[key]}"
            raise InputError(cause, f"Leave the setting out. Or else: {_AFRESH}", folder)
    named = values.get("polyploid") or []
    named = [named] if isinstance(named, str) else named
    polyploids = list(dict.fromkeys([*old.get("polyploid", []), *named]))
    taken = {key: old[key] for key in (*_FIXED, *_UNLESS_GIVEN) if key in old}
    return taken | dict(values) | {"polyploid": polyploids}
