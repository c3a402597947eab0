"""OrthoXML 0.5: a group for each orthogroup. A gene's or taxon's id is its number plus one."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend import __version__
from orthomend.base.arrays import members
from orthomend.base.trees import nested, text_of
from orthomend.formats.tsv import formatted, strings
from orthomend.model.forest import SPECIATION, Forest
from orthomend.store.study import Study

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
_NODES = 200_000  # in a batch


def attribute(text: str) -> str:
    return text.translate(str.maketrans(_ENTITIES))


def document(study: Study) -> Iterator[bytes | pa.Buffer]:
    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n<orthoXML xmlns="http://orthoXML.org/2011/" '
        f'version="0.5" origin="orthomend" originVersion="{__version__}">\n'
    ).encode()
    yield from _species(study)
    yield from (b"  <taxonomy>", _taxonomy(study), b"</taxonomy>\n  <groups>\n")
    for first, trees in study.histories.restricted(study.placement.orthogroup).batches(_NODES):
        yield _groups(study, trees, first)
    yield b"  </groups>\n</orthoXML>\n"


def _species(study: Study) -> Iterator[bytes | pa.Buffer]:
    """A subgenome is listed as a species, since it is a taxon of the tree."""
    for number, own in members(study.tips.of_gene):
        name = study.tips.names[number]
        yield (
            f'  <species name="{attribute(name)}" taxonId="{number + 1}">\n'
            '    <database name="input" version="unknown">\n      <genes>\n'
        ).encode()
        ids = study.genes.ids.take(own)
        for character, entity in _ENTITIES.items():
            ids = pc.replace_substring(ids, character, entity)
        numbers = pc.cast(own + 1, "string")
        parts = '        <gene id="', numbers, '" protId="', ids, '"/>\n'
        yield text_of(pc.binary_join_element_wise(*parts, ""))
        yield b"      </genes>\n    </database>\n  </species>\n"


def _taxonomy(study: Study) -> pa.Buffer:
    nodes, parent = study.species_tree.preorder()
    starts = [f'<taxon id="{n + 1}" name="{attribute(study.branch_names[n])}"' for n in nodes]
    is_inner = (nodes >= len(study.tips)).tolist()
    opening = [
        text + (">" if inner else "/>") for text, inner in zip(starts, is_inner, strict=True)
    ]
    return text_of(nested(parent, strings(opening), strings(["</taxon>" * i for i in is_inner])))


def _groups(study: Study, trees: Forest, first: int) -> pa.Buffer:
    """Paralogs in a row make one group, and so do speciations in a row at one taxon."""
    is_root, is_leaf, series = trees.parent < 0, trees.gene >= 0, trees.event == SPECIATION
    same_taxon = trees.branch == trees.branch[trees.parent]
    merged = ~is_root & (series == series[trees.parent]) & (same_taxon | ~series)
    kind = np.select([is_leaf, merged, series], [0, 1, 2], 3)
    taxa = [
        f' taxonId="{node + 1}"><property name="TaxRange" value="{attribute(name)}"/>'
        for node, name in enumerate(study.branch_names)
    ]
    number = np.where(is_root, first + trees.tree_numbers(), -1)
    opening = pc.binary_join_element_wise(
        strings(["", "    "]).take(is_root.view(np.int8)),
        strings(['<geneRef id="', "", "<orthologGroup", "<paralogGroup"]).take(kind),
        pc.if_else(is_leaf, pc.cast(trees.gene + 1, "string"), ""),
        pa.Array.take(*formatted(number, lambda n: f' id="{study.orthogroup_name(n)}"' * (n >= 0))),
        strings(['"/>', "", "", ">", *taxa]).take(np.where(kind == 2, 4 + trees.branch, kind)),
        "",
    )
    ends = ["", "", "</orthologGroup>", "</paralogGroup>"]
    closing = strings(ends + [f"{end}\n" for end in ends]).take(kind + 4 * is_root)
    return text_of(nested(trees.parent, opening, closing))
