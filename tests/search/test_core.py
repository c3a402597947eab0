"""Many species: each is compared with a core and its neighbours, and placed among those."""

import random
import shutil

import ete3
import numpy as np
import pytest
from helpers import call, contents, id_pairs, run_record, steps
from made_proteomes import mutated, protein, write_proteomes

from orthomend.model.core import CORE, NEAREST_SPECIES, Core
from orthomend.phylo.placing import placed

needs_diamond = pytest.mark.skipif(not shutil.which("diamond"), reason="needs diamond")


def tree_distances(count, seed):
    """Return the path lengths of a random tree with no clock."""
    random.seed(seed)
    tree = ete3.Tree()
    tree.populate(count, random_branches=True, branch_range=(0.01, 0.2))
    nodes = list(tree.traverse())
    below = np.array([[leaf in set(node) for leaf in tree] for node in nodes])
    lengths = np.array([node.dist for node in nodes])
    return np.einsum("n,nab->ab", lengths, below[:, :, None] != below[:, None]).astype(np.float32)


def test_placing_restores_the_distances_of_a_tree():
    order = np.random.RandomState(0).permutation(100)
    distance = tree_distances(100, 1)[np.ix_(order, order)]
    core = Core(np.arange(100), distance)
    known = np.where(core.compared(), distance, np.float32(np.nan))
    assert np.isnan(known).mean() > 0.3
    error = placed(known, np.arange(100), core.rank, core.compared()) / np.maximum(distance, 1e-9)
    assert np.quantile(np.abs(error[np.isnan(known)] - 1), 0.95) < 0.01


def test_genes_with_no_hit_at_all_are_far_apart():
    known = np.full((3, 3), np.nan, np.float32)
    np.fill_diagonal(known, 0)
    known[0, 2] = known[2, 0] = 0.5
    filled = placed(known, np.arange(3), np.arange(3), np.ones((3, 3), np.bool_))
    assert filled[0, 2] == 0.5 and filled[0, 1] == filled[1, 2] > 2


def test_a_family_that_few_species_have_loses_no_pair_that_the_others_have():
    core = Core(np.arange(90), tree_distances(90, 2))
    everywhere = core.compared()
    assert np.triu(everywhere, 1).sum() <= 90 * (CORE + NEAREST_SPECIES)
    some = np.arange(5, 90, 3)
    assert (core.among(some) >= everywhere[np.ix_(some, some)]).all()
    assert core.among(some[:CORE]).all()


def species():
    """128 species on a balanced tree. An id is a family's name, and ``young`` is a second copy."""
    chance = random.Random(4)
    root = {f"g{n}": protein(chance, 120) for n in range(6)}
    root["old"] = mutated(chance, root["g0"], 70)
    level = {"s": root}
    for _ in range(7):
        level = {
            path + turn: {name: mutated(chance, text, 5) for name, text in genes.items()}
            for path, genes in level.items()
            for turn in "01"
        }
        if "s01" in level:
            level["s01"]["young"] = mutated(chance, level["s01"]["g1"], 10)
    rare = protein(chance, 120)
    for genes in chance.sample(list(level.values()), 4):
        genes["rare"] = mutated(chance, rare, 10)
    return level


SPECIES = species()


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    return {"proteomes": write_proteomes(tmp_path_factory.mktemp("p"), SPECIES), "replicates": 6}


@pytest.fixture(scope="module")
def out(tmp_path_factory, config):
    return steps(tmp_path_factory.mktemp("out"), shards=1, **config)


@needs_diamond
def test_the_true_orthologs_and_tree_come_from_a_part_of_the_pairs(out):
    def orthologs(a, b):
        copies = {a[1], b[1]} == {"g1", "young"} and a[0][:3] != b[0][:3]
        return a[0] < b[0] and (a[1] == b[1] != "rare" or copies)

    genes = [(own, name) for own, names in SPECIES.items() for name in names]
    true = {frozenset(map("_".join, (a, b))) for a in genes for b in genes if orthologs(a, b)}
    found = {pair for pair in id_pairs(out / "orthologs.tsv") if not min(pair).endswith("rare")}
    assert 2 * len(true & found) > 0.99 * (len(true) + len(found))
    assert run_record(out)["counts"]["species_pairs_compared"] < 128 * (CORE + NEAREST_SPECIES)
    tree = ete3.Tree((out / "species_tree.nwk").read_text(), format=1)
    clades = {frozenset(node.get_leaf_names()) for node in tree.traverse()}
    for path in {name[:length] for name in SPECIES for length in range(3, 8)}:
        assert frozenset(name for name in SPECIES if name.startswith(path)) in clades
    assert not any("no hits" in text for text in run_record(out)["warnings"])


@needs_diamond
def test_a_rare_family_is_aligned_in_full_and_explain_says_what_is_not(capsys, out):
    rare = [f"{own}_rare" for own, genes in SPECIES.items() if "rare" in genes]
    for other in rare[1:]:
        assert f"{rare[0]} hits {other}" in call(capsys, "explain", out, rare[0], other)[1]
    texts = (
        call(capsys, "explain", out, "s0000001_g2", f"s11111{n}_g2")[1] for n in ("01", "10", "11")
    )
    assert any("few species are compared" in text for text in texts)


@needs_diamond
def test_the_shards_change_no_byte_and_the_core_can_be_declined(tmp_path, out, config):
    assert contents(steps(tmp_path / "3", shards=3, **config)) == contents(out)
    every = steps(tmp_path / "all", before="ingest", all_species_pairs=True, **config)
    assert list(out.glob("work/choose/0/core.*")) and not list(every.glob("work/choose/0/core.*"))


@needs_diamond
def test_a_species_can_be_added_to_a_study_with_a_core(tmp_path, out):
    chance = random.Random(5)
    genes = {name: mutated(chance, text, 2) for name, text in SPECIES["s1010101"].items()}
    new = write_proteomes(tmp_path / "new", {"s1010101b": genes})
    grown = steps(tmp_path / "grown", add_to=out, proteomes=new)
    before, after = (id_pairs(folder / "orthologs.tsv") for folder in (out, grown))
    assert len(before & after) > 0.99 * len(before)
    assert all(frozenset(("s1010101b_g2", f"{own}_g2")) in after for own in SPECIES)
    tree = ete3.Tree((grown / "species_tree.nwk").read_text(), format=1)
    assert set((tree & "s1010101b").up.get_leaf_names()) == {"s1010101", "s1010101b"}
    assert len(tree.get_common_ancestor("s1000000", "s1011111")) == 33
