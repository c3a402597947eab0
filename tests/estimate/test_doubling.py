"""Genome duplications that species share, and those that they do not."""

import numpy as np
import pandas as pd
from helpers import assert_consistent, id_pairs, steps
from made_families import families, positions

LOCI = 800
BOTH, CONVERTED = range(5, LOCI, 10), range(50, LOCI - 50, 70)
SHARED = [
    "(o:0.25,((a1:0.1,b1:0.1):0.05,(a2:0.1,b2:0.1):0.05):0.1);",
    "(o:0.25,((a1:0.1,b1:0.1):0.05,a2:0.15):0.1);",
    "(o:0.25,(b1:0.15,(a2:0.1,b2:0.1):0.05):0.1);",
]
SEPARATE = ["(o:0.25,((a1:0.05,a2:0.05):0.05,(b1:0.05,b2:0.05):0.05):0.15);"]
# Only a kept both copies, and they are nearly alike.
ALIKE = "(o:0.25,((a1:0.03,a2:0.03):0.07,b1:0.1):0.15);"


def run(folder, both, alike_losses):
    chance, trees, genes = np.random.default_rng(0), [], []
    for n in range(LOCI):
        a, b = chance.integers(1, 3, 2)
        single = f"(o:0.25,(a{a}:0.1,b{a if alike_losses else b}:0.1):0.15);"
        trees.append(both[n % len(both)] if n in BOTH else ALIKE if n in CONVERTED else single)
        genes += [f"{copy}_{n}" for copy in ("o", "a1", "a2", "b1", "b2") if f"{copy}:" in trees[n]]
    contigs = [[g for g in genes if g.startswith(copy)] for copy in ("o", "a1", "a2", "b1", "b2")]
    inputs = families(folder, trees) | {"positions": positions(folder, contigs)}
    out = steps(folder / "out", **inputs, outgroup=["o"])
    assert_consistent(out)
    return out


def partners(out, gene):
    found = id_pairs(out / "orthologs.tsv")
    pairs = ((n, copy) for n in CONVERTED for copy in ("o", "a1", "a2", "b1"))
    return [copy for n, copy in pairs if frozenset((f"{gene}_{n}", f"{copy}_{n}")) in found]


def test_converted_copies_are_dated_with_the_rest_of_their_genome(tmp_path):
    out = run(tmp_path, SHARED, alike_losses=True)
    assert partners(out, "b1") == ["o", "a1"] * len(CONVERTED)
    assert partners(out, "o") == ["a1", "a2", "b1"] * len(CONVERTED)
    branches = pd.read_csv(out / "duplications.tsv", sep="\t").branch
    assert branches.tolist() == ["N1"] * (len(BOTH) + len(CONVERTED))


def test_copies_from_separate_doublings_stay_co_orthologs(tmp_path):
    out = run(tmp_path, SEPARATE, alike_losses=False)
    assert not np.load(out / "work/species/0/parameters.npz")["doubled"].any()
    assert partners(out, "b1") == ["o", "a1", "a2"] * len(CONVERTED)
