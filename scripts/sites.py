"""The sites of a simulated protein, and their evolution under WAG at seven speeds."""

import random

import numpy as np
from asymmetree.seqevolve import SubstModel

_MODEL = SubstModel("a", "WAG")
_VALUES, _VECTORS = np.linalg.eig(_MODEL.Q)
_INVERSE = np.linalg.inv(_VECTORS)
_SPEEDS = np.array([0.01, 0.06, 0.2, 0.45, 0.85, 1.5, 3.93])  # of sites; their mean is 1
_INDELS = 0.012  # for each substitution


def random_sites(count: int, speeds: np.ndarray) -> np.ndarray:
    """A site is a residue and the number of its speed."""
    return np.column_stack(
        [np.random.choice(20, count, p=_MODEL.freqs / _MODEL.freqs.sum()), speeds]
    )


def mutated(sites: np.ndarray, length: float, indels: float = _INDELS) -> np.ndarray:
    """Return the sites after ``length`` substitutions for each one of mean speed."""
    decay = np.exp(np.outer(_SPEEDS * length, _VALUES))
    chances = ((_VECTORS * decay[:, None]) @ _INVERSE).real.cumsum(axis=2)[sites[:, 1], sites[:, 0]]
    residues = (chances < np.random.random((len(sites), 1))).sum(axis=1).clip(0, 19)
    sites = np.column_stack([residues, sites[:, 1]])
    for _ in range(np.random.poisson(indels * length * len(sites))):
        at, size = random.randrange(len(sites)), min(int(random.paretovariate(1.1)), 40)
        if random.random() < 0.5:
            sites = np.vstack([sites[:at], random_sites(size, np.full(size, 6)), sites[at:]])
        elif len(sites) > 60:
            sites = np.vstack([sites[:at], sites[at + size :]])
    return sites


def letters(sites: np.ndarray) -> str:
    return "".join(_MODEL.alphabet[residue] for residue in sites[:, 0].tolist())
