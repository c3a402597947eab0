"""Running the pipeline for a test, and checking a results folder without the product's code."""

import csv
import gzip
import io
import itertools
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

import ete3
import networkx as nx
import numpy as np
import pytest
from Bio import Phylo
from plain_histories import assert_histories

from orthomend.base.settings import Settings
from orthomend.cli.main import main
from orthomend.pipeline.config import make_settings
from orthomend.pipeline.planning import make_plan
from orthomend.pipeline.steps import run_job
from orthomend.store.genes import load_genes, save_stand_ins

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "example"
INPUT = {"hits": EXAMPLE / "hits", "proteomes": EXAMPLE / "proteomes"}
ORTHOMEND = [sys.executable, "-m", "orthomend"]
RUN_EXAMPLE = [*ORTHOMEND, "run", "--hits", INPUT["hits"], "--proteomes", INPUT["proteomes"]]


def steps(out, twins=None, before=None, **config):
    """Run the jobs that are due in this process, which is far quicker than through Snakemake.

    ``twins`` maps ids to those of their stand-ins, as if a search had found them. ``before`` names
    the first step to leave undone.
    """
    plan = make_plan(make_settings(json.loads(json.dumps(config, default=str))))
    for step in itertools.takewhile(lambda step: step.name != before, plan.steps.values()):
        for shard in range(step.jobs):
            if not (out / step.stamp(shard)).exists():
                settings = Settings.only(step.settings)
                run_job(step.name, out, settings, step.digest, shard, 1, plan.searches)
        if twins and step.name == "ingest":
            ids = load_genes(out / "work/genes/0").ids.to_pylist()
            number = {name: gene for gene, name in enumerate(ids)}
            stand_in = np.array([number.get(twins.get(name), -1) for name in ids])
            save_stand_ins(stand_in, out / "work/ingest/0")
    return out


def call(capsys, *arguments):
    """Return the exit code of a command, and all that it printed."""
    with pytest.raises(SystemExit) as stop:
        main(list(map(str, arguments)))
    return stop.value.code, "".join(capsys.readouterr())


