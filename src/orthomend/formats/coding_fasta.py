"""The records of a FASTA file of coding sequences, as models."""

import re
from pathlib import Path

from orthomend.formats import fasta, headers, linking, recoding
from orthomend.formats.genetic_codes import code_in_title
from orthomend.formats.products import PSEUDOGENES, Model, Product

_NOT_CODING = "the records of RNA genes"
_RNA = re.compile(r"tRNA-\w+(\(\w+\))?|.* (ribosomal RNA|rRNA)( \(partial\))?|.*messenger RNA.*")


def models(records: list[fasta.Protein], products: list[Product]) -> list[Model]:
    """``products`` has what is known of each record. One with no sequence gets no bases."""
    return list(map(_model, records, products))


def read_models(path: Path) -> list[Model]:
    records = list(fasta.records(path))
    return models(records, list(map(headers.product, records)))


def _model(record: fasta.Protein, product: Product) -> Model:
    header = record.header.decode(errors="replace")
    tags = dict(re.findall(r"\[(\w+)=([^\]]*)\]", header))
    model = Model(
        record.id,
        record.line,
        names=list(linking.forms(record.id, record.header)),
        description=product.description,
        origin=product.origin,
        place=product.place,
        called=product.called,
        phase={"2": 1, "3": 2}.get(tags.get("frame", ""), 0),
        code=code_in_title(header),
        lacks_start="5'" in tags.get("partial", "") or "start_type=Edge" in header,
        dna=product.sequence,
    )
    recoding.add_exceptions(model, tags.get("transl_except", ""), [(1, len(model.dna), 1)])
    if re.search(r"\[pseudo(gene)?=|_biotype:\w*pseudogene", header):
        model.left_out = PSEUDOGENES
    elif _RNA.fullmatch(product.description):
        model.left_out = _NOT_CODING
    return model
