"""Finding the input files. Workflow parsing calls this, so it imports nothing heavy."""

import json
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.formats.unpacking import COMPRESSION_ENDINGS

# A folder with this file holds a run of ours, and is never input.
RUN_MARK = Path("work", "orthomend.lock")
HIDDEN = "it is hidden"
FASTA_ENDINGS = tuple(".faa .fa .fasta .fas .fsa .pep .aa .prot .fna .ffn .cds .codingseq".split())
GFF_ENDINGS = (".gff", ".gff3", ".gtf")
FLAT_FILE_ENDINGS = (".gb", ".gbk", ".gbff", ".gbf", ".genbank", ".embl", ".emb")
GENOME_ENDINGS = (*FASTA_ENDINGS, *GFF_ENDINGS, *FLAT_FILE_ENDINGS, ".dat")
_NO_TABLE_ENDINGS = (
    *FASTA_ENDINGS,
    *".dmnd .pdb .phr .pin .pjs .pog .pos .pot .psq .ptf .pto".split(),
    *".err .json .log .md .md5 .nwk .pdf .py .sh .yaml".split(),
)


@dataclass(frozen=True)
class Found:
    """The files to read, and a warning if others lie beside them."""

    files: list[Path]
    warnings: list[str]


def _plain_name(name: str) -> Path:
    path = Path(name)
    return Path(path.stem) if path.suffix.lower() in COMPRESSION_ENDINGS else path


def ending_of(file_name: str) -> str:
    """Return the ending that tells a file's format, in lower case."""
    return _plain_name(file_name).suffix.lower()


def species_of(file_name: str) -> str:
    """Return a file name without the endings of its format and compression."""
    name = _plain_name(file_name)
    return name.stem if name.suffix.lower() in GENOME_ENDINGS else name.name


def existing(name: str, option: str) -> Path:
    path = Path(name)
    if not path.exists():
        raise InputError("no such file or folder", f"Check the path given for {option}.", path)
    if not (path.is_file() or path.is_dir()):
        raise InputError("this is a pipe or a device", "Save its content to a file.", path)
    return path


def _fail(error: OSError) -> None:
    raise InputError(f"cannot be read: {error.strerror}", "Check its permissions.", error.filename)


def is_hidden(name: str) -> bool:
    return name[0] == "." or name == "__MACOSX"


def walk(folder: Path, passed_over: dict[Path, str] | None = None) -> list[Path]:
    """Return the files below a folder. Note why any other file or folder was ``passed_over``."""
    passed_over = {} if passed_over is None else passed_over
    files = []
    seen: dict[str, str] = {}
    for root, folders, names in os.walk(folder, onerror=_fail, followlinks=True):
        if (first := seen.setdefault(os.path.realpath(root), root)) != root:
            passed_over[Path(root)] = f"it is the same folder as {first}"
        elif Path(root, RUN_MARK).exists():
            passed_over[Path(root)] = "it holds a run of orthomend"
        else:
            passed_over |= {Path(root, n): HIDDEN for n in (*folders, *names) if is_hidden(n)}
            folders[:] = sorted(name for name in folders if not is_hidden(name))
            files += [Path(root, name) for name in sorted(names) if not is_hidden(name)]
            continue
        folders.clear()
    return files


def _skipped(folder: Path, files: list[Path], what: str) -> list[str]:
    names = ", ".join(file.name for file in files[:3]) + (", ..." if len(files) > 3 else "")
    return [f"{folder}: skipped {len(files)} files not named like {what}: {names}"] if files else []


def is_orthofinder(path: Path) -> bool:
    return (path / "SpeciesIDs.txt").is_file() and (path / "SequenceIDs.txt").is_file()


def orthofinder_folders(names: list[str]) -> list[Path]:
    """Return the working directories among these paths, or directly within them."""
    folders = (path for name in names for path in (Path(name), Path(name, "WorkingDirectory")))
    return list(filter(is_orthofinder, folders))


