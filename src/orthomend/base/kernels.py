"""The ``@kernel`` decorator: numba, cached, without the GIL.

A kernel may call any kernel that its module may import. Imports between subpackages make no
circle, so their locks are always taken in one order.
"""

import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache, NullCache
from numba.core.compiler_lock import global_compiler_lock

from orthomend.base.kernel_cache import cache_folder, locked
from orthomend.base.kernel_digest import kernel_digest

# Kernels pass each other np.int64(3) for 3, since numba would compile again for each literal. So
# their arguments are left to numba's type checks.
_Result = TypeVar("_Result")
# A crash may leave a file empty, and an entry may name a class that has since moved.
_DAMAGE = (OSError, EOFError, pickle.UnpicklingError, ImportError, AttributeError)


class _SharedCache(FunctionCache):
    """Numba's cache in our folder. One that is full or damaged costs time, and nothing else."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        settings: Any = numba.config
        before = settings.CACHE_DIR
        settings.CACHE_DIR = str(folder)
        try:
            super().__init__(function)
        finally:
            settings.CACHE_DIR = before

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        """Numba would take a NamedTuple whose fields have changed places for the same type."""
        return *super()._index_key(sig, codegen), _fields(getattr(sig, "args", sig))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except _DAMAGE:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def _fields(types: Any) -> tuple[Any, ...]:
    """Return the field names of the NamedTuples among some numba types, however deep they lie."""
    tuples = (each for each in types if isinstance(each, numba.types.BaseTuple))
    return tuple((getattr(each, "fields", ()), _fields(each)) for each in tuples)


def kernel(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """Compile a function on its first call, or load it from the cache."""
    return _compiled(function)


def kernel_in_place(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """The same for one that makes no array, so that its calls need no reference counts."""
    return _compiled(function, _nrt=False)


def kernel_inlined(function: Callable[..., _Result]) -> Callable[..., _Result]:
    """The same for one in a hot loop, where passing the bundles would be much of the work."""
    return _compiled(function, _nrt=False, forceinline=True)


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled: Any = numba.njit(**options)(function)
    if compiled is function:  # as with NUMBA_DISABLE_JIT=1
        return compiled
    load_or_compile = compiled.compile

    def in_turn(signature: Any) -> Any:
        folder = cache_folder() / function.__module__.split(".")[1]
        with global_compiler_lock, locked(folder):
            # Only now are all the globals defined that the kernel names.
            if isinstance(compiled._cache, NullCache):
                compiled._cache = _SharedCache(function, folder / kernel_digest(compiled))
            return load_or_compile(signature)

    compiled.compile = in_turn
    return compiled
