"""OrthoXML 0.5. A gene's id is its number plus one, and so is a taxon's."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow.compute as pc

from orthomend import __version__
from orthomend._species_tree import SpeciesTree
from orthomend.export.pieces import text_of
from orthomend.ingest.records import Catalogue
from orthomend.resolve.records import GeneTree

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}


def attribute(text: str) -> str:
    return text.translate(str.maketrans(_ENTITIES))


def groups_text(tree: GeneTree, genes: list[int], orthogroups: list[str], levels: list[str]) -> str:
    """Return a top-level group for each orthogroup. ``orthogroups`` names each gene's.

    Duplications in a row make one group, and so do speciations in a row at one taxon.
    """
    n = len(genes)
    outer = [-1] * (2 * n - 1)  # each node's parent, if a speciation lies above the node
    for inner in reversed(range(n - 1)):
        if tree.speciation[inner] or outer[n + inner] >= 0:
            a, b = tree.children[inner]
            outer[a] = outer[b] = inner
    text, tops = [f'<geneRef id="{gene + 1}"/>' for gene in genes], []
    for inner, (a, b) in enumerate(tree.children):
        body, above, place = text[a] + text[b], outer[n + inner], tree.place[n + inner]
        text[a] = text[b] = ""
        if not tree.speciation[inner]:
            if above >= 0 and tree.speciation[above]:
                body = f"<paralogGroup>{body}</paralogGroup>"
        elif above < 0 or not tree.speciation[above] or tree.place[n + above] != place:
            name = f' id="{orthogroups[tree.order[tree.start[a]]]}"' if above < 0 else ""
            body = (
                f'<orthologGroup{name} taxonId="{place + 1}">'
                f'<property name="TaxRange" value="{levels[place]}"/>{body}</orthologGroup>'
            )
            if above < 0:
                tops.append(f"    {body}\n")
        text.append(body)
    return "".join(sorted(tops))


def document(
    catalogue: Catalogue, tree: SpeciesTree, levels: list[str], groups: Iterable[bytes]
) -> Iterator[bytes]:
    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n<orthoXML xmlns="http://orthoXML.org/2011/" '
        f'version="0.5" origin="orthomend" originVersion="{__version__}">\n'
    ).encode()
    bounds = np.searchsorted(catalogue.species, range(len(catalogue.species_names) + 1)).tolist()
    for number, name in enumerate(catalogue.species_names):
        yield (
            f'  <species name="{attribute(name)}" taxonId="{number + 1}">\n'
            '    <database name="input" version="unknown">\n      <genes>\n'
        ).encode()
        first, last = bounds[number : number + 2]
        ids = catalogue.ids[first:last]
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
