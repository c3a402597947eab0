"""The ``orthomend`` command: finds the subcommand and turns failures into exit codes."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from orthomend import __version__
from orthomend.base.errors import InputError, describe

_COMMANDS = (
    "run",
    "add",
    "check",
    "explain",
    "tree",
    "family",
    "annotate",
    "branch",
    "export",
    "edit",
    "step",
    "align",
)


class _LazyGroup(click.Group):
    """Imports only the subcommand that is called: ``command`` in the module of that name."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"orthomend.cli.{cmd_name}").command if cmd_name in _COMMANDS else None


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="orthomend")
def _group() -> None:
    """Orthologs and event-labelled gene trees from proteomes or hits, by cograph editing."""


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Exit with 0 when done, 1 on bad input or a failed job, 2 on bad usage, 130 on Ctrl-C."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # Like the files, whatever the locale.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        code = _group.main(arguments, prog_name="orthomend", standalone_mode=False)
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        code = error.exit_code
    except (click.Abort, KeyboardInterrupt):
        click.echo("Interrupted.", err=True)
        code = 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = 1
    except (InputError, OSError) as error:
        click.echo(f"Error: {describe(error)}", err=True)
        code = 1
    sys.exit(code or 0)
