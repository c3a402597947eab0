"""Twins are chosen family by family, and change nothing that tells genes apart."""

import itertools
import random
import shutil

import ete3
import pytest
from helpers import assert_consistent, id_pairs, run_record, steps, table
from made_proteomes import mutated, protein, strains, write_proteomes

from orthomend.store.genes import load_genes, load_stand_ins
from orthomend.views.methods_text import methods

pytestmark = pytest.mark.skipif(not shutil.which("diamond"), reason="needs diamond")
DISTANT = ("x", "y", "z")


def study():
    """32 strains, and three species of which y and z are the outgroup."""
    chance = random.Random(2)
    genomes = strains(5)
    ancestor = {name: text for name, text in strains(0)["s"].items() if name.startswith("core")}
    del ancestor["core0-copy"]
    # These paralogs share a cluster, and the strains' longest is its representative.
    ancestor["pair1"] = protein(chance, 240)
    ancestor["pair2"] = mutated(chance, ancestor["pair1"], 110)[:230]
    shared = protein(chance, 200)
    copies = {"copy1": shared, "copy2": mutated(chance, shared, 6)}
    mobile = {f"mobile{n}": protein(chance) for n in range(12)}
    for number, genes in enumerate(genomes.values()):
        genes |= {name: mutated(chance, text, number % 2) for name, text in copies.items()}
        genes |= {name: ancestor[name] for name in ("pair1", "pair2")}
    for name, text in mobile.items():
        for genes in chance.sample(list(genomes.values()), 5):
            genes[name] = text

    def later(genes, share):
        return {n: mutated(chance, text, int(share * len(text))) for n, text in genes.items()}

    ancestor = later(ancestor, 0.1)  # back along the strains' stem
    outgroup = later(ancestor, 0.15)
    genomes |= {"x": later(ancestor, 0.1), "y": later(outgroup, 0.07), "z": later(outgroup, 0.07)}
    for name in DISTANT:
        genomes[name]["pair1"] = genomes[name]["pair1"][:225]
    return genomes


GENOMES = study()


def true_pairs(genomes, families):
    genes = [(species, name) for species, own in genomes.items() for name in own]
    return {
        frozenset(map("_".join, (a, b)))
        for a, b in itertools.combinations(genes, 2)
        if a[0] != b[0] and a[1] == b[1] and a[1].startswith(families)
    }


def found_pairs(out, families):
    pairs = id_pairs(out / "orthologs.tsv")
    return {pair for pair in pairs if min(pair).partition("_")[2].startswith(families)}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("strains")
    return steps(folder / "out", proteomes=write_proteomes(folder / "p", GENOMES))


def test_copies_that_strains_share_stay_apart(out):
    assert found_pairs(out, "copy") == true_pairs(GENOMES, "copy")
    group = {row["gene"]: row["homolog_group"] for row in table(out / "genes.tsv")}
    events = [r for r in table(out / "events.tsv") if r["homolog_group"] == group["s00000_copy1"]]
    assert sorted(row["event"] for row in events) == ["duplication", "origin"]
    assert_consistent(out)


def test_old_paralogs_keep_their_distant_orthologs_and_are_homologs(out):
    assert found_pairs(out, "pair") == true_pairs(GENOMES, "pair")
    group = {row["gene"]: row["homolog_group"] for row in table(out / "genes.tsv")}
    assert group["s00000_old1"] == group["s00000_old2"]


def test_the_root_is_fitted_and_the_branches_have_supports(out):
    text = (out / "species_tree.nwk").read_text()
    sides = [set(child.get_leaf_names()) for child in ete3.Tree(text, format=1).children]
    assert {"y", "z"} in sides and "B=1.00" in text


