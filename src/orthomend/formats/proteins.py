"""The proteins of one genome, whichever files it came in."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.formats import fasta, genbank, gene_names, gff, headers, text, translation
from orthomend.formats.genome_files import Kind
from orthomend.formats.genome_folders import Genome
from orthomend.formats.linking import Index
from orthomend.formats.products import Model, NoGenesError, Product

_PLACEHOLDERS = 'Skipped records with text such as "Sequence unavailable" for a sequence'
_PSEUDOGENES = "Left out pseudogenes"
_NOT_ANNOTATED = "Found proteins that their annotation lacks"
_NOT_CODING = "Left out the records of RNA genes"
_NO_CONTIG = "Left out genes on contigs that the genome's FASTA lacks"
_RENAMED = "Named genes by their locus, because another locus has the same protein id"
_SEVERAL_LOCI = "Placed proteins that have one record for several loci at the first of those"
_RNA = re.compile(r"tRNA-\w+(\(\w+\))?|.* (ribosomal RNA|rRNA)( \(partial\))?|.*messenger RNA.*")


@dataclass
class Reading:
    """``tally`` counts what the user should hear of, by the start of a sentence."""

    products: list[Product] = field(default_factory=list)
    tally: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    placeholders: list[str] = field(default_factory=list)  # ids
    lack: str = ""  # why an optional genome has no proteins
    organism: str = ""  # with its strain, if the file names just one


def read_genome(genome: Genome, code: int) -> Reading:
    """``code`` is the genetic code for files that state none, or 0 for the one that fits."""
    reading, path, kind = Reading(), genome.source.path, genome.source.kind
    try:
        if kind in (Kind.PROTEINS, Kind.CODING):
            _from_fasta(genome, code, reading)
        elif kind is Kind.GFF:
            _from_models(_with_bases(path, genome.contigs, reading), code, path, reading)
        else:
            labels: list[str] = []
            _from_models(list(genbank.models(path, reading.tally, labels)), code, path, reading)
            reading.organism = labels[0] if len(set(labels)) == 1 else ""
    except NoGenesError as error:
        if not genome.optional:
            raise
        reading.lack = error.cause
    return reading


def _from_fasta(genome: Genome, code: int, reading: Reading) -> None:
    path, coding = genome.source.path, genome.source.kind is Kind.CODING
    records = list(fasta.records(path) if coding else fasta.proteins(path))
    products = list(map(headers.product, records))
    if genome.annotation:
        try:
            index = Index(genome.annotation.path, genome.annotation.kind)
            products = _annotated(records, products, index, genome, reading.tally)
        except InputError as error:
            if genome.insists:
                raise
            reading.warnings.append(f"An annotation was not used. {str(error).splitlines()[0]}")
    reading.products = products
    blank_placeholders(reading)
    if len(reading.placeholders) == len(products):
        raise InputError("this proteome has no sequence", "Fill it, or remove it.", path, 1)
    if coding:
        reading.products = _translated(records, products, code, path, reading)


def blank_placeholders(reading: Reading) -> None:
    """Such a gene stays listed, like one with an empty record."""
    for number, product in enumerate(reading.products):
        if fasta.is_placeholder(product.sequence):
            reading.placeholders.append(product.id)
            reading.products[number] = product._replace(sequence=b"")
    reading.tally[_PLACEHOLDERS] += len(reading.placeholders)


def _annotated(
    records: list[fasta.Protein],
    products: list[Product],
    index: Index,
    genome: Genome,
    tally: Counter[str],
) -> list[Product]:
    models = [index.find(record.id, record.header) for record in records]
    if not any(models):
        assert genome.annotation
        raise no_match(index, genome.annotation.path, genome.source.path.name, records[0].id)
    tally[_NOT_ANNOTATED] += models.count(None)
    tally[_SEVERAL_LOCI] += sum(record.id in index.repeated for record in records)
    return [
        product._replace(
            description=product.description or model.description,
            origin=model.origin,
            place=model.place,
            called=gene_names.merged(model.called, product.called),
        )
        if model
        else product
        for product, model in zip(products, models, strict=True)
    ]


def no_match(index: Index, path: Path, where: str, example: str) -> InputError:
    """Return the error for an annotation of which no id is among some proteins."""
    if not (model := next(iter(index.models.values()), None)):
        return InputError("there is no CDS or mRNA here", "Give the genes' annotation.", path)
    cause = (
        f"no id here, such as {model.id!r}, is that of a protein in {where}, such as {example!r}"
    )
    return InputError(cause, "Give the annotation that the proteins came from.", path, model.line)


def _translated(
    records: list[fasta.Protein], products: list[Product], code: int, path: Path, reading: Reading
) -> list[Product]:
    models: dict[int, Model] = {}
    dropped = set()
    for number, (record, product) in enumerate(zip(records, products, strict=True)):
        header = record.header.decode(errors="replace")
        pseudo = re.search(r"\[pseudo(gene)?=|_biotype:\w*pseudogene", header)
        if pseudo or _RNA.fullmatch(product.description):
            reading.tally[_PSEUDOGENES if pseudo else _NOT_CODING] += 1
            dropped.add(number)
        elif product.sequence:
            model = models[number] = Model(product.id, product.line, dna=product.sequence)
            tags = dict(re.findall(r"\[(\w+)=([^\]]*)\]", header))
            stated = tags.get("transl_table") or tags.get("gcode", "")
            model.code = int(stated) if re.fullmatch("[0-9]{1,2}", stated) else 0
            model.phase = {"2": 1, "3": 2}.get(tags.get("frame", ""), 0)
            model.lacks_start = "5'" in tags.get("partial", "") or "start_type=Edge" in header
            model.place, model.recoded = product.place, tags.get("transl_except", "")
    translation.translate(list(models.values()), code, path, reading.tally)
    dropped |= {number for number, model in models.items() if not model.protein}
    if len(dropped) == len(products):
        raise NoGenesError("there is no coding sequence here", "Give proteins.", path, 1)
    return [
        product._replace(sequence=own.protein, codons=own.dna, code=own.code)
        if (own := models.get(number))
        else product
        for number, product in enumerate(products)
        if number not in dropped
    ]


def _with_bases(path: Path, genomes: list[Path], reading: Reading) -> list[Model]:
    """Return the coding models of a GFF, whose contigs are read one at a time."""
    annotation = gff.read_gff(path)
    models = [model for model in annotation.models if model.parts]
    sources = [path] * annotation.has_sequences + genomes
    if models and not sources:
        remedy = (
            "Put the genome or the proteins beside it as FASTA, under the same name; or give the "
            "proteins to --proteomes and this file to --annotations."
        )
        raise NoGenesError("this annotation has no sequences", remedy, path)
    waiting: dict[str, list[Model]] = defaultdict(list)
    for model in models:
        if not model.pseudo:
            waiting[model.place.contig].append(model)
    spelled, seen = {_loosely(name): name for name in waiting}, ""
    exact = set(waiting)
    for source in sources:
        for seen, dna in fasta.contigs(source) if waiting else ():
            contig = seen if seen in exact else spelled.get(_loosely(seen), "")
            for model in waiting.pop(contig, ()):
                model.dna = _spliced(model, dna, contig in annotation.circular, path)
    lost = [model for own in waiting.values() for model in own]
    if 2 * len(lost) > len(models):
        cause = f"the contig {lost[0].place.contig!r} is not in {sources[-1].name}"
        remedy = f"Give the genome that was annotated; this one has names like {seen[:80]!r}."
        raise InputError(cause, remedy, path, lost[0].line)
    reading.tally[_NO_CONTIG] += len(lost)
    return [model for model in models if model.pseudo or model.place.contig not in waiting]


def _loosely(contig: str) -> str:
    return contig.rstrip("|").rpartition("|")[2].lower().removeprefix("chr")


def _spliced(model: Model, dna: bytes, circular: bool, path: Path) -> bytes:
    def joined(parts: list[tuple[int, int, int]]) -> bytes:
        return b"".join(translation.bases(b"".join(_around(dna, a, b)), s) for a, b, s in parts)

    last = max(end for _, end, _ in model.parts)
    coding = joined(model.parts) if last <= 2 * len(dna) else b""
    # Not every tool marks a contig as a circle; a gene that ends with a stop vouches for it.
    if last > len(dna) and not (coding and (circular or coding[-3:] in (b"TAA", b"TAG", b"TGA"))):
        cause = f"this CDS ends at {last:,}, and {model.place.contig!r} has {len(dna):,} bases"
        raise InputError(cause, "Give the whole genome that was annotated.", path, model.line)
    return coding


def _around(dna: bytes, start: int, end: int) -> Iterator[bytes]:
    """On a circle, GFF3 goes on counting past the last base."""
    yield dna[start - 1 : end]
    if end > len(dna):
        yield dna[max(start - 1 - len(dna), 0) : end - len(dna)]


def _from_models(models: list[Model], code: int, path: Path, reading: Reading) -> None:
    genes = [model for model in models if not model.pseudo]
    if not genes:
        remedy = "Give an annotated genome, or predict its genes first (Prokka, Bakta, BRAKER)."
        raise NoGenesError("there is no protein-coding gene (CDS) here", remedy, path)
    reading.tally[_PSEUDOGENES] += len(models) - len(genes)
    translation.translate(genes, code, path, reading.tally)
    taken = {model.id for model in genes}
    seen: dict[str, set[tuple[object, bytes]]] = defaultdict(set)
    for model in sorted((m for m in genes if m.protein), key=lambda model: model.place):
        name, locus = model.id, (model.origin.gene or model.place, model.protein)
        if locus in seen[name]:  # One gene on an alternative haplotype, or on both X and Y.
            continue
        seen[name].add(locus)
        if (copy := len(seen[name])) > 1:
            tags = [n for n in (*model.gene_names[:1], *model.names[2:3]) if n.split() == [n]]
            tags = tags[::-1] if not model.parts else tags  # GenBank's gene name is a symbol.
            numbered = (f"{name}_{number}" for number in range(copy, copy + len(taken) + 1))
            name = next(n for names in (tags, numbered) for n in names if n not in taken)
            taken.add(name)
            reading.tally[_RENAMED] += 1
        name = text.checked_name(name, path, model.line)
        reading.products.append(
            Product(
                name,
                model.protein,
                model.line,
                model.description,
                model.origin,
                model.place,
                model.called,
                model.dna,
                model.code,
            )
        )
