"""report.html: one file, with its style, script and data inside."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from orthomend.views.methods_text import methods
from orthomend.views.report.room import fitting
from orthomend.views.summary import input_summary

BUDGET = 18_000_000  # bytes of data, which keeps the file under 20 MB
_MOST_WARNINGS = 100
_SCRIPTS = "drawing overview sharing family history branches neighbours dotplot search".split()
_ASSETS = Path(__file__).with_name("assets")
_SLOT = "\0"  # where the families go; no input may hold a NUL


def page(
    run: dict[str, Any], data: dict[str, Any], sizes: np.ndarray, records: Iterable[bytes]
) -> Iterator[bytes]:
    """``data`` is the overview, ``records`` each family's JSON, and ``sizes`` their lengths."""
    overview = json.dumps(data, separators=(",", ":"))
    overview = overview.replace("<", "\\u003c")
    kept = fitting(sizes, BUDGET - len(overview))
    paragraph, references = methods(run)
    text = (
        jinja2.Environment(autoescape=True)
        .from_string(_asset("report.html"))
        .render(
            counts=run["counts"],
            version=run["versions"]["orthomend"],
            inputs=" ".join(input_summary(run["counts"])),
            warnings=run["warnings"][:_MOST_WARNINGS],
            more_warnings=len(run["warnings"]) - _MOST_WARNINGS,
            held=int(kept.sum()),
            methods=paragraph,
            references=references,
            style=_asset("report.css"),
            script="".join(_asset(f"{name}.js") for name in _SCRIPTS),
            overview=overview,
            families=_SLOT,
        )
    )
    head, tail = text.split(_SLOT)
    yield head.encode(errors="replace")
    chosen = (record for record, keep in zip(records, kept.tolist(), strict=True) if keep)
    yield b",\n".join(chosen)
    yield tail.encode()


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")
