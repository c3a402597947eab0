"""Files and folders that hold another program's results or scratch files, and so no proteome."""

import re
from collections.abc import Iterable
from pathlib import Path

_FOLDERS = re.compile(
    r"WorkingDirectory|Orthogroup_Sequences|Single_Copy_Orthologue_Sequences"  # OrthoFinder
    r"|MultipleSequenceAlignments|Orthologues(_\w+)?"
    r"|busco_downloads|busco_sequences|run_\w+_odb\d+|(prodigal|metaeuk|miniprot)_output"  # BUSCO
    r"|OrthologousGroupsFasta|HOGFasta|RootHOGsFasta|proteinortho_cache.*|orthogroup_fasta"
    r"|(predict|update|annotate)_misc|.*\.transdecoder_dir.*|.*_datastore|mpi_blastdb"
)
_MARKS = re.compile(
    r"SequenceIDs\.txt|run_\w+_odb\d+|gene_presence_absence\.(csv|Rtab)|lineage\.ms|regions\.js"
)
_FILES = re.compile(
    r"(N\d+\.)?H?OG_?\d{5,}|\d+at\d+$|.*\.(emapper\.|region\d{3}$)|pan_genome_reference$"
    r"|.*\.tmp\.\d+$|(\w+_)?hintsfile$"
)
# A folder that a later step of the same tool, beside it, has made obsolete.
_SUPERSEDED = {
    "predict_results": re.compile(r"(update|annotate)_results"),
    "update_results": re.compile(r"annotate_results"),
    "primary_transcripts": re.compile(r".*\.(fa|faa|fasta|pep)(\.gz)?"),
    "Augustus": re.compile(r"braker\..*"),
}
_SUPERSEDED |= {f"GeneMark-{mode}": _SUPERSEDED["Augustus"] for mode in ("ES", "ET", "EP", "ETP")}


def is_other_result(stem: str) -> bool:
    return _FILES.match(stem) is not None


def foreign_folders(root: Path, files: Iterable[Path]) -> dict[Path, Path]:
    """Map each such folder below ``root``, and each folder within it, to the topmost one."""
    entries: dict[Path, set[str]] = {root: set()}
    for path in files:
        while path != root:
            known = path.parent in entries
            entries.setdefault(path.parent, set()).add(path.name)
            path = root if known else path.parent
    topmost: dict[Path, Path] = {}
    for folder in sorted(entries.keys() - {root}):
        later = _SUPERSEDED.get(folder.name)
        if folder.parent in topmost:
            topmost[folder] = topmost[folder.parent]
        elif (
            _FOLDERS.fullmatch(folder.name)
            or any(map(_MARKS.fullmatch, entries[folder]))
            or (later and any(map(later.fullmatch, entries[folder.parent])))
            or re.fullmatch(r"OrthoFinder/Results_.*", f"{folder.parent.name}/{folder.name}")
        ):
            topmost[folder] = folder
    return topmost
