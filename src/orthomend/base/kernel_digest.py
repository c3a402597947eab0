"""A digest of all that numba compiles into a kernel.

That is its own code, the code of the kernels that it calls, and the value of every global that one
of them names, from whichever module it came. Nothing else counts, so a change elsewhere compiles
nothing again.
"""

import hashlib
import inspect
from collections.abc import Iterator
from enum import EnumType
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np


def kernel_digest(kernel: Any) -> str:
    words = _Describer(kernel.__module__.partition(".")[0]).value(kernel, ())
    return hashlib.sha256("\n".join(words).encode()).hexdigest()[:16]


class _Describer:
    """Puts values into words that are the same in every process. Other packages are only named."""

    def __init__(self, package: str) -> None:
        self._package = package
        self._seen: set[Any] = set()

    def _is_ours(self, module: str | None) -> bool:
        return (module or "").partition(".")[0] == self._package

    def value(self, value: Any, names: tuple[str, ...]) -> Iterator[str]:
        """``names`` are those that the code at hand uses, and so may look up in a module."""
        yield type(value).__name__
        if isinstance(value, ModuleType):
            yield value.__name__
            if self._is_ours(value.__name__):
                yield from self._looked_up(vars(value), names)
        elif isinstance(value, np.ndarray):
            yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
        elif isinstance(value, tuple):
            yield f"{len(value)} {getattr(value, '_fields', '')}"
            for item in value:
                yield from self.value(item, names)
        elif isinstance(value, frozenset):
            yield from sorted(map(repr, value))
        elif isinstance(value, CodeType):
            yield f"{value.co_code.hex()} {value.co_names} {value.co_varnames}"
            yield from self.value(value.co_consts, names)
        elif isinstance(value, EnumType):
            yield repr(value.__members__)
        elif hasattr(value, "_field_defaults"):  # the class of a NamedTuple
            yield f"{value.__module__}.{value.__name__} {value._fields} {value._field_defaults}"
        elif callable(value) and hasattr(value, "__name__"):
            yield value.__name__
            function = inspect.unwrap(value)
            if isinstance(function, FunctionType) and self._is_ours(function.__module__):
                yield repr(getattr(value, "targetoptions", None))
                yield from self._function(function)
        else:
            yield repr(value)

    def _function(self, function: FunctionType) -> Iterator[str]:
        yield function.__module__
        if function not in self._seen:
            self._seen.add(function)
            names = tuple(dict.fromkeys(_names_in(function.__code__)))
            enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
            yield from self.value((function.__code__, function.__defaults__, enclosed), names)
            yield from self._looked_up(function.__globals__, names)

    def _looked_up(self, space: dict[str, Any], names: tuple[str, ...]) -> Iterator[str]:
        for name in names:
            if name in space:
                yield name
                yield from self.value(space[name], names)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
