"""An export's folder, and which files an export may replace."""

import json
import os
import re
import shutil
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from orthomend.base.errors import InputError, named
from orthomend.base.files import link_or_copy
from orthomend.store.layout import CHANGE_TABLES, FILES, FOLDERS, PAIR_TABLES, XENOLOGS, read_run

_MARK = ".orthomend-export"  # lists the files of the last export to its folder
_HELD = 64_000_000  # characters
# How each one-file export begins. A list for Quest for Orthologs has no header to tell it by.
_BEGINNINGS = (
    r"gene_a\tgene_b\tspecies_a\tspecies_b\tfamily\tsupport\b",
    r'<\?xml [^>]*>\n<graphml [^>]*>(\s*<key [^>]*>)*\s*<key [^>]*attr.name="orthogroup"',
    r"<\?xml [^>]*>\n<recPhylo>\n<spTree>\n",
    r"orthogroup\tdescription\tbefore\tafter\tchange\t|change\tterm\tdescription\tchanged_with",
    r'<svg [^>]*font-family="sans-serif" font-size="12">\n<rect width="100%" height="100%"',
)


def require_replaceable(paths: list[Path], results: Path, listed: set[Path] | None = None) -> None:
    """Refuse to export ``results`` to these paths, unless each is free or holds an earlier export.

    An export's folder has ``listed`` the files that it made. A lone file is known by how it begins,
    so that nothing has to be kept beside it.
    """
    remedy = "Write the export to another place."
    inputs = set(map(os.path.realpath, read_run(results)["inputs"]))
    settings_in = cache(_settings_in)
    for path in paths:
        target = os.path.realpath(path)
        for place in {Path(target), Path(os.path.realpath(path.parent), path.name)}:
            for folder in place.parents:
                settings = settings_in(folder)
                if settings is not None and _is_own(place.relative_to(folder), settings):
                    raise InputError(
                        "this is a run's own file, which no export may replace", remedy, path
                    )
        if target in inputs:
            raise InputError("this is the run's input, which no export may replace", remedy, path)
        if os.path.lexists(path) and not path.is_file():
            raise InputError("this is not a file that an export can replace", remedy, path)
        if path.exists() and not (_is_export(path, results) if listed is None else path in listed):
            cause = "this file would be overwritten, and no export has made it"
            raise InputError(cause, "Write the export to another place, or delete this file.", path)


def _settings_in(folder: Path) -> dict[str, Any] | None:
    """Return the settings of the run whose results folder this is, if it is one."""
    with suppress(InputError, OSError, LookupError):
        return read_run(folder)["settings"]
    return None


def _is_own(name: Path, settings: dict[str, Any]) -> bool:
    """Say whether a run writes a file of this name. If that is deleted, the run remakes it."""
    top, *below = name.parts
    if top in CHANGE_TABLES:
        return bool(settings.get("ids_from") or settings.get("add_to"))
    if top in FILES:
        return top not in (*PAIR_TABLES, XENOLOGS) or settings.get("pair_tables", True)
    if top in FOLDERS and settings.get(top, True):  # An optional one has its setting's name.
        return not below or bool(re.fullmatch(FOLDERS[top], "/".join(below)))
    return top in ("work", ".snakemake") or (top == "logs" and name.suffix == ".log")


def _is_export(path: Path, results: Path) -> bool:
    """An empty file counts, as mktemp or an export with no pairs leaves it."""
    with path.open("rb") as file:
        start = file.read(4096).decode(errors="replace")
    if not start or any(re.match(beginning, start) for beginning in _BEGINNINGS):
        return True
    ids = start.partition("\n")[0].split("\t")
    if len(ids) != 2:
        return False
    unknown = set(ids)
    with (results / "genes.tsv").open(encoding="utf-8", errors="replace") as genes:
        for line in genes:
            gene = line.partition("\t")[0]
            unknown -= {gene, *gene.split("|")[1:2]}  # as with --accessions
    return not unknown


class Output:
    """Appends text to any number of files, with one open at a time."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._size = folder, 0
        self._held: dict[str, list[str]] = defaultdict(list)
        self.notes: list[str] = []  # for the user

    def add(self, name: str, text: str) -> None:
        self._held[name].append(text)
        self._size += len(text) + 50
        if self._size > _HELD:
            self.flush()

    def link(self, name: str, source: Path) -> None:
        """Take in a file that is whole already."""
        link_or_copy(source, self._folder / name)

    def flush(self) -> None:
        for name, texts in self._held.items():
            (self._folder / name).parent.mkdir(parents=True, exist_ok=True)
            with (self._folder / name).open("a", encoding="utf-8", newline="") as file:
                file.writelines(texts)
        self._held.clear()
        self._size = 0

    def room(self) -> int:
        return shutil.disk_usage(self._folder).free


@contextmanager
def whole_folder(out: Path, results: Path) -> Iterator[Output]:
    """The files appear once all are written. They replace an earlier export, and nothing else."""
    require_free(out, [], results)
    scratch, is_new = out / f".{os.getpid()}.part", not out.exists()
    try:
        scratch.mkdir(parents=True)
        output = Output(scratch)
        yield output
        output.flush()
        _move(scratch, out, results)
    except OSError as error:
        raise named(error, out) from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if is_new:
            with suppress(OSError):  # It is empty only if the export failed.
                out.rmdir()


def require_free(out: Path, names: list[str], results: Path) -> set[str]:
    """Refuse a folder unless an export may write these files. Return an earlier export's files."""
    if out.exists() and not out.is_dir():
        raise InputError("this is a file, and the format is a folder", "Give --out a folder.", out)
    earlier: set[str] = set()
    with suppress(FileNotFoundError, ValueError, TypeError):
        earlier = set(json.loads((out / _MARK).read_bytes()))
    outdated = earlier.intersection(_files(out)) if earlier else set()
    require_replaceable(
        [out / name for name in sorted({*names, *outdated})],
        results,
        {out / name for name in earlier},
    )
    return outdated


def _move(scratch: Path, out: Path, results: Path) -> None:
    names = _files(scratch)
    outdated = require_free(out, names, results)
    for name in outdated:
        (out / name).unlink()
        with suppress(OSError):
            if (out / name).parent != out:
                (out / name).parent.rmdir()
    (out / _MARK).write_text(json.dumps(names))
    for name in names:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (scratch / name).rename(out / name)


def _files(folder: Path) -> list[str]:
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())
