"""The tables of ``orthomend annotate``."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from orthomend.base.errors import InputError
from orthomend.base.plurals import counted
from orthomend.formats.cells import inert_list
from orthomend.store.study import Study
from orthomend.views.annotation.given import Given, group_terms
from orthomend.views.annotation.handing_on import (
    RELATIONS,
    SELF,
    Source,
    symbol_sources,
    term_sources,
)
from orthomend.views.exports.output import Output


def write_annotations(study: Study, output: Output, given: Given, chosen: np.ndarray) -> None:
    """Only the genes of the ``chosen`` species are sources."""
    known = enumerate(study.genes.symbols.to_pylist())
    is_source = (chosen[study.genes.species] & (study.genes.isoform_of < 0)).tolist()
    symbols = given.symbols | {gene: text for gene, text in known if text and is_source[gene]}
    if not symbols and not given.terms:
        cause = "no gene of these species has a symbol, and no terms were given"
        if (version := study.run["format_version"]) < 3:
            cause = f"results of format {version} hold no symbols, and no terms were given"
        remedy = "Add --terms, or repeat the run on input with symbols, such as GenBank files."
        raise InputError(cause, remedy, study.path)
    sources = sorted(symbol_sources(study, symbols).items())
    named = ((gene, symbols[source.gene], source) for gene, source in sources)
    _write_sources(study, output, "symbol", named)
    _write_sources(study, output, "term", term_sources(study, given.terms))
    output.add("orthogroup_terms.tsv", "orthogroup\tterm\tgenes\tdescription\n")
    for group, counts in sorted(group_terms(given.terms, study.placement.any_group()).items()):
        for term, count in sorted(counts.items()):
            cells = _inert(term), str(count), _inert(given.descriptions.get(term, ""))
            output.add(
                "orthogroup_terms.tsv", "\t".join([study.orthogroup_name(group), *cells]) + "\n"
            )


@cache
def _inert(text: str) -> str:
    return inert_list([text])[0]


def _write_sources(
    study: Study, output: Output, kind: str, rows: Iterable[tuple[int, str, Source]]
) -> None:
    ids = study.genes.ids.to_pylist()
    species = [study.genes.species_names[own] for own in study.genes.species.tolist()]
    output.add(
        f"{kind}s.tsv", f"gene\tspecies\t{kind}\tsource\trelation\tsupport\tsource_species\n"
    )
    had: set[int] = set()
    got: set[int] = set()
    for gene, text, source in rows:
        (had if source.relation == SELF else got).add(gene)
        output.add(
            f"{kind}s.tsv",
            f"{ids[gene]}\t{species[gene]}\t{_inert(text)}\t{ids[source.gene]}\t"
            f"{RELATIONS[source.relation]}\t{source.support:.3f}\t{species[source.gene]}\n",
        )
    if had:
        output.notes.append(
            f"{counted(len(had), 'gene')} had a {kind}, and {len(got):,} got one from an ortholog."
        )
