"""Keeping text as text in a spreadsheet, and in a reader that takes quotes for quoting."""

import pyarrow as pa
import pyarrow.compute as pc

from orthomend.base.plurals import some

_FORMULA = r"^[=+\-@]"
_MONTHS = "jan|feb|mar|march|apr|april|may|jun|june|jul|july|aug|sep|sept|oct|nov|dec"
# Beside formulas and quotes: numbers that would be rewritten, and what looks like a date.
_ALTERED = (
    rf'(?i){_FORMULA}|"|^(?:0\d+|\d{{12,}}|\d+\.\d*0|[\d.]+e[+-]?\d+)$'
    rf"|^(?:(?:{_MONTHS})-?\d\d?|\d\d?-(?:{_MONTHS}))$"
)


def inert(texts: pa.Array) -> pa.Array:
    """Put an apostrophe before what would start a formula, and write two for a double quote."""
    if not pc.any(pc.match_substring_regex(texts, f'{_FORMULA}|"')).as_py():
        return texts
    return pc.replace_substring_regex(pc.replace_substring(texts, '"', "''"), _FORMULA, r"'\0")


def inert_list(texts: list[str]) -> list[str]:
    return inert(pa.array(texts, pa.string())).to_pylist()


def spreadsheet_warnings(ids: pa.Array, species: list[str]) -> list[str]:
    """Ids and species' names are never changed, so name those that another program would change."""
    warnings = []
    for kind, names in (("gene ids", ids), ("species names", pa.array(species, pa.string()))):
        if altered := names.filter(pc.match_substring_regex(names, _ALTERED)).to_pylist():
            warnings.append(
                f"A spreadsheet or a reader with default quoting would take some {kind} for "
                f"formulas, quoted text, numbers or dates: {some(altered, 3)}. The tables hold "
                "them exactly as written, so import those columns as text, with quoting off."
            )
    return warnings
