"""The genes of a study that the rows of term files speak of."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from orthomend.base.errors import InputError
from orthomend.base.plurals import counted, some
from orthomend.formats.gene_names import names_of
from orthomend.formats.terms import Ontology, is_ontology, read_annotations, read_ontology
from orthomend.store.study import Study
from orthomend.views.finding import species_number

_ONE_SPECIES = 0.9  # A file is of one species if that has this share of the names that it matches.
_VERSION = re.compile(r"\.\d+$")


@dataclass
class Given:
    terms: dict[int, set[str]] = field(default_factory=lambda: defaultdict(set))  # of each gene
    symbols: dict[int, str] = field(default_factory=dict)
    descriptions: dict[str, str] = field(default_factory=dict)  # of terms
    notes: list[str] = field(default_factory=list)  # for the user


class _Index:
    """The genes of some species by each of their names. An isoform means the one that was kept."""

    def __init__(self, study: Study, chosen: np.ndarray) -> None:
        genes = study.genes
        own = np.flatnonzero(chosen[genes.species])
        kept = np.where(genes.isoform_of[own] < 0, own, genes.isoform_of[own]).tolist()
        self._ids: dict[str, list[int]] = defaultdict(list)
        self._others: dict[str, list[int]] = defaultdict(list)
        self._symbols: dict[str, list[int]] = defaultdict(list)
        columns = genes.ids, genes.locus_tags, genes.accessions, genes.symbols
        rows = zip(kept, *(column.take(own).to_pylist() for column in columns), strict=True)
        for gene, name, tag, accessions, symbol in rows:
            self._ids[name].append(gene)
            others = {other.casefold() for other in (name, tag, *accessions.split())}
            for other in others | {_VERSION.sub("", other) for other in others}:
                self._others[other].append(gene)
            self._symbols[symbol].append(gene)
            if symbol != symbol.casefold():
                self._symbols[symbol.casefold()].append(gene)

    def find(self, names: tuple[str, ...]) -> set[int]:
        """Only the first three names may be symbols: a synonym is often another gene's symbol."""
        tries = [(self._ids, name) for name in names]
        tries += [(self._others, name.casefold()) for name in names]
        tries += [(self._symbols, key) for name in names[:3] for key in (name, name.casefold())]
        return next((set(known[key]) for known, key in tries if key and key in known), set())


def read_given(study: Study, files: tuple[str, ...], chosen: np.ndarray) -> Given:
    """Read FILE or SPECIES:FILE. With an ontology, a gene also has the terms above its own."""
    given = Given()
    ontologies = []
    index = _Index(study, chosen) if files else None
    for file in files:
        path, species = _path_and_species(study, file)
        if is_ontology(path):
            ontologies.append(read_ontology(path))
        elif index:
            _read_file(study, path, species, index, given)
    if ontologies and not given.terms:
        raise InputError("an ontology names no genes", "Add the genes' terms with another --terms.")
    for ontology in ontologies:
        _add_ancestors(given, ontology)
    return given


def _path_and_species(study: Study, file: str) -> tuple[Path, int | None]:
    if not Path(file).exists():
        for colon in re.finditer(":", file):
            if (species := species_number(study, file[: colon.start()])) is not None:
                return Path(file[colon.end() :]), species
    return Path(file), None


def _read_file(study: Study, path: Path, species: int | None, index: _Index, given: Given) -> None:
    terms: dict[tuple[str, ...], set[str]] = defaultdict(set)
    symbols: dict[tuple[str, ...], str] = {}
    for annotation in read_annotations(path):
        terms[annotation.names].update(annotation.terms)
        symbols[annotation.names] = annotation.symbol
        given.descriptions |= {term: text for term, text in annotation.terms.items() if text}
    if not any(terms.values()):
        remedy = "Give each gene a term in its second column, and part the columns by tabs."
        raise InputError("this file has no gene with a term", remedy, path)
    found = {names: index.find(names) for names in terms}
    of_gene = study.genes.species
    if species is None:
        species = _species_of(list(found.values()), of_gene)
    group = study.placement.any_group()
    unknown: list[str] = []
    unclear: list[str] = []
    for names, genes in found.items():
        genes = {gene for gene in genes if species in (None, of_gene[gene])}
        groups = {group[gene] if group[gene] >= 0 else -1 - gene for gene in genes}
        if len(groups) != 1:
            (unclear if genes else unknown).append(names[0])
            continue
        for gene in genes:
            given.terms[gene] |= terms[names]
            if symbol := names_of([symbols[names]], names[0], ()).symbol:
                given.symbols.setdefault(gene, symbol)
    matched = len(found) - len(unknown) - len(unclear)
    if not matched:
        cause = f"none of its genes, such as {next(iter(found))[0][:60]!r}, is clearly one of ours"
        remedy = (
            "Use the ids, accessions, locus tags or symbols of genes.tsv, of a species that --from "
            "allows. If several species share them, write --terms SPECIES:FILE."
        )
        raise InputError(cause, remedy, path)
    where = "" if species is None else f" in {study.genes.species_names[species]}"
    given.notes.append(f"{path}: found {matched:,} of its {counted(len(found), 'gene')}{where}.")
    if unknown:
        given.notes.append(f"  Not found: {some(unknown, 3)}.")
    if unclear:
        remedy = "" if where else " --terms SPECIES:FILE names the species."
        given.notes.append(f"  Left out, as names of unrelated genes: {some(unclear, 3)}.{remedy}")


def _species_of(found: list[set[int]], of_gene: np.ndarray) -> int | None:
    """Return the species that a file is of, if it is of one and some of its names are ambiguous."""
    species = [set(of_gene[list(genes)].tolist()) for genes in found if genes]
    if all(len(own) == 1 for own in species):
        return None
    (best, most), (_, second) = Counter(number for own in species for number in own).most_common(2)
    return best if most >= _ONE_SPECIES * len(species) and most > second else None


def _add_ancestors(given: Given, ontology: Ontology) -> None:
    given.descriptions |= ontology.names
    above: dict[str, set[str]] = {}
    for terms in given.terms.values():
        for term in terms - above.keys():
            above[term] = set()
            waiting = [term]
            while waiting:
                new = set(ontology.parents.get(waiting.pop(), ())) - above[term]
                above[term] |= new
                waiting += new
        terms.update(*[above[term] for term in terms])


def group_terms(terms: dict[int, set[str]], group: np.ndarray) -> dict[int, Counter[str]]:
    """Count the genes of each group that have each term."""
    counts: dict[int, Counter[str]] = defaultdict(Counter)
    for gene, own in terms.items():
        if own and group[gene] >= 0:
            counts[int(group[gene])].update(own)
    return dict(counts)
