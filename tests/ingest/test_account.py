"""``check --verbose`` accounts for every file, archive member and coding feature."""

import re
import shutil
import tempfile
from collections import Counter
from pathlib import Path

from helpers import call, hit, write_rows
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from made_genomes import Laid, Made, coding, fasta, protein, write

FATES = ("sound", "sound", "pseudogene", "broken", "no contig", "old track", "same id")
CLUTTER = (
    *("notes.txt", ".hidden", ".git/config", "__MACOSX/._A.faa", "other.tar.gz", "empty.dat"),
    *("OG0000001.fa", "WorkingDirectory/Species0.fa", "A.hypotheticals.faa", "deep/er/x.tbl"),
)


def annotated(name, fates):
    """Return the files of a genome, and how many of its features give a protein."""
    laid = Laid()
    proteins = {}
    for number, fate in enumerate(["sound"] * (len(fates) + 1) + fates):
        own, residues = f"{name}{number}", protein(f"{name}{number}", 40)
        bases = coding(residues)
        parts = laid.gene(bases[:30] + "TAA" * 2 * (fate == "broken") + bases[30:], cuts=[50])
        if fate == "old track":
            laid.row("CDS", (13, 42, 1), f"ID={own}", source="history")
            continue
        laid.contig = "elsewhere" if fate == "no contig" else "c"
        own = f"{name}0" if fate == "same id" else own
        laid.span("pseudogene" if fate == "pseudogene" else "gene", parts, f"ID=g{own}")
        laid.cds(parts, f"ID={own};Parent=g{own}")
        laid.contig = "c"
        if fate in ("sound", "same id"):
            proteins[f"{name}{number}"] = residues
    return laid.files(name), proteins, 2 * len(fates) + 1


def entries(said):
    """Return, for each path, whether it was used and its features: found, used and left out."""
    found = {}
    for state, path, why, below in re.findall(
        r"^  (used|left out) +(.*?): (.*)\n((?: {12}.*\n)*)", said, re.M
    ):
        assert why and Path(path) not in found
        numbers = [int(number) for number in re.findall(r"(\d+) (?:coding|used|left)", below)]
        found[Path(path)] = state == "used", numbers
    return found


@settings(max_examples=30, suppress_health_check=list(HealthCheck))
@given(
    genomes=st.lists(
        st.tuples(st.lists(st.sampled_from(FATES), max_size=5), st.booleans()),
        min_size=1,
        max_size=3,
    ),
    clutter=st.sets(st.sampled_from(CLUTTER)),
    zipped=st.booleans(),
    exclude=st.booleans(),
)
def test_the_counts_add_up(tmp_path, capsys, genomes, clutter, zipped, exclude):
    files = {f"{name}.faa": Made(name).faa() for name in "AXY"}
    files["part.faa"] = fasta(dict(list(Made("A").proteins.items())[:1]))
    features = dict.fromkeys(("A.faa", "X.faa"), 4)
    genes = 8 if exclude else 12
    for name, (fates, has_proteins) in zip("BCD", genomes, strict=False):
        own, proteins, features[f"{name}.gff"] = annotated(name, fates)
        files |= own | ({f"{name}.faa": fasta(proteins)} if has_proteins else {})
        genes += len(proteins)
    files |= dict.fromkeys(clutter, ">z\nMKV\n") | (
        {"empty.dat": ""} if "empty.dat" in clutter else {}
    )
    root = write(Path(tempfile.mkdtemp(dir=tmp_path)) / "in", files)
    root = Path(shutil.make_archive(root, "zip", root)) if zipped else root
    code, said = call(capsys, "check", "--verbose", "--proteomes", root, *["--exclude=Y"] * exclude)
    assert code == 0 and f"\n{genes} genes of" in said
    account = entries(said)
    for name in files:
        assert sum(path in account for path in (root / name, *(root / name).parents)) == 1, name
    used = Counter(is_used for is_used, _ in account.values())
    assert f"Met {len(account)} files or folders: {used[True]} used, {used[False]} left" in said
    assert all(numbers[0] == sum(numbers[1:]) for _, numbers in account.values() if numbers)
    assert {name: account[root / name][1][0] for name in features} == features
    assert sum(map(int, re.findall(r": the proteins of .*\n.*, (\d+) used", said))) == genes


def test_the_files_of_other_options(tmp_path, capsys):
    made = Made("A")
    files = {"p/A.faa": made.faa(), "p/B.faa": Made("B").faa(), "hits/run.log": "done\n"}
    write(tmp_path, files | {"notes/any.gff": made.gff(), "notes/any.txt": ""})
    write_rows(tmp_path / "hits/all.tsv", [hit("Ap0", "Bp0", 100), hit("Bp0", "Ap0", 100)])
    options = {"proteomes": "p", "hits": "hits", "annotations": "notes"}
    _, said = call(
        capsys, "check", "--verbose", *(f"--{k}={tmp_path / v}" for k, v in options.items())
    )
    assert {path.name: is_used for path, (is_used, _) in entries(said).items()} == {
        **dict.fromkeys(("A.faa", "B.faa", "all.tsv", "any.gff"), True),
        **dict.fromkeys(("run.log", "any.txt"), False),
    }
