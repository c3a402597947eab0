"""The species tree's root and supports."""

import ete3
import numpy as np
import pytest
from helpers import EXAMPLE, INPUT, id_pairs, run_record, steps, write_rows
from made_families import families

from orthomend.base.errors import InputError
from orthomend.phylo.rooting import Unrooted
from orthomend.species.tree import _best_root, chosen_tree
from orthomend.store.species_tree import Given

FAST = ["(o:0.2,(f:0.7,(a:0.05,c:0.05):0.1):0.05);"] * 8


def tree_of(out):
    return ete3.Tree(str(out / "species_tree.nwk"))


def sides(out):
    return sorted("".join(sorted(child.get_leaf_names())) for child in tree_of(out).children)


def test_a_doubtful_root_names_its_rivals_and_an_outgroup_settles_it(tmp_path):
    inputs = families(tmp_path, FAST)
    out = steps(tmp_path / "out", **inputs)
    (warning,) = run_record(out)["warnings"]
    assert "doubtful" in warning and " o (" in warning and "--outgroup" in warning
    assert float(tree_of(out).B) < 0.95
    out = steps(tmp_path / "out", **inputs, outgroup=["o"])
    assert sides(out) == ["acf", "o"] and not run_record(out)["warnings"]


def test_old_duplications_find_the_root_beside_a_fast_species(tmp_path):
    copy = "(f{0}:0.5,(a{0}:0.05,c{0}:0.05):0.1):0.03"
    doubled = f"(o:0.2,({copy.format(1)},{copy.format(2)}):0.03);"
    assert sides(steps(tmp_path / "out", **families(tmp_path, FAST + [doubled] * 12))) == [
        "acf",
        "o",
    ]


def test_fast_species_do_not_crowd_out_the_root_of_many():
    """Twelve of 128 species have long branches, and the genes favour the root in the middle."""
    species = np.arange(128)
    apart = 1 + np.ceil(np.log2((species[:, None] ^ species) + 1)) / 100
    extra = 0.2 * (species % 11 == 0)
    apart = (apart + extra + extra[:, None]) * (species[:, None] != species)

    def halves(tree):
        return (tree.clades()[tree.children()[-1]] == (species < 64)).all(axis=1).any()

    def fits(trees):
        return np.tile([[10.0 * halves(tree)] * 2 for tree in trees], (20, 1, 1))

    given = Given(None, False, np.zeros(128, np.bool_))
    assert halves(chosen_tree(given, apart, [], fits, list(map(str, species)), []))


def test_a_branch_on_which_the_families_disagree_has_little_support(tmp_path):
    shape = "(o:0.3,((({}:0.1,{}:0.1):0.02,{}:0.12):0.08,d:0.2):0.1);"
    trees = [shape.format(*order) for order in ("abc", "bca", "cab")] * 8
    tree = tree_of(steps(tmp_path / "out", **families(tmp_path, trees), outgroup=["o"]))
    three = tree.get_common_ancestor(*"abc")
    (two,) = (child for child in three.children if child.children)
    assert float(three.B) == 1 and float(two.B) < 0.8


def test_an_outgroup_that_is_no_branch_is_made_one_with_a_warning(tmp_path):
    out = steps(tmp_path / "out", **families(tmp_path, FAST), outgroup=["o", "a"])
    assert sides(out) == ["ao", "cf"] and "not one branch" in str(run_record(out)["warnings"])


@pytest.mark.parametrize(
    ("outgroup", "tree", "message"),
    [
        (["oo"], None, "not a species of this run; the nearest is 'o'"),
        (list("ofac"), None, "has all the species"),
        (["o", "a"], "(o,f,(a,c));", "no branch of this tree parts"),
    ],
)
def test_bad_outgroups(tmp_path, outgroup, tree, message):
    config = {"species_tree": write_rows(tmp_path / "tree", [[tree]])} if tree else {}
    with pytest.raises(InputError, match=message):
        steps(tmp_path / "out", **families(tmp_path, FAST), outgroup=outgroup, **config)


def test_an_unrooted_tree_is_rooted_whatever_its_first_node(tmp_path, example):
    truth = ete3.Tree(str(EXAMPLE / "true_species_tree.nwk"))
    for leaf in truth.get_leaf_names()[::3]:
        tree = truth.copy()
        tree.set_outgroup(leaf)
        tree.unroot()
        given = write_rows(tmp_path / f"{leaf}.nwk", [[tree.write(format=9)]])
        out = steps(tmp_path / "out", **INPUT, species_tree=given)
        assert tree_of(out).robinson_foulds(truth)[0] == 0
        assert id_pairs(out / "orthologs.tsv") == id_pairs(example / "orthologs.tsv")


def test_a_small_distant_clade_that_shares_few_genes_is_the_outgroup(tmp_path):
    """So it is with two archaea among bacteria. Losses alone would put them anywhere."""
    inner = "(((a:0.3,b:0.3):0.1,c:0.4):0.05,((d:0.3,e:0.3):0.1,f:0.4):0.05)"
    trees = [f"({inner}:0.4,(x:0.35,y:0.35):0.5);"] * 10 + [f"{inner};"] * 30
    trees += ["((a:0.3,b:0.3):0.1,c:0.4);", "(x:0.35,y:0.35);"] * 10
    tree = tree_of(steps(tmp_path / "out", **families(tmp_path, trees)))
    assert sides(tmp_path / "out") == ["abcdef", "xy"]
    assert min(child.dist for child in tree.children) > 0.05


@pytest.mark.parametrize(("deviation", "winner"), [(0.003, 1), (0.008, 0)])
def test_a_clock_overrules_the_gene_trees_only_if_it_is_clearly_broken(deviation, winner):
    apart = np.array([[0, 2, 5, 5], [2, 0, 5, 5], [5, 5, 0, 2], [5, 5, 2, 0]], np.float32)
    unrooted = Unrooted.joined(apart)
    trees = list(map(unrooted.rooted, unrooted.widest(apart)[:2]))
    fits = np.zeros((50, 2, 2))
    fits[:, 1] = 0.2
    found, _ = _best_root(trees, np.array([0, deviation]), lambda _: fits, list("abcd"), [], None)
    assert found is trees[winner]