def test_rare_genes_get_no_twins_and_are_not_in_the_ancestor(out):
    assert found_pairs(out, "mobile") == true_pairs(GENOMES, "mobile")
    run = run_record(out)
    genes = sum(not n.startswith("mobile") for s in GENOMES if s[0] == "s" for n in GENOMES[s])
    assert 0 < run["counts"]["twins"] < genes
    assert any("twins" in text for text in run["warnings"])
    assert "single-copy genes" in methods(run)[0]
    sizes = {row["branch"]: int(row["genes"]) for row in table(out / "branches.tsv")}
    assert max(sizes.values()) == max(map(len, GENOMES.values()))


def close_paralogs(doublings):
    """Strains with 15 copies that are 2% apart, which drift as far and are lost in small clades.

    So the alleles of one copy fall into several classes, and a class holds several copies. Three
    copies have an extra domain, which makes the others look like their pieces.
    """
    chance = random.Random(doublings)
    root = {f"core{n}": protein(chance, 200) for n in range(12)}
    shared, domain = protein(chance, 250), protein(chance, 100)
    root |= {f"copy{n}": mutated(chance, shared, 3) + domain * (n < 3) for n in range(15)}
    level = {"s": root}
    for depth in range(doublings):
        level = {
            path + turn: {
                name: mutated(chance, text, chance.random() < 0.4)
                for name, text in genes.items()
                if name.startswith("core") or depth < 2 or chance.random() > 0.05
            }
            for path, genes in level.items()
            for turn in "01"
        }
    return level


@pytest.mark.parametrize("count", [28, 41, 100])
def test_close_paralogs_stay_apart_among_any_number_of_strains(tmp_path, count):
    genomes = close_paralogs(count.bit_length())
    genomes = dict(random.Random(0).sample(list(genomes.items()), count))
    proteomes = write_proteomes(tmp_path / "p", genomes)
    out = steps(tmp_path / "out", proteomes=proteomes, replicates=16)
    assert found_pairs(out, "copy") == true_pairs(genomes, "copy")
    ids = load_genes(out / "work/genes/0").ids
    twins = ids.filter(load_stand_ins(out / "work/choose/0", len(ids)) >= 0).to_pylist()
    assert len({gene.partition("_")[2] for gene in twins if "copy" in gene}) >= 10


def test_a_genome_with_many_errors_does_not_become_the_outgroup(tmp_path):
    chance = random.Random(4)
    genomes = strains(5)
    genomes["s01101"] = {n: mutated(chance, text, 3) for n, text in genomes["s01101"].items()}
    proteomes = write_proteomes(tmp_path / "p", genomes)
    out = steps(tmp_path / "out", proteomes=proteomes, replicates=16)
    tree = ete3.Tree((out / "species_tree.nwk").read_text(), format=1)
    assert [len({name[1] for name in side.get_leaf_names()}) for side in tree.children] == [1, 1]


def test_identical_copies_are_told_apart_by_their_neighbours(tmp_path):
    chance = random.Random(3)
    genes = {f"g{n:02}": protein(chance, 100) for n in range(50)}
    genes["g35"] = genes["g10"]
    genomes = {f"s{n}": genes | {"g00": mutated(chance, genes["g00"], 1)} for n in range(50)}
    rows = (
        f"{species}_{name}\t{species}\tc\t{1000 * n + 1}\t{1000 * n + 300}\t+\n"
        for species in genomes
        for n, name in enumerate(genes)
    )
    positions = tmp_path / "positions.tsv"
    positions.write_text("gene\tspecies\tcontig\tstart\tend\tstrand\n" + "".join(rows))
    proteomes = write_proteomes(tmp_path / "p", genomes)
    out = steps(tmp_path / "out", proteomes=proteomes, positions=positions, replicates=32)
    assert id_pairs(out / "orthologs.tsv") == true_pairs(genomes, "g")
    assert run_record(out)["counts"]["most_trees_for_a_part"] == 8  # (25 / 50)² of them
    run = run_record(out)
    run["counts"]["trees_drawn"] += 1  # Genes that are all twins need none.
    assert "up to 8 gene trees" in methods(run)[0]