def process(command, code=0, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout + done.stderr


def table(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def write_rows(path, rows, delimiter="\t"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(delimiter.join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return path


def example_hits():
    text = gzip.decompress((INPUT["hits"] / "all_vs_all.tsv.gz").read_bytes()).decode()
    return [line.split("\t") for line in text.splitlines()]


def hit(query, subject, bits, length=100, evalue=1e-30, identity=80):
    return [query, subject, identity, length, 0, 0, 1, length, 1, length, evalue, bits]


def study(folder, species, scores, lengths=None):
    """Write proteomes for ``species`` (name to ids), and hits both ways for ``scores``."""
    length = (lengths or {}).get
    (folder / "proteomes").mkdir(parents=True)
    for name, ids in species.items():
        records = (f">{gene}\n{('MKLVE' * 200)[: length(gene, 100)]}\n" for gene in ids)
        (folder / "proteomes" / f"{name}.faa").write_text("".join(records), encoding="utf-8")
    rows = [hit(g, g, 2 * length(g, 100), length(g, 100)) for ids in species.values() for g in ids]
    for (a, b), bits in scores.items():
        span = min(length(a, 100), length(b, 100))
        rows += [hit(a, b, bits, span), hit(b, a, bits, span)]
    return {"hits": write_rows(folder / "hits.tsv", rows), "proteomes": folder / "proteomes"}


def run_record(out):
    return json.loads((out / "run.json").read_text())


def contents(out):
    """Return the bytes of every result but run.json, which has timings."""
    return {p.name: p.read_bytes() for p in out.iterdir() if p.is_file() and p.name != "run.json"}


def gene_pairs(rows):
    return {frozenset((row[f"gene_{e}"], row[f"species_{e}"]) for e in "ab") for row in rows}


def id_pairs(path):
    return {frozenset((row["gene_a"], row["gene_b"])) for row in table(path)}


def speciation_pairs(tree, is_speciation=lambda node: node.D == "N"):
    pairs = set()
    for node in tree.traverse():
        if node.children and is_speciation(node):
            for sides in itertools.combinations([c.get_leaf_names() for c in node.children], 2):
                pairs.update(map(frozenset, itertools.product(*sides)))
    return pairs


def plain_hogs(results):
    """Return each (level, genes): cut each history to an orthogroup's genes of a level's species,
    and then at the duplications and transfers that are not below that level."""
    species, found = results.species_tree, set()
    orthogroup = dict(zip(results.genes.leaf, results.genes.orthogroup, strict=True))
    levels = [node for node in species.traverse() if node.children]
    for tree, level in itertools.product(results.histories.values(), levels):
        below = {getattr(node, "N", node.name) for node in level.iter_descendants()}
        for group in {orthogroup[leaf.name] for leaf in tree} - {""}:
            own = {leaf.name for leaf in tree if leaf.S in below and orthogroup[leaf.name] == group}
            todo = [tree]
            for node in todo:
                genes = own.intersection(node.get_leaf_names())
                sides = sum(bool(own.intersection(c.get_leaf_names())) for c in node.children)
                joins = sides > 1 and (node.D == "N" or node.N in below or level.is_root())
                if genes and (joins or node.is_leaf()):
                    found.add((level.N, frozenset(genes)))
                elif genes:
                    todo += node.children
    return found


def assert_consistent(out):
    genes, families = table(out / "genes.tsv"), table(out / "families.tsv")
    rows = {name: table(out / f"{name}.tsv") for name in ("orthologs", "estimated_graph", "edits")}
    orthologs, estimate, edits = map(gene_pairs, rows.values())
    gene_of = {row["leaf"]: (row["gene"], row["species"]) for row in genes}
    assert len(set(gene_of.values())) == len(genes) == run_record(out)["counts"]["genes"]
    assert len(orthologs) == len(rows["orthologs"]) == run_record(out)["counts"]["ortholog_pairs"]
    homeologs = table(out / "homeologs.tsv")
    assert all(row["species_a"] == row["species_b"] for row in homeologs)
    assert all("" != row["subgenome_a"] != row["subgenome_b"] != "" for row in homeologs)
    orthologs |= gene_pairs(homeologs)
    assert estimate ^ edits == orthologs
    assert gene_pairs(row for row in rows["edits"] if row["action"] == "add") == edits - estimate
    assert all(row["species_a"] != row["species_b"] for row in rows["orthologs"])
    assert all(bool(row["family"]) == (row["status"] == "placed") for row in genes)
    members = {}
    for row in genes:
        members.setdefault(row["family"], set()).add(gene_of[row["leaf"]])
    members.pop("", None)
    components = nx.connected_components(nx.Graph(map(tuple, estimate)))
    assert set(map(frozenset, members.values())) == set(map(frozenset, components))
    orthogroup = {gene_of[row["leaf"]]: row["orthogroup"] for row in genes}
    assert all(orthogroup[a] == orthogroup[b] != "" for a, b in orthologs)
    costs = Counter()
    for row in rows["edits"]:
        costs[row["family"]] += float(row["cost"])
    for row in families:
        assert (
            float(row["lower_bound"]) <= float(row["cost"]) == pytest.approx(costs[row["family"]])
        )
        assert (row["optimal"] == "true") == (row["lower_bound"] == row["cost"])
    for name in ("cotrees.nwk", "gene_trees.nwk"):
        found = set()
        for row, line in zip(families, (out / name).read_text().splitlines(), strict=True):
            tree = ete3.Tree(line)
            leaves = [leaf.name for leaf in Phylo.read(io.StringIO(line), "newick").get_terminals()]
            assert sorted(map(gene_of.get, leaves)) == sorted(members[row["family"]])
            assert tree.F == row["family"]
            found |= {frozenset(map(gene_of.get, pair)) for pair in speciation_pairs(tree)}
        assert found == orthologs
    assert_histories(out, genes, orthologs)
