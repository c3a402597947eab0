"""Finding the model of an annotation that a protein of a FASTA file belongs to."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.formats import genbank, gff_genome
from orthomend.formats.genome_files import Kind
from orthomend.formats.gff_rows import read_table
from orthomend.formats.products import Model

_ENDING = re.compile(r"(?:[.:]p(?:ep)?\d*|-P(?:rotein)?|\.\d+)$")
_NCBI_CDS = re.compile(r"lcl\|\S+?_(?:cds|prot)_(\S+)_\d+")
_TAG = re.compile(rb"(?:\b(?:transcript|locus_tag|protein_id|pacid)[=:]|FBgn\d+,)([^\s\];,]+)")


def forms(name: str, header: bytes = b"") -> Iterator[str]:
    """Yield what an annotation may call a protein, the surest first."""
    yield name
    tags = [tag.decode(errors="replace") for tag in _TAG.findall(header)]
    yield from tags
    if found := _NCBI_CDS.fullmatch(name):
        yield found[1]
    elif "|" in name:
        yield from (part for part in name.split("|")[name.startswith("jgi|") * 2 :] if part)
    yield re.sub(r"-P([A-Z]{1,2})$|_P(\d+)$", lambda m: f"-R{m[1]}" if m[1] else f"_T{m[2]}", name)
    for own in (name, *tags):
        yield _ENDING.sub("", own)


def read_models(path: Path, kind: Kind) -> list[Model]:
    """Return the models of an annotation by position, without looking for its genome."""
    if kind is Kind.GFF:
        return gff_genome.without_bases(read_table(path))
    return sorted(genbank.models(path, Counter()), key=lambda model: model.place)


class Index:
    """The models of one file, by every name. Of those that share a name, the first counts."""

    def __init__(self, models: list[Model]) -> None:
        models = sorted(models, key=lambda model: bool(model.left_out))
        self.models: dict[str, Model] = {}
        loci: dict[str, object] = {}
        self.repeated: set[str] = set()  # ids of proteins that several genes encode
        for model in models:
            self.models.setdefault(model.id, model)
            locus = model.origin.gene or model.place
            if loci.setdefault(model.id, locus) != locus:
                self.repeated.add(model.id)
        for model in models:
            for name in model.names:
                self.models.setdefault(name, model)
        for model in models:
            for name in (*model.gene_names, re.sub(r"(?<=\d{5})\.\d+$", "", model.id)):
                self.models.setdefault(name, model)

    def has_any(self, names: set[str]) -> bool:
        return not self.models.keys().isdisjoint(names)

    def no_match(self, path: Path, where: str, example: str) -> InputError:
        """Return the error for an annotation of which no id is among some proteins."""
        if not (model := next(iter(self.models.values()), None)):
            return InputError("there is no CDS or mRNA here", "Give the genes' annotation.", path)
        cause = (
            f"no id here, such as {model.id!r}, is that of a protein in {where}, such as "
            f"{example!r}"
        )
        return InputError(
            cause, "Give the annotation that the proteins came from.", path, model.line
        )

    def find(self, name: str, header: bytes = b"") -> Model | None:
        if name in self.models and b"[locus_tag=" not in header:
            return self.models[name]
        return next((self.models[f] for f in forms(name, header) if f in self.models), None)
