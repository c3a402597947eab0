"""Each gene's subgenome on disk. A study with no polyploid has no such file."""

from pathlib import Path

import numpy as np

from orthomend.model.genes import Genes
from orthomend.model.tips import Tips

SUBGENOMES = "subgenomes.npy"


def save_tips(tips: Tips, folder: Path) -> None:
    if tips.is_subgenome.any():
        subgenome = np.arange(len(tips)) - np.searchsorted(tips.species, tips.species)
        np.save(folder / SUBGENOMES, subgenome[tips.of_gene].astype(np.int8))


def load_tips(genes: Genes, folder: Path) -> Tips:
    path = folder / SUBGENOMES
    return Tips.of(genes, np.load(path) if path.exists() else None)
