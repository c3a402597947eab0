"""A hit that does not stand out from those into other families says less."""

import numpy as np
import pytest
from helpers import id_pairs, steps, study, table
from hypothesis import given
from hypothesis import strategies as st
from made_families import explained

from orthomend.group.rivals import rivals_among


@given(st.integers(0, 999))
def test_rivals_are_the_best_hits_that_leave_the_group(seed):
    chance = np.random.default_rng(seed)
    group, species = chance.integers(-1, 3, 12), chance.integers(0, 3, 12)
    a, b = np.triu_indices(12, 1)
    shares = chance.integers(1, 256, (2, len(a)))
    flags = chance.integers(0, 2, len(a))
    pairs = {"a": a, "b": b, "share_a": shares[0] / 255, "share_b": shares[1] / 255, "flags": flags}
    best = {}
    for x, y, share, significant in zip([*a, *b], [*b, *a], shares.flat, [*flags] * 2, strict=True):
        leaves = group[x] >= 0 and group[x] != group[y] and species[x] != species[y]
        if leaves and significant:
            best[x, species[y]] = max(share, best.get((x, species[y]), 0))
    found = rivals_among(pairs, group, species).tolist()
    assert sorted(found) == sorted((*slot, share) for slot, share in best.items())


def remote_family(folder, changes, **config):
    """Family 0 has weak hits in c. The other families have strong ones, and hold together."""
    species = {s: [f"{s}{n}" for n in range(20)] for s in "abc"}
    scores = {}
    for n in range(20):
        far = 60 if n else 20
        scores |= {(f"a{n}", f"b{n}"): 140, (f"a{n}", f"c{n}"): far, (f"b{n}", f"c{n}"): far}
    scores = {pair: bits for pair, bits in (scores | changes).items() if bits}
    return steps(folder / "out", **study(folder, species, scores), **config)


@pytest.mark.parametrize("shards", [1, 3])
def test_a_common_domain_lowers_the_support(tmp_path, capsys, shards):
    support, said = {}, {}
    for bits in (12, 19.5):
        out = remote_family(tmp_path / str(bits), {("a1", "c0"): bits}, shards=shards)
        rows = table(out / "orthologs.tsv")
        (row,) = (row for row in rows if (row["gene_a"], row["gene_b"]) == ("a0", "c0"))
        support[bits], said[bits] = float(row["support"]), explained(capsys, out, "a0", "c0")
    assert 1 - support[19.5] > 2 * (1 - support[12])
    assert "with a1 of another family too, so a common domain" in said[19.5]
    assert "common domain" not in said[12]


@pytest.mark.parametrize("elsewhere", [0, 15])
def test_no_hit_says_more_beside_a_hit_into_another_family(tmp_path, elsewhere):
    out = remote_family(tmp_path, {("a0", "c0"): 0, ("a0", "c1"): elsewhere, ("a0", "b0"): 50})
    assert (frozenset(("a0", "c0")) in id_pairs(out / "estimated_graph.tsv")) == (not elsewhere)
