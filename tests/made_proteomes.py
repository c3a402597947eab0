"""Proteins with a known descent, for the searches."""

import random

import numpy as np

from orthomend.search import scoring
from orthomend.search.composition import make_proteins

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"


def protein(chance: random.Random, length: int = 150) -> str:
    return "M" + "".join(chance.choices(AMINO_ACIDS, k=length - 1))


def mutated(chance: random.Random, sequence: str, changes: int) -> str:
    letters = list(sequence)
    for place in chance.sample(range(len(letters)), changes):
        letters[place] = chance.choice(AMINO_ACIDS.replace(letters[place], ""))
    return "".join(letters)


def proteins_of(texts):
    codes = [scoring.encoded(text.encode()) for text in texts]
    return make_proteins(codes, np.arange(len(texts)))


def write_proteomes(folder, proteomes):
    """``proteomes`` maps each species to its ids and their sequences."""
    folder.mkdir(parents=True, exist_ok=True)
    for species, genes in proteomes.items():
        records = (f">{species}_{name}\n{sequence}\n" for name, sequence in genes.items())
        (folder / f"{species}.faa").write_text("".join(records))
    return folder


def strains(doublings: int) -> dict[str, dict[str, str]]:
    """Return the leaves of a balanced tree of strains, each named by its path from the root.

    An id is its family's name, and then "-" and more for a further copy. The families ``old1`` and
    ``old2`` are ancient paralogs. ``fast`` changes too quickly for all its copies to be twins.
    """
    chance = random.Random(1)
    root = {f"core{n}": protein(chance, 300) for n in range(8)}
    root |= {name: protein(chance) for name in ("old1", "fast", "patchy")}
    root["old2"] = mutated(chance, root["old1"], 60)
    level = {"s": root}
    for _ in range(doublings):
        level = {
            path + turn: {
                name: mutated(chance, sequence, 4 if name == "fast" else len(sequence) // 300)
                for name, sequence in genes.items()
            }
            for path, genes in level.items()
            for turn in "01"
        }
    for number, genes in enumerate(level.values()):
        if number % 3 == 0:
            del genes["patchy"]
        if number % 7 == 0:
            genes["core0-copy"] = genes["core0"]
        if number == 5:
            del genes["old2"]
    return level
