"""Orthologs and event-labelled gene trees from proteomes or hits, by cograph editing.

The names in ``__all__`` are the public interface. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from orthomend.base.errors import InputError
    from orthomend.cograph.api import edit, is_cograph, modular_decomposition
    from orthomend.views.reader import read_results

__version__ = "0.2.0"
__all__ = [
    "InputError",
    "edit",
    "is_cograph",
    "modular_decomposition",
    "read_results",
]

# Imported on first use: each workflow job starts a new interpreter and needs few of them.
_HOMES = {
    "InputError": "orthomend.base.errors",
    "edit": "orthomend.cograph.api",
    "is_cograph": "orthomend.cograph.api",
    "modular_decomposition": "orthomend.cograph.api",
    "read_results": "orthomend.views.reader",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'orthomend' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
