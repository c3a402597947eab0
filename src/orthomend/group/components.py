"""Links between genes, and splitting their components where those are too large."""

from collections.abc import Callable, Iterable

import numpy as np

from orthomend.base.components import Components
from orthomend.model.groups import LINK


def make_links(a: np.ndarray, b: np.ndarray, strength: np.ndarray) -> np.ndarray:
    links = np.empty(len(a), LINK)
    links["a"], links["b"], links["strength"] = a, b, strength
    return links


def split_large(
    labels: np.ndarray, batches: Callable[[], Iterable[np.ndarray]], cap: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return new labels with no component above ``cap``, and the links that were cut.

    Only a maximum spanning forest is held. Its links are applied from the strongest down, with
    ties by gene, and one that would overfill a component is cut.
    """
    large = np.bincount(labels)[labels] > cap
    forest = np.empty(0, LINK)
    if not large.any():
        return labels, forest
    for links in batches():
        links = np.concatenate([forest, links[large[links["a"]]]])
        links = links[np.lexsort((links["b"], links["a"], -links["strength"]))]
        forest = links[Components(len(labels)).add(links)]
    parts = Components(len(labels))
    kept = parts.add(forest, cap)
    return np.where(large, parts.labels(), labels), forest[~kept]
