"""Whatever the bytes, a reader gives a result or our own input error."""

import gzip
from contextlib import suppress

import networkx as nx
import pytest
from helpers import example_hits
from hypothesis import given, settings
from hypothesis import strategies as st
from made_genomes import Made

from orthomend import InputError
from orthomend.formats import calls, edge_list, fasta, hit_columns, maps, positions
from orthomend.formats.genome_files import Genome, identify
from orthomend.formats.hit_table import HitTable
from orthomend.formats.proteins import read_genome
from orthomend.ingest import given_tree
from orthomend.pipeline.config import read_config

TABLE = "".join("\t".join(row) + "\n" for row in example_hits()[:3])
MADE = Made("A", genes=2, length=12)
READERS = {
    "genome": (
        lambda p: read_genome(Genome("A", identify(p, named=True)), 0).products,
        [
            MADE.flat("genbank"),
            MADE.flat("embl"),
            MADE.gff() + "##FASTA\n" + MADE.genome(),
            MADE.cds(),
        ],
    ),
    "positions": (
        lambda p: list(positions.read_positions(p, [])),
        ["gene\tspecies\tcontig\tstart\tend\tstrand\na\tA\tc\t1\t90\t-\n"],
    ),
    "hits": (
        lambda p: list(HitTable(p, hit_columns.STANDARD, [])),
        [
            TABLE,
            TABLE.replace("\t", ","),
            "qseqid;sseqid;bitscore\na;b;1,5\n",
            "# BLASTP 2.12.0+\n# Fields: query id, subject id, bit score\n"
            "a\tb\t5\n# BLAST processed 1 queries\n",
        ],
    ),
    "fasta": (lambda p: list(fasta.proteins(p)), [">a gene:x\nMKL*\n>b\nMM\nKK\n"]),
    "map": (lambda p: list(maps.read_map(p, "species", [])), ["gene\tspecies\na\tA\nb\tB\n"]),
    "tree": (
        lambda p: given_tree.read_species_tree(p, ["A", "B"]),
        [
            "(('A':1,C)9:2,B[x]);",
            "#NEXUS\nbegin trees; translate 1 A, 2 'B'; tree t = [&R] (1,2); end;",
        ],
    ),
    "calls": (
        lambda p: list(calls.read_calls(p, ["A"], [])),
        [
            "Orthogroup\tA\tB\nOG1\ta, b\tc\n",
            "gene_a,gene_b,weight\na,b,1\n",
            "# file_a\tfile_b\n# A.faa\tB.faa\na\tb\t0\t5\t0\t5\n",
            "# Format: Protein 1\n1\t2\ta x\tb y\t1:1\n",
        ],
    ),
    "graph": (
        lambda p: edge_list.read_graph(p, []),
        [
            "a b 1\nb c\nd\n",
            "p cep 3 1\n1 2\n",
            "\n".join(nx.generate_graphml(nx.Graph([(1, 2, {"cost": 2})]))),
        ],
    ),
    "config": (read_config, ["hits: [a, b]\nseed: 3\nmax_evalue: 1e-5\n"]),
}
PIECES = [bytes([c]) for c in b"\t\n\r ,;:\"'#>()[]<*-.e09\0\xff"] + [
    b"",
    b"\xef\xbb\xbf",
    b"\xc2\xa0",
    b"nan",
    b"1e999",
    b"sep=;\n",
    b"# Fields: ",
]


@pytest.mark.parametrize("name", READERS)
@settings(max_examples=400)
@given(st.data())
def test_mutated_files(tmp_path, name, data):
    reader, samples = READERS[name]
    content = data.draw(st.sampled_from(samples)).encode()
    path = tmp_path / "A-B.txt"
    path.write_bytes(content)
    assert reader(path)
    if data.draw(st.integers(0, 9)) == 9:
        content = gzip.compress(content, mtime=0)
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(content)))
        gap = data.draw(st.sampled_from([0, 1, 2, 7, 1000]))
        content = (
            content[:at]
            + data.draw(st.sampled_from(PIECES) | st.binary(max_size=3))
            + content[at + gap :]
        )
    path.write_bytes(content)
    with suppress(InputError):
        reader(path)
