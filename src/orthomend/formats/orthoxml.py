"""OrthoXML 0.5. A gene's id is its number plus one, and so is a taxon's."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend import __version__
from orthomend.base.pieces import text_of
from orthomend.model.species_tree import SpeciesTree

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}


def attribute(text: str) -> str:
    return text.translate(str.maketrans(_ENTITIES))


def document(
    genes: pa.StringArray,
    species: np.ndarray,
    tree: SpeciesTree,
    levels: list[str],
    groups: Iterable[bytes],
) -> Iterator[bytes]:
    """``genes`` are sorted by ``species``, and ``levels`` names the nodes of the tree."""
    names = levels[: species[-1] + 1]
    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n<orthoXML xmlns="http://orthoXML.org/2011/" '
        f'version="0.5" origin="orthomend" originVersion="{__version__}">\n'
    ).encode()
    bounds = np.searchsorted(species, range(len(names) + 1)).tolist()
    for number, name in enumerate(names):
        yield (
            f'  <species name="{attribute(name)}" taxonId="{number + 1}">\n'
            '    <database name="input" version="unknown">\n      <genes>\n'
        ).encode()
        first, last = bounds[number : number + 2]
        ids = genes[first:last]
        for character, entity in _ENTITIES.items():
            ids = pc.replace_substring(ids, character, entity)
        numbers = pc.cast(np.arange(first + 1, last + 1), "string")
        parts = '        <gene id="', numbers, '" protId="', ids, '"/>\n'
        yield text_of(pc.binary_join_element_wise(*parts, "")).to_pybytes()
        yield b"      </genes>\n    </database>\n  </species>\n"
    taxa: dict[int, str] = {}
    for node, children in enumerate(tree.children()):
        start = f'<taxon id="{node + 1}" name="{attribute(levels[node])}"'
        taxa[node] = (
            f"{start}>{''.join(map(taxa.pop, children))}</taxon>" if children else f"{start}/>"
        )
    yield f"  <taxonomy>{taxa[len(levels) - 1]}</taxonomy>\n  <groups>\n".encode()
    yield from groups
    yield b"  </groups>\n</orthoXML>\n"
