"""The ``given_tree`` step: reading the user's species tree and outgroup."""

import difflib
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from orthomend.base.errors import InputError
from orthomend.base.job import Job, Notes
from orthomend.base.settings import Settings
from orthomend.formats import paths, text
from orthomend.formats.newick import read_newick
from orthomend.ingest.named_species import named_species
from orthomend.ingest.polyploids import named_polyploids
from orthomend.model.species_tree import SpeciesTree
from orthomend.phylo.rooting import Unrooted
from orthomend.store.genes import load_genes
from orthomend.store.species_tree import Given


def run(job: Job) -> Notes:
    notes, names = Notes(), load_genes(job.output("genes")).species_names
    given = read_given(job.settings, names, notes.warnings)
    given.save(job.folder)
    notes.counts["species_root_given"] = int(given.rooted)
    if job.settings.species_tree:
        path = Path(job.settings.species_tree)
        notes.inputs[str(path)] = text.checksum(path)
    return notes


def read_given(settings: Settings, species: list[str], warnings: list[str]) -> Given:
    named_polyploids(settings, species)  # A mistaken name should not have to wait for the search.
    outgroup = _outgroup(settings.outgroup, species)
    if not settings.species_tree:
        return Given(None, False, outgroup)
    path = Path(settings.species_tree)
    tree, rooted = read_species_tree(path, species)
    if outgroup.any():
        return on_outgroup(tree, outgroup, path)
    if not rooted:
        warnings.append(
            f"{path}: this tree is taken to be unrooted, and its root was estimated. To choose the "
            "root, use --outgroup; to keep it as written, put [&R] before the tree."
        )
    return Given(tree, rooted, outgroup)


def on_outgroup(tree: SpeciesTree, outgroup: np.ndarray, path: Path) -> Given:
    unrooted = Unrooted(tree)
    if (branch := unrooted.find(outgroup)) is None:
        cause = "no branch of this tree parts the outgroup from the other species"
        raise InputError(cause, "Name all species on one side of the root, or none.", path)
    return Given(unrooted.rooted(branch), True, outgroup)


def _outgroup(names: list[str], species: list[str]) -> np.ndarray:
    outgroup = np.zeros(len(species), np.bool_)
    for name in names:
        outgroup[named_species(name, species, "outgroup")] = True
    if outgroup.all():
        raise InputError("the outgroup has all the species", "Name those on one side of the root.")
    return outgroup


def read_species_tree(path: Path, species: list[str]) -> tuple[SpeciesTree, bool]:
    """Return the tree cut down to our species, and whether it is rooted."""
    parents, labels, lengths, rooted = read_newick(path)
    inner = set(parents)
    leaf_of = _find_leaves({n: s for n, s in enumerate(labels) if n not in inner}, species, path)
    # Parents come before their children, so going backwards works from the leaves up.
    parent, length = [-1] * len(species), [0.0] * len(species)
    below: dict[int, list[int]] = {node: [number] for number, node in enumerate(leaf_of)}
    for node in reversed(range(len(parents))):
        kept = below.pop(node, [])
        if len(kept) > 1:
            for child in kept:
                parent[child] = len(parent)
            kept = [len(parent)]
            parent.append(-1)
            length.append(0.0)
        if kept:
            length[kept[0]] += lengths[node]
            below.setdefault(parents[node], []).append(kept[0])
    return SpeciesTree(np.array(parent, np.int32), np.array(length)), rooted or len(species) < 3


def _find_leaves(labels: dict[int, str], species: list[str], path: Path) -> list[int]:
    """Match names exactly, or else without file endings and encoding, and with _ for a space."""

    def loose(name: str) -> str:
        return paths.species_of(unquote(name).replace("/", "_") or "_").replace(" ", "_")

    exact: dict[str, list[int]] = {}
    alike: dict[str, list[int]] = {}
    ours = set(species)
    for node, label in labels.items():
        exact.setdefault(label, []).append(node)
        if label not in ours:
            alike.setdefault(loose(label), []).append(node)
    leaves = []
    for name in species:
        nodes = exact.get(name) or alike.pop(name.replace(" ", "_"), [])
        if len(nodes) > 1:
            raise InputError(f"the species {name!r} is in the tree twice", "Keep one.", path)
        if not nodes:
            near = difflib.get_close_matches(name, exact.keys() - ours or exact, n=1, cutoff=0)
            cause = f"the species {name!r} is not in the tree; the nearest name is {near[0][:80]!r}"
            raise InputError(cause, "Name its leaf like the species, or add one for it.", path)
        leaves.append(nodes[0])
    return leaves
