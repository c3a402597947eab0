"""Proteins that come ready: what their annotation adds, and whether it encodes them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.base.plurals import some
from orthomend.formats import (
    coding_fasta,
    fasta,
    genbank,
    gene_names,
    gff_genome,
    linking,
    pseudogenes,
    translation,
)
from orthomend.formats.genetic_codes import Codes, assign_codes
from orthomend.formats.genome_files import Genome, Kind
from orthomend.formats.gff_rows import read_table
from orthomend.formats.products import Count, Model, Product, Reading

_NOT_ANNOTATED = "Found proteins that their annotation lacks"
_SEVERAL_LOCI = "Placed proteins that have one record for several loci at the first of those"
_NO_PROTEIN = "features whose protein has no record of its own in the FASTA file"


def add_side_files(
    genome: Genome, records: list[fasta.Protein], codes: Codes, reading: Reading
) -> None:
    """Give the products, which are those of ``records``, their genes, places, names and codons."""
    if genome.annotation:
        path = genome.annotation.path
        try:
            models = _annotation(genome, reading)
            _annotate(genome, records, models, reading)
            if genome.source.kind is Kind.PROTEINS:
                _add_codons(path, records, models, codes, reading)
        except InputError as error:
            if genome.insists:
                raise
            reading.pseudogenes = []
            _give_up(path, "An annotation was not used.", error, reading)
            reading.unused |= dict.fromkeys(map(str, genome.contigs), "its annotation was not used")
    if genome.coding and any(product.codons for product in reading.products):
        reading.unused[str(genome.coding)] = "the annotation gives the coding sequences"
    elif genome.coding:
        try:
            models = coding_fasta.read_models(genome.coding)
            _add_codons(genome.coding, records, models, codes, reading)
            reading.pseudogenes = pseudogenes.of_models(models) or reading.pseudogenes
        except InputError as error:
            _give_up(genome.coding, "Coding sequences were not used.", error, reading)


def _give_up(path: Path, what: str, error: InputError, reading: Reading) -> None:
    reading.warnings.append(f"{what} {str(error).splitlines()[0]}")
    reading.unused[str(path)] = error.cause
    reading.counts.pop(str(path), None)


def _annotation(genome: Genome, reading: Reading) -> list[Model]:
    """Return the models, with their bases if the genome is at hand and fits."""
    assert genome.annotation
    path = genome.annotation.path
    if genome.annotation.kind is not Kind.GFF:
        return sorted(genbank.models(path, Counter(), reading.pseudogenes), key=lambda m: m.place)
    table = read_table(path)
    if table.has_sequences or genome.contigs:
        try:
            return gff_genome.with_bases(table, path, genome.contigs, reading)
        except InputError as error:
            fault = str(error).splitlines()[0]
            reading.warnings.append(f"The proteins were not compared with their genome. {fault}")
            reading.unused |= dict.fromkeys(map(str, genome.contigs), error.cause)
    models = gff_genome.without_bases(table)
    reading.pseudogenes = pseudogenes.of_models(models)
    return models


def _annotate(
    genome: Genome, records: list[fasta.Protein], annotation: list[Model], reading: Reading
) -> None:
    assert genome.annotation
    index = linking.Index(annotation)
    models = [index.find(record.id, record.header) for record in records]
    if not any(models):
        raise index.no_match(genome.annotation.path, genome.source.path.name, records[0].id)
    reading.counts[str(genome.annotation.path)] = count_matches(annotation, models)
    reading.tally[_NOT_ANNOTATED] += models.count(None)
    reading.tally[_SEVERAL_LOCI] += sum(record.id in index.repeated for record in records)
    for number, model in enumerate(models):
        if model:
            reading.products[number] = _annotated(reading.products[number], model)


def _annotated(product: Product, model: Model) -> Product:
    only_header_tells = product.origin.gene and not model.origin.gene
    return product._replace(
        description=product.description or model.description,
        origin=product.origin if only_header_tells else model.origin,
        place=model.place,
        called=gene_names.merged(model.called, product.called),
    )


def _add_codons(
    path: Path, records: list[fasta.Protein], models: list[Model], codes: Codes, reading: Reading
) -> None:
    index = linking.Index(models)
    matches = [index.find(record.id, record.header) for record in records]
    if not any(matches):
        raise index.no_match(path, "the FASTA file", records[0].id)
    reading.counts[str(path)] = count_matches(models, matches)
    claims = {
        number: replace(model, id=product.id, protein=product.sequence)
        for number, (product, model) in enumerate(zip(reading.products, matches, strict=True))
        if model and model.dna and product.sequence
    }
    assign_codes(list(claims.values()), codes, path, reading)
    compare(list(claims.values()), path, reading)
    for number, model in claims.items():
        product = reading.products[number]
        called = gene_names.merged(product.called, model.called)
        reading.products[number] = product._replace(
            called=called, codons=model.dna, code=model.code
        )


def count_matches(models: list[Model], matches: Iterable[Model | None]) -> Count:
    """Account for the coding features of a file that only adds to given proteins."""
    used = set(map(id, matches))
    coding = [model for model in models if model.parts or model.dna or model.protein]
    left_out = Counter(m.left_out or _NO_PROTEIN for m in coding if id(m) not in used)
    return Count(len(coding), sum(id(model) in used for model in coding), left_out)


def compare(models: list[Model], path: Path, reading: Reading) -> None:
    """Warn of given proteins that their bases do not encode. The given ones are kept."""
    compared = [model for model in models if model.protein and model.dna]
    different = [f"{m.id} (line {m.line})" for m in compared if not translation.confirm(m)]
    if different:
        reading.warnings.append(
            f"{path}: {len(different):,} of {len(compared):,} given proteins differ from the "
            f"translation of their coding sequence, and are used as given: {some(different, 3)}."
        )
