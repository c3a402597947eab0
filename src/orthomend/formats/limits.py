"""How large an input may be. Each limit is well above the largest real genomes."""

from pathlib import Path

from orthomend.base.errors import InputError

RECORDS = 20_000_000  # of one FASTA file of proteins or coding sequences
CODING_ROWS = 50_000_000  # of one GFF3 or GTF file
CONTIG = 20_000_000_000  # bytes; the longest known chromosomes have about half as many bases
FLAT_RECORD = 4_000_000_000  # bytes of one GenBank or EMBL record; the archives stop at 2^31 bases
# Genomes and tables shrink less than 50-fold. Only a run of N shrinks more, and is far shorter.
PACKING = 200
DENSE_STRETCH = 256_000_000  # unpacked bytes in a row that may exceed that ratio


def exceeded(what: str, limit: int, unit: str, path: Path, line: int | None) -> InputError:
    cause = f"{what} has more than {limit:,} {unit}, which is the limit"
    return InputError(cause, "Check that the file is of the right kind, or split it.", path, line)


def too_dense(path: Path) -> InputError:
    cause = (
        f"more than {DENSE_STRETCH // 1_000_000} MB of this unpack from less than 1/{PACKING} of "
        "their size, which is the limit"
    )
    remedy = "No genome is so repetitive. If the file is sound all the same, unpack it yourself."
    return InputError(cause, remedy, path)
