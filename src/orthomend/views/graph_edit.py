"""The files of ``orthomend edit``."""

import json
from collections.abc import Hashable, Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from orthomend import __version__
from orthomend.base.errors import InputError
from orthomend.base.files import whole_file
from orthomend.base.trees import escape
from orthomend.cograph.result import EditResult

_FORMAT_VERSION = 1
_SUMMARY = "edit.json"
_NAMES = ("cograph.tsv", "edits.tsv", "merges.tsv", "cotree.nwk", "frequencies.tsv", _SUMMARY)
_MARK = ".orthomend-edit"


def check_folder(out: Path, graph: Path) -> None:
    """Refuse to overwrite the input, or a file that an earlier ``edit`` has not written."""
    for path in (out / name for name in _NAMES):
        if path.exists() and (path.samefile(graph) or not (out / _MARK).exists()):
            raise InputError("this file would be overwritten", "Give --out another folder.", path)


def write_edit(
    result: EditResult, costs: Mapping[tuple[str, str], float], settings: dict[str, Any], out: Path
) -> None:
    graph, merges = result.cograph, result.merges
    merge_of = {pair: i for i, merge in enumerate(merges, 1) for pair in merge.edits}
    rank = {node: i for i, node in enumerate(graph)}

    def members(nodes: Iterable[Hashable]) -> str:
        return ",".join(escape(str(node)) for node in sorted(nodes, key=rank.__getitem__))

    edits = [
        (
            *pair,
            action,
            f"{costs.get((min(map(str, pair)), max(map(str, pair))), 1):.15g}",
            merge_of[pair],
        )
        for action, pairs in (("add", result.added), ("remove", result.removed))
        for pair in pairs
    ]
    alone = [(node, "") for node, degree in graph.degree if not degree]
    steps = [(i, members(m.left), members(m.right), len(m.edits)) for i, m in enumerate(merges, 1)]
    summary = {
        "format_version": _FORMAT_VERSION,
        "versions": {"orthomend": __version__},
        "settings": settings,
        "edits": len(edits),
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "optimal": result.optimal,
    }
    texts = {
        "cograph.tsv": _table("node_a node_b", [*graph.edges, *alone]),
        "edits.tsv": _table("node_a node_b action cost merge", edits),
        "merges.tsv": _table("merge left right edits", steps),
        "cotree.nwk": f"{result.cotree.to_newick()}\n" if len(graph) else "",
    }
    if settings["samples"]:
        shares = [(*pair, f"{share:.6g}") for pair, share in result.frequencies.items()]
        texts["frequencies.tsv"] = _table("node_a node_b frequency", shares)
    texts[_SUMMARY] = json.dumps(summary, indent=1) + "\n"
    out.mkdir(parents=True, exist_ok=True)
    (out / _MARK).touch()
    with ExitStack() as files:  # They take their names in reverse, so the summary comes last.
        for name, text in reversed(texts.items()):
            files.enter_context(whole_file(out / name)).write_text(text, encoding="utf-8")
        for name in reversed(_NAMES):
            (out / name).unlink(missing_ok=True)


def _table(header: str, rows: Iterable[Iterable[object]]) -> str:
    return "".join("\t".join(map(str, row)) + "\n" for row in (header.split(), *rows))
