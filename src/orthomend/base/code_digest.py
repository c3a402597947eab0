"""A digest of all of this package's code that a module can run.

The source is read and never imported, so this takes milliseconds and needs none of the libraries
that the module does. Only names within the package and bytes count, so a checkout and a wheel of
the same code agree.
"""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# At any indentation, so that an import within a function counts. Our imports are all absolute.
_IMPORT = re.compile(
    r"\n[ \t]*(?:from (orthomend[\w.]*) import (\([^)]*\)|.*)|import (orthomend[\w.]*))"
)


class Code:
    """The package in a folder. Each file is read once."""

    def __init__(self, package: Path = PACKAGE) -> None:
        self._package = package
        self._read: dict[str, tuple[bytes, set[str]]] = {}
        self._files: dict[str, Path | None] = {}

    def digest(self, module: str) -> str:
        digest = hashlib.sha256()
        for name in sorted(self.closure(module)):
            digest.update(name.encode() + self._summary(name)[0])
        return digest.hexdigest()[:16]

    def closure(self, module: str) -> set[str]:
        """Return a module and those of ours that it imports, directly or not."""
        found = {module}
        todo = [module]
        while todo:
            new = self._summary(todo.pop())[1] - found
            found |= new
            todo += new
        return found

    def _file(self, module: str) -> Path | None:
        if module not in self._files:
            stem = self._package.joinpath(*module.split(".")[1:])
            candidates = (stem / "__init__.py", stem.with_suffix(".py"))
            self._files[module] = next(filter(Path.is_file, candidates), None)
        return self._files[module]

    def _summary(self, module: str) -> tuple[bytes, set[str]]:
        """Return the digest of one module, with a subpackage's data, and what it imports."""
        if module not in self._read:
            path = self._file(module)
            if path is None:
                raise ModuleNotFoundError(f"No module named {module!r}", name=module)
            source = path.read_bytes()
            digest = hashlib.sha256(source)
            imported: set[str] = set()
            if module != "orthomend":  # The top holds the version, and imports nothing by itself.
                imported = {*self._imports(source.decode()), *_packages_above(module)}
                for file in _data_in(path.parent) if path.name == "__init__.py" else ():
                    digest.update(file.relative_to(path.parent).as_posix().encode())
                    digest.update(hashlib.sha256(file.read_bytes()).digest())
            self._read[module] = digest.digest(), imported
        return self._read[module]

    def _imports(self, source: str) -> Iterator[str]:
        for origin, names, whole in _IMPORT.findall("\n" + source):
            if whole:
                yield whole
            elif (path := self._file(origin)) and path.name != "__init__.py":
                yield origin
            elif path:  # What is taken from a package may be a module.
                yield origin
                inside = (f"{origin}.{name}" for name in re.findall(r"\w+", names))
                yield from filter(self._file, inside)


def _packages_above(module: str) -> list[str]:
    """Leave out the top, so that a new version number alone repeats no search."""
    parts = module.split(".")
    return [".".join(parts[:end]) for end in range(2, len(parts))]


def _data_in(folder: Path) -> Iterator[Path]:
    """Yield the files that are not Python, down to the next subpackages."""
    for path in sorted(folder.iterdir()):
        if path.name.startswith((".", "__pycache__")) or path.name.endswith((".py", "~")):
            continue
        if not path.is_dir():
            yield path
        elif not (path / "__init__.py").exists():
            yield from _data_in(path)
