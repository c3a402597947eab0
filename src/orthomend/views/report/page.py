"""report.html: one file, with its style, script and data inside."""

import json
from collections.abc import Iterator
from pathlib import Path

import jinja2
import numpy as np

from orthomend.store.study import Study
from orthomend.views.methods_text import methods
from orthomend.views.report.families import family_records
from orthomend.views.report.overview import overview
from orthomend.views.report.room import fitting
from orthomend.views.report.tracks import tracks
from orthomend.views.summary import input_summary

BUDGET = 18_000_000  # bytes of data, which keeps the file under 20 MB
_MOST_WARNINGS = 100
_SCRIPTS = "drawing overview sharing family history branches neighbours dotplot search".split()
_ASSETS = Path(__file__).with_name("assets")
_SLOT = "\0"  # where the families go; no input may hold a NUL


def page(study: Study) -> Iterator[bytes]:
    run, data = study.run, overview(study, BUDGET) | {"tracks": tracks(study, BUDGET // 5)}
    whole = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    records = list(family_records(study))
    kept = fitting(np.array(list(map(len, records)), np.int64), BUDGET - len(whole))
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
            overview=whole,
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
