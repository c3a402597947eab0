"""Reading a config and checking it against the schema."""

import difflib
import math
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from orthomend.base.errors import InputError
from orthomend.base.settings import Settings
from orthomend.pipeline.inheriting import with_earlier_settings

_PACKAGE = Path(__file__).parents[1]
# A wheel carries workflow/, config/ and envs/ in _bundle; a checkout has them at its root.
BUNDLE = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parents[1]


@cache
def config_keys() -> dict[str, dict[str, Any]]:
    """Return the schema of each config key."""
    text = (BUNDLE / "workflow" / "schemas" / "config.schema.yaml").read_text(encoding="utf-8")
    return yaml.safe_load(text)["properties"]


def read_config(path: Path) -> dict[str, Any]:
    """Return the checked keys of a YAML or JSON file."""
    try:
        data = path.read_bytes()
        values = yaml.safe_load(data)
    except OSError as error:
        raise InputError(f"{error.strerror}", "Give --config a YAML file.", path) from None
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        cause = f"this is not YAML ({getattr(error, 'problem', None) or error})"
        remedy = "Write one `key: value` a line, in UTF-8."
        raise InputError(cause, remedy, path, mark and mark.line + 1) from None
    if values is None:
        return {}
    if not isinstance(values, dict):
        raise InputError("this config holds no keys", "Write one `key: value` a line.", path, 1)
    lines: dict[str, int] = {}
    document: Any = yaml.compose(data)
    for key, _ in document.value:
        if key.value in lines:
            cause = f"the key {key.value!r} is already on line {lines[key.value]}"
            raise InputError(cause, "Keep one of the two.", path, key.start_mark.line + 1)
        lines[key.value] = key.start_mark.line + 1
    return {key: _checked(key, value, path, lines.get(key)) for key, value in values.items()}


def make_settings(values: Mapping[str, Any]) -> Settings:
    """Check config keys and fill in the defaults."""
    if isinstance(values.get("add_to"), str) and values["add_to"]:
        values = with_earlier_settings(values)
    defaults = {key: schema["default"] for key, schema in config_keys().items()}
    settings = Settings(**{k: _checked(k, value) for k, value in {**defaults, **values}.items()})
    if settings.polyploid and (settings.graph or settings.estimator == "best-hit"):
        cause = "--polyploid works neither with --graph nor with --estimator best-hit"
        raise InputError(cause, "Leave one out, or give each subgenome as a species of its own.")
    return settings


def _checked(key: Any, value: Any, path: Path | None = None, line: int | None = None) -> Any:
    import jsonschema

    if key not in config_keys():
        near = difflib.get_close_matches(str(key), config_keys(), n=1, cutoff=0.5)
        remedy = f"Did you mean {near[0]!r}?" if near else f"Keys: {', '.join(config_keys())}."
        raise InputError(f"{key!r} is not a config key", remedy, path, line)
    schema = config_keys()[key]
    # YAML 1.1 takes 1e-5, with no point, for text.
    if schema.get("type") == "number" and re.fullmatch(r"[\d.]+[eE][-+]?\d+", str(value)):
        value = float(value) if str(value).count(".") < 2 else value
    faults = [error.message for error in jsonschema.Draft202012Validator(schema).iter_errors(value)]
    if isinstance(value, float) and math.isnan(value):
        faults.append("nan is not a number")
    if faults:
        remedy = f"Correct it. {schema['description']}"
        raise InputError(f"bad value for {key}: {faults[0]}", remedy, path, line)
    if key in (
        "proteomes",
        "graph",
    ):  # One path stays a string, which is what readers of run.json expect.
        return (value[0] if isinstance(value, list) and len(value) == 1 else value) or None
    if "array" in schema.get("type", ()):
        return [value] if isinstance(value, str) else list(value)
    return {"number": float, "integer": int}.get(str(schema.get("type")), lambda x: x)(value)
