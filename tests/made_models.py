"""Studies whose proteins are put together from stretches of a few genes, with hits to match."""

from itertools import product

import ete3
from helpers import write_rows
from made_genomes import fasta, protein, write

TREE = "(((a:1,b:1):1,c:2):1,((d:1,e:1):1,f:2):1);"


def sound(families=12):
    """Each gene is a list of (family, start, end). Family 3 of species a is the gene a3."""
    return {f"{s}{n}": [(n, 0, 200 + 30 * (n % 5))] for s in "abcdef" for n in range(families)}


def fuse(genes, first, second):
    genes[f"{first}+{second[1:]}"] = genes.pop(first) + genes.pop(second)


def cut(genes, gene, *cuts):
    ((family, start, end),) = genes.pop(gene)
    for letter, low, high in zip("xyz", (start, *cuts), (*cuts, end), strict=False):
        genes[gene + letter] = [(family, low, high)]


def _laid(stretches):
    before = 0
    for family, start, end in stretches:
        yield family, start, end, before - start
        before += end - start


def _alignments(one, other):
    """Yield where each starts in the two proteins, and its length. Those in one line are joined."""
    found = {}
    for (f, s, e, shift), (g, t, u, other_shift) in product(_laid(one), _laid(other)):
        low, high = max(s, t), min(e, u)
        if f == g and high - low >= 20:
            found.setdefault(shift - other_shift, [low + shift, low + other_shift, 0])
            found[shift - other_shift][2] += high - low
    return found.values()


def study_of(folder, genes, source=None):
    """``source`` maps a gene to the species that it really is of. Every protein starts with M."""
    tree = ete3.Tree(TREE)
    apart = {
        (s, t): tree.get_distance(s, t) if s != t else 0.1 for s, t in product("abcdef", repeat=2)
    }
    source = {gene: gene[0] for gene in genes} | (source or {})
    rows = []
    for a, b in product(genes, repeat=2):
        rate = 2 * 0.9 ** (apart[source[a], source[b]] * (a != b))
        for start, other, span in _alignments(genes[a], genes[b]):
            where = start + 1, start + span, other + 1, other + span
            rows.append([a, b, 80, span, 0, 0, *where, 1e-30, round(rate * span, 1)])
    proteins = {
        gene: "M" + "".join(protein(f, 400)[start:end] for f, start, end in own)[1:]
        for gene, own in genes.items()
    }
    files = {f"{s}.faa": fasta({g: p for g, p in proteins.items() if g[0] == s}) for s in "abcdef"}
    return {
        "proteomes": write(folder / "proteomes", files),
        "hits": write_rows(folder / "hits.tsv", rows),
        "species_tree": write_rows(folder / "tree.nwk", [[TREE]]),
    }
