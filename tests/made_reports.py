"""A small study with all that makes a report hard: long and odd names, a large family, a draft."""

from itertools import combinations

from helpers import steps, write_rows
from made_genomes import protein

LONG = "Escherichia_coli_O157_H7_strain_from_a_long_survey"
SPECIES = {own: f"GCF_00000{i}.1_{LONG}_{own}_genomic" for i, own in enumerate("abcd")}
SPECIES["e"] = "<b>E"
LOCI = 130
COPIES = 30
# The longer names come first, so that an order by number would not do.
PRODUCTS = [
    ("gyrB", "DNA gyrase subunit B"),
    ("gyrI", "DNA gyrase subunit A inhibitor"),
    ("gyrA", "DNA gyrase subunit A"),
    ("rpmB", "50S ribosomal protein L28"),
    ("rplB", "50S ribosomal protein L2"),
    ("", '=HYPERLINK("x") <img src=x>'),
]
ODD_IDS = ["</script><script>window.run=1</script>", "<!--<script>", "a?b=c&d#e%41", "F000001"]


def _header(own, locus):
    symbol, product = PRODUCTS[locus] if locus < len(PRODUCTS) else ("", f"enzyme {locus}")
    named = f" [gene={symbol}]" if symbol else ""
    return f"{own}_{locus}{named} [locus_tag={own.upper()}TAG_{locus:04}] [protein={product}]"


def made_report(folder):
    """Gene a_7 is species a's gene of locus 7. Family 1 has e_big, and a_big0 to d_big29.

    The genes of a lie on 24 chromosomes, half of them tiny. Those of b lie on one, with an extra
    gene in the middle. Those of e lie backwards on a draft. c and d have no positions.
    """
    headers = {own: [_header(own, locus) for locus in range(LOCI)] for own in SPECIES}
    pairs = [(f"{a}_{n}", f"{b}_{n}") for n in range(LOCI) for a, b in combinations(SPECIES, 2)]
    for copy in range(COPIES):
        genes = [f"{own}_big{copy}" for own in "abcd"]
        pairs += combinations([*genes, "e_big"], 2)
        for gene in genes:
            headers[gene[0]].append(gene)
    headers["a"] += ["shared", *ODD_IDS]
    headers["b"] += ["shared", "b_extra GN=only"]
    headers["e"] += ["e_big"]
    for own, name in SPECIES.items():
        lines = [[line] for header in headers[own] for line in (f">{header}", protein(header))]
        write_rows(folder / f"proteomes/{name}.faa", lines)

    rows = ["gene species contig start end strand".split()]
    for n in range(LOCI):
        chromosome = n if n < 12 else 12 + (n - 12) // 10
        rows.append(
            [f"a_{n}", SPECIES["a"], f"NC_0000{chromosome}.1", 1000 * n + 1, 1000 * n + 900, "+"]
        )
        rows.append([f"b_{n}", SPECIES["b"], "chr", 1000 * n + 1, 1000 * n + 500, "+"])
        start = 1000 * (1 - n % 2) + 1
        rows.append(
            [f"e_{n}", SPECIES["e"], f"draft{(LOCI - 1 - n) // 2}", start, start + 899, "-"]
        )
    rows.append(["b_extra", SPECIES["b"], "chr", 56_600, 56_900, "+"])
    return steps(
        folder / "out",
        proteomes=folder / "proteomes",
        graph=write_rows(folder / "pairs.tsv", pairs),
        positions=write_rows(folder / "positions.tsv", rows),
    )
