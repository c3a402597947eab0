"""The proteins of one genome, whichever files it came in."""

import re
from collections import Counter, defaultdict
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.formats import (
    coding_fasta,
    fasta,
    genbank,
    gff_genome,
    given_proteins,
    headers,
    pseudogenes,
    text,
    tracks,
    translation,
)
from orthomend.formats.genetic_codes import Codes, assign_codes
from orthomend.formats.genome_files import Genome, Kind
from orthomend.formats.gff_rows import read_table
from orthomend.formats.products import Count, Model, NoGenesError, Product, Reading

_PLACEHOLDERS = 'Skipped records with text such as "Sequence unavailable" for a sequence'
_REPEATED = "features that repeat another's id, gene and protein"
_RENAMED = "Named genes by their locus, because another locus has the same protein id"
_SAME_STOP = "Found genes that end at the same base as another, and may be one gene annotated twice"


def read_genome(genome: Genome, code: int, of_contigs: dict[str, int] | None = None) -> Reading:
    """``code`` and ``of_contigs`` are the user's genetic codes, as ``Codes`` describes them."""
    codes = Codes(code, of_contigs or {})
    reading = Reading(organism=genome.source.organism)
    path = genome.source.path
    try:
        if genome.source.kind in (Kind.PROTEINS, Kind.CODING):
            _from_fasta(genome, codes, reading)
        elif genome.source.kind is Kind.GFF:
            _from_annotation(_gff_models(path, genome.contigs, reading), path, codes, reading)
        else:
            _from_annotation(
                list(genbank.models(path, reading.tally, reading.pseudogenes)), path, codes, reading
            )
    except NoGenesError as error:
        if not genome.optional:
            raise
        reading.lack = error.cause
    places = {product.place for product in reading.products}
    reading.pseudogenes = pseudogenes.distinct(reading.pseudogenes, places)
    if reading.tally[genbank.SEVERAL_ORGANISMS]:
        reading.organism = ""
    return reading


def blank_placeholders(reading: Reading) -> None:
    """Such a gene stays listed, like one with an empty record."""
    for number, product in enumerate(reading.products):
        if fasta.is_placeholder(product.sequence):
            reading.placeholders.append(product.id)
            reading.products[number] = product._replace(sequence=b"")
    reading.tally[_PLACEHOLDERS] += len(reading.placeholders)


def _from_fasta(genome: Genome, codes: Codes, reading: Reading) -> None:
    path = genome.source.path
    is_coding = genome.source.kind is Kind.CODING
    records = list(fasta.records(path) if is_coding else fasta.proteins(path))
    reading.products = list(map(headers.product, records))
    blank_placeholders(reading)
    if len(reading.placeholders) == len(records):
        raise InputError("this proteome has no sequence", "Fill it, or remove it.", path, 1)
    given_proteins.add_side_files(genome, records, codes, reading)
    if not is_coding:
        reading.counts[str(path)] = Count(len(records), len(reading.products), {})
        return
    models = coding_fasta.models(records, reading.products)
    reading.pseudogenes += pseudogenes.of_models(models)
    _translate([model for model in models if model.dna], path, codes, reading)
    if all(model.left_out for model in models):
        raise NoGenesError("there is no coding sequence here", "Give proteins.", path, 1)
    reading.products = []
    _take(models, path, reading)


def _gff_models(path: Path, genomes: list[Path], reading: Reading) -> list[Model]:
    table = read_table(path)
    if not any(contig.coding for contig in table.contigs):
        return []
    if not (table.has_sequences or genomes):
        remedy = (
            "Put the genome or the proteins beside it as FASTA, under the same name; or give the "
            "proteins to --proteomes and this file to --annotations."
        )
        raise NoGenesError("this annotation has no sequences", remedy, path)
    return [m for m in gff_genome.with_bases(table, path, genomes, reading) if m.parts]


def _from_annotation(models: list[Model], path: Path, codes: Codes, reading: Reading) -> None:
    if all(model.left_out for model in models):
        remedy = "Give an annotated genome, or predict its genes first (Prokka, Bakta, BRAKER)."
        raise NoGenesError("there is no protein-coding gene (CDS) here", remedy, path)
    _translate(models, path, codes, reading)
    models.sort(key=lambda model: model.place)
    _make_ids_unique([model for model in models if not model.left_out], reading.tally)
    genes_ending_at = defaultdict(set)
    for model in models:
        if model.parts and not model.left_out:
            genes_ending_at[model.place.contig, tracks.last_base(model)].add(model.origin.gene)
    reading.tally[_SAME_STOP] += sum(len(genes) - 1 for genes in genes_ending_at.values())
    _take(models, path, reading)


def _translate(models: list[Model], path: Path, codes: Codes, reading: Reading) -> None:
    genes = [model for model in models if not model.left_out]
    assign_codes(genes, codes, path, reading)
    given_proteins.compare(genes, path, reading)
    translation.translate(genes, path, reading.tally)


def _make_ids_unique(models: list[Model], tally: Counter[str]) -> None:
    """The first model with an id keeps it. Another is a gene of its own, or only a repetition."""
    taken = {model.id for model in models}
    copies = Counter[str]()
    seen: dict[tuple[str, bytes], list[Model]] = defaultdict(list)
    for model in models:
        name = model.id
        if any(_is_same_gene(model, other) for other in seen[name, model.protein][-10:]):
            model.left_out = _REPEATED
            continue
        seen[name, model.protein].append(model)
        copies[name] += 1
        if copies[name] > 1:
            model.id = _free_name(model, copies[name], taken)
            taken.add(model.id)
            tally[_RENAMED] += 1


def _is_same_gene(first: Model, second: Model) -> bool:
    """NCBI gives one GeneID to a gene on alternative haplotypes, or on both X and Y."""
    if first.place.contig == second.place.contig:
        return first.place == second.place
    return first.origin.gene == second.origin.gene != ""


def _free_name(model: Model, copy: int, taken: set[str]) -> str:
    for name in (model.called.locus_tag, *model.gene_names[:1], *model.names[2:3]):
        if re.fullmatch(r"\S+", name) and name not in taken:
            return name
    while f"{model.id}_{copy}" in taken:
        copy += 1
    return f"{model.id}_{copy}"


def _take(models: list[Model], path: Path, reading: Reading) -> None:
    """Make a product of each model that is not left out, and account for all."""
    for model in models:
        if not model.left_out:
            name = text.checked_name(model.id, path, model.line)
            facts = model.description, model.origin, model.place, model.called
            product = Product(name, model.protein, model.line, *facts, model.dna, model.code)
            reading.products.append(product)
    left_out = Counter(model.left_out for model in models if model.left_out)
    reading.counts[str(path)] = Count(len(models), len(reading.products), left_out)
    for reason, count in left_out.items():
        reading.tally[f"Left out {reason}"] += count
