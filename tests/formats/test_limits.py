"""Input past a stated limit is refused, and input just within it is read."""

import bz2
import gzip
import lzma
import zipfile
from collections import Counter

import pyarrow as pa
import pytest
from made_genomes import Made

from orthomend import InputError
from orthomend.formats import fasta, genbank, gff_rows, limits, text

PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": lambda data: pa.compress(data, "zstd", asbytes=True),
    "zip": None,
}


def packed(folder, packer, data):
    if PACKERS[packer]:
        (folder / "x").write_bytes(PACKERS[packer](data))
        return folder / "x"
    with zipfile.ZipFile(folder / "x.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("x", data)
    return folder / "x.zip/x"


@pytest.mark.parametrize("packer", PACKERS)
def test_densely_packed_files(tmp_path, monkeypatch, packer):
    monkeypatch.setattr(text, "_BLOCK", 200_000)
    monkeypatch.setattr(limits, "DENSE_STRETCH", 1_000_000)
    gap = b"N" * 99 + b"\n"
    assert b"".join(text.pieces(packed(tmp_path, packer, gap * 9000))) == gap * 9000
    with pytest.raises(InputError, match="which is the limit"):
        list(text.blocks(packed(tmp_path, packer, gap * 20_000)))


@pytest.mark.parametrize(
    ("limit", "content", "reader"),
    [
        ("RECORDS", Made("A").faa(), lambda path: list(fasta.records(path))),
        ("CONTIG", Made("A").genome(), lambda path: list(fasta.contigs(path))),
        ("CODING_ROWS", Made("A").gff(), gff_rows.read_table),
        ("FLAT_RECORD", Made("A").flat("gb"), lambda path: list(genbank.models(path, Counter()))),
    ],
    ids=range(4),
)
def test_sizes(tmp_path, monkeypatch, limit, content, reader):
    monkeypatch.setattr(text, "_BLOCK", 100)
    (tmp_path / "x").write_text(content)
    assert reader(tmp_path / "x")
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match=r"more than 3 .* the limit"):
        reader(tmp_path / "x")


def test_a_repeated_id_is_reported_before_what_follows(tmp_path):
    (tmp_path / "x").write_text(">a\nMK\n>b\nMK\n>a\nMK\n>c\nM%K\n")
    with pytest.raises(InputError, match="line 5: the id 'a' is already on line 1"):
        list(fasta.records(tmp_path / "x"))
