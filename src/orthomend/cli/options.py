"""The options of ``run`` and ``check``: one for each config key, made from the schema."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from orthomend.base.settings import Settings
from orthomend.ingest.sources import source_fault
from orthomend.pipeline.config import config_keys, make_settings, read_config

_PATHS = """out hits proteomes annotations positions graph species_map species_names species_tree
    isoform_map ids_from add_to""".split()
_Command = Callable[..., Any]


def config_options(keys: Iterable[str]) -> Callable[[_Command], _Command]:
    def decorate(function: _Command) -> _Command:
        for key in reversed(list(keys)):
            function = _option(key, config_keys()[key])(function)
        return function

    return decorate


config_file = click.option(
    "--config", type=Path, metavar="FILE", help="A YAML file of config keys. Options overrule it."
)


def _option(key: str, schema: dict[str, Any]) -> Callable[[_Command], _Command]:
    flag = key.replace("_", "-")
    details: dict[str, Any] = {"help": schema["description"], "default": schema["default"]}
    limits = schema.get("minimum"), schema.get("maximum")
    if schema.get("type") == "boolean":
        return click.option(f"--{flag}/--no-{flag}", **details)
    if "enum" in schema:
        details["type"] = click.Choice(schema["enum"])
    elif schema["type"] == "integer":
        details |= {"type": click.IntRange(*limits), "metavar": "N"}
    elif schema["type"] == "number":
        details |= {"type": click.FloatRange(*limits), "metavar": "X"}
    elif key in _PATHS:
        details["metavar"] = "PATH"
    elif key in ("exclude", "outgroup", "polyploid"):
        details["metavar"] = "SPECIES"
    elif key == "genetic_code_of":
        details["metavar"] = "SPECIES=N"
    details["multiple"] = "array" in schema.get("type", ())
    return click.option(f"--{flag}", show_default=bool(schema["default"]), **details)


def settings_from(
    config: Path | None, options: dict[str, Any], fixed: dict[str, Any] | None = None
) -> Settings:
    """Lay the options that were typed over the config file, and make the paths absolute."""
    source = click.get_current_context().get_parameter_source
    values = read_config(config) if config else {}
    for key, value in options.items():
        if source(key) is ParameterSource.COMMANDLINE:
            values[key] = list(value) if isinstance(value, tuple) else value
    settings = make_settings(values | (fixed or {}))
    if fault := source_fault(settings):
        raise click.UsageError(f"{fault}.")
    if "out" in options and "out" not in values:
        raise click.UsageError("Missing option '--out'.")
    given: dict[str, Any] = {
        key: _absolute(value) if isinstance(value, str) else list(map(_absolute, value))
        for key in _PATHS
        if (value := getattr(settings, key))
    }
    return replace(settings, **given)


def _absolute(name: str) -> str:
    path = Path(os.path.expanduser(name)).absolute()
    return str(path.resolve() if ".." in path.parts else path)