def orthofinder_chain(folder: Path) -> list[Path]:
    """Return a working directory, and those of the runs that it extends."""
    chain = {os.path.realpath(folder): folder}
    waiting = [folder]
    while waiting:
        own = waiting.pop()
        note, names = _extended_by(own)
        for name in names:
            # If the results were moved together, the earlier ones still lie beside the later.
            moved = own.absolute().parent.parent / Path(name).parent.name / "WorkingDirectory"
            places = [own / name, *([moved] if Path(name).name == moved.name else [])]
            places = [p for p in places if p.is_dir() and not p.samefile(own)]
            if not places:
                cause = f"this run extends the one in {name}, which is gone, and has its tables"
                raise InputError(cause, "Restore that folder, or write its new path here.", note)
            if (real := os.path.realpath(places[0])) not in chain:
                chain[real] = Path(real)
                waiting.append(Path(real))
    return list(chain.values())


def _extended_by(folder: Path) -> tuple[Path, list[str]]:
    """Return the file that names a run's earlier working directories, and those."""
    if (note := folder / "previous_wd.txt").is_file():
        return note, [os.fsdecode(line.strip()) for line in note.read_bytes().splitlines() if line]
    with suppress(OSError, ValueError, LookupError, TypeError):  # Later versions write these.
        note = folder / "run_state.json"
        return note, [
            str(folder.parent / n) for n in json.loads(note.read_bytes())["dirs"]["base"][1:]
        ]
    with suppress(OSError):
        log = os.fsdecode((note := folder.absolute().parent / "Log.txt").read_bytes())
        return note, re.findall(r"^WorkingDirectory_(?:Previous|Core): (.*\S)", log, re.MULTILINE)
    return note, []


def graph_files(name: str) -> Found:
    """List the files of calls. Of another tool's whole results, only its pairs are read."""
    path = existing(name, "--graph")
    for inner in ("Orthologues", "PairwiseOrthologs", "Output/PairwiseOrthologs"):
        if (path / inner).is_dir():
            return table_files([str(path / inner)], "--graph")
    for ending in (".proteinortho-graph", ".poff-graph") if path.is_dir() else ():
        graphs = [file for file in sorted(path.iterdir()) if ending_of(file.name) == ending]
        if len(graphs) > 1:
            cause = f"{graphs[0].name} and {graphs[1].name} are two runs of Proteinortho"
            raise InputError(cause, "Give --graph one of these files.", path)
        if graphs:
            return Found(graphs, [f"{path}: of Proteinortho's files, {graphs[0].name} was read."])
    return table_files([name], "--graph")


def all_graph_files(names: list[str]) -> list[Path]:
    """List the files of calls of every tool."""
    return [file for name in names for file in graph_files(name).files]


def table_files(names: list[str], option: str) -> Found:
    """List each table once, also those in subfolders."""
    tables: dict[str, Path] = {}
    warnings = []
    for path in (existing(name, option) for name in names):
        if path.is_file():
            found = [path]
        elif working := orthofinder_folders([str(path)]):
            chain = orthofinder_chain(working[0])
            found = [file for own in chain for file in sorted(own.glob("Blast[0-9]*_[0-9]*.txt*"))]
        else:
            files = walk(path)
            found = [file for file in files if _may_be_table(file)]
            warnings += _skipped(path, sorted(set(files) - set(found)), "tables")
        if not found:
            raise InputError("no table is here", f"Check the path given for {option}.", path)
        for file in found:
            tables.setdefault(os.path.realpath(file), existing(str(file), option))
    return Found(list(tables.values()), warnings)


def _may_be_table(file: Path) -> bool:
    name = _plain_name(file.name.lower())
    if name.stem in ("readme", "thumbs", "desktop"):
        return False
    # A search is often named after its proteomes: A.faa_vs_B.faa.
    return name.suffix not in _NO_TABLE_ENDINGS or (
        name.suffix in FASTA_ENDINGS and name.name.count(name.suffix) > 1
    )
