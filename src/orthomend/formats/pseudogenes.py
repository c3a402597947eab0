"""Keeping an annotation's pseudogenes, which give no protein, with their bases."""

from bisect import bisect_left, bisect_right

from orthomend.formats.gff_rows import Contig
from orthomend.formats.products import PSEUDOGENES, Model, Part, Place, Pseudogene, place_of
from orthomend.formats.translation import spliced

_LONGEST = 30_000  # bases that are kept of each


def pseudogene(name: str, contig: str, parts: list[Part], dna: bytes) -> Pseudogene:
    """``dna`` is the whole contig, or empty if that is not at hand."""
    bases = spliced(dna, parts)[:_LONGEST].decode()
    return Pseudogene("_".join(name.split()), place_of(contig, parts), bases)


def of_models(models: list[Model], dna: bytes = b"") -> list[Pseudogene]:
    """Return the pseudogenes among the models of a contig, or among those that have their bases."""
    found = []
    for model in models:
        if model.left_out == PSEUDOGENES:
            name = model.called.locus_tag or model.id
            if model.parts:
                found.append(pseudogene(name, model.place.contig, model.parts, dna))
            elif model.dna:
                found.append(Pseudogene(name, model.place, model.dna[:_LONGEST].decode("latin-1")))
    return found


def on_contig(contig: Contig, models: list[Model], dna: bytes = b"") -> list[Pseudogene]:
    """Return those of a GFF file's contig. Many have only a gene's row, and no CDS."""
    found = of_models(models, dna)
    starts = sorted(own.place.start for own in found)
    for name, rows in contig.genes.items():
        start, end, _ = rows[0].part
        if bisect_left(starts, start) < bisect_right(starts, end):
            continue
        get = rows[0].attributes.get
        biotype = get("gene_biotype") or get("biotype", "")
        is_pseudo = "pseudogene" in (rows[0].type, *rows[0].attributes) or get("pseudo") == "true"
        if (is_pseudo or "pseudogene" in biotype) and "RNA" not in biotype:
            name = get("locus_tag") or get("gene_id") or get("Name") or name
            found.append(pseudogene(name, contig.label, [rows[0].part], dna))
    return found


def distinct(pseudogenes: list[Pseudogene], genes: set[Place]) -> list[Pseudogene]:
    """Keep the first of each id and contig, unless a protein was given for its place."""
    first: dict[tuple[str, str], Pseudogene] = {}
    taken = {place for place in genes if place.contig}
    for own in pseudogenes:
        if own.place not in taken:
            first.setdefault((own.id, own.place.contig), own)
        if own.place.contig:
            taken.add(own.place)
    return list(first.values())
