"""report.html: one file, with its style, its scripts and the packed study inside."""

import json
from collections.abc import Iterator
from pathlib import Path

import jinja2

from orthomend.store.layout import REPORT_DATA
from orthomend.store.study import Study
from orthomend.views.methods_text import methods
from orthomend.views.report.families import family_tables
from orthomend.views.report.genes import Rows, gene_table, group_table, model_table, order_tables
from orthomend.views.report.histories import history_tables
from orthomend.views.report.overview import overview
from orthomend.views.report.packing import Table
from orthomend.views.summary import input_summary

ROOM = 50_000_000  # bytes of tables in the page itself; a browser reads all before it shows any
_MOST_WARNINGS = 100
_IN_PAGE = b'<script type="application/json" id="%s">%s</script>\n'
_IN_FILE = b"document.currentScript.block = %s;\n"  # Of a local file, a page may only run scripts.
_ASSETS = Path(__file__).with_name("assets")
# A script uses only those before it, except in functions that are called after start.js has run.
_SCRIPTS = {
    "base": "elements tables address saving lists terms",
    "study": "species genes models families histories order search",
    "figures": "figure trees gene_tree matrix history species_trees neighbours dot_plot charts",
    "pages": "parts overview gene groups history branches dot_plot search start",
}


def page(study: Study, out: Path | None = None) -> Iterator[bytes]:
    """Yield the page. If its folder is given, what exceeds ``ROOM`` goes into files beside it."""
    tables = _tables(study)
    yield _text(study, {name: table.shape() for name, table in tables.items()})
    size = 0
    for name, table in tables.items():
        for number, block in enumerate(table.blocks()):
            key = f"{name}.{number}"
            size += len(block)
            if out is None or size <= ROOM:
                yield _IN_PAGE % (key.encode(), block)
            else:
                (out / REPORT_DATA).mkdir(exist_ok=True)
                (out / REPORT_DATA / f"{key}.js").write_bytes(_IN_FILE % block)
    yield b"</body>\n</html>\n"


def _tables(study: Study) -> dict[str, Table]:
    """Return the tables, with those first that most views need."""
    rows = Rows(study)
    return {
        "groups": group_table(study),
        "speciesPairs": Table({"orthologs": study.totals.orthologs.ravel()}),
        "genes": gene_table(study, rows),
        "models": model_table(study, rows),
        **history_tables(study, rows),
        **family_tables(study, rows),
        **order_tables(study, rows),
    }


def _text(study: Study, shapes: dict[str, dict[str, int]]) -> bytes:
    """Return all of the page that comes before the tables."""
    run = study.run
    data = overview(study) | {"tables": shapes, "folder": REPORT_DATA}
    paragraph, references = methods(run)
    scripts = [f"{part}/{name}.js" for part, names in _SCRIPTS.items() for name in names.split()]
    template = jinja2.Environment(autoescape=True).from_string(_asset("report.html"))
    text = template.render(
        counts=run["counts"],
        version=run["versions"]["orthomend"],
        inputs=" ".join(input_summary(run["counts"])),
        warnings=run["warnings"][:_MOST_WARNINGS],
        more_warnings=len(run["warnings"]) - _MOST_WARNINGS,
        has_order=bool(data["byContiguity"]),
        methods=paragraph,
        references=references,
        style=_asset("report.css"),
        script="\n".join(map(_asset, scripts)),
        overview=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )
    return text.encode(errors="replace")


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")
