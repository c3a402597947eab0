"""Finding genes, groups and species by the names that a user types."""

import difflib
import re
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.base.errors import InputError
from orthomend.formats.text import MAX_ID
from orthomend.model.ids import FAMILY, HOMOLOG_GROUP, ORTHOGROUP
from orthomend.store.layout import CHANGE_TABLES, require_format_2
from orthomend.store.study import Study

_MOST_CHOICES = 30


def gene_id(study: Study, gene: int) -> str:
    return str(study.genes.ids[gene].as_py())


def species_name(study: Study, gene: int) -> str:
    return study.genes.species_names[study.genes.species[gene]]


def tip_name(study: Study, gene: int) -> str:
    """Return the gene's species, or in a polyploid its subgenome."""
    return study.tips.names[study.tips.of_gene[gene]]


def species_label(study: Study, gene: int) -> str:
    """Return the species as it is shown: its organism and strain, where the input named them."""
    return study.genes.species_labels[study.genes.species[gene]]


def with_symbol(study: Study, gene: int, name: str = "") -> str:
    """Return the gene's id or another ``name``, and then its symbol if it has one."""
    name = name or gene_id(study, gene)
    symbol = study.genes.symbols[gene].as_py()
    return f"{name} [{symbol}]" if symbol and symbol != name else name


def with_species(study: Study, gene: int) -> str:
    return f"{with_symbol(study, gene)} ({species_label(study, gene)})"


def unique_name(study: Study, gene: int) -> str:
    """Return the gene's id, and its species only if another has that id too."""
    name = gene_id(study, gene)
    return (
        name if len(_equal(study.genes.ids, name)) == 1 else f"{name}@{species_name(study, gene)}"
    )


def short_name(study: Study, gene: int) -> str:
    return with_symbol(study, gene, unique_name(study, gene))


def _equal(texts: pa.Array, text: str) -> list[int]:
    try:
        return list(pc.indices_nonzero(pc.equal(texts, text)).to_pylist())
    except UnicodeError:  # A shell can pass bytes that are no text.
        return []


def _matching(texts: pa.Array, pattern: str) -> list[int]:
    matches = pc.match_substring_regex(texts, pattern, ignore_case=True)
    return list(pc.indices_nonzero(matches).to_pylist())


def _called(study: Study, name: str, species: int | None = None) -> list[int]:
    """Return the genes with this id, or else with this id, symbol, tag or accession in any case."""
    genes = study.genes

    def among(found: list[int]) -> list[int]:
        return [gene for gene in found if species in (None, genes.species[gene])]

    if (exact := among(_equal(genes.ids, name))) or not name.isprintable():
        return exact
    if not 0 < len(name) <= MAX_ID:
        return []
    literal = "".join(f"\\x{{{ord(letter):X}}}" for letter in name)
    version = r"(?:\.\d+)?"
    by_id = among(_matching(genes.ids, f"^{literal}$"))
    found = by_id + _matching(genes.symbols, f"^{literal}$")
    found += _matching(genes.locus_tags, f"^{literal}$")
    found += _matching(genes.accessions, f"(?:^| ){literal}{version}(?: |$)")
    found = among(found) or among(_matching(genes.ids, f"^{literal}{version}$"))
    # A gene's names are those of all its isoforms, and mean the one that was kept.
    kept = {g if g in by_id or genes.isoform_of[g] < 0 else int(genes.isoform_of[g]) for g in found}
    if len(kept) > 1 and len({genes.species[gene] for gene in kept}) == 1:
        # In the fly, two symbols may differ only in case.
        kept = kept.intersection(_equal(genes.symbols, name)) or kept
    return sorted(kept)


def find_genes(study: Study, name: str) -> list[int]:
    """Return all genes that a name may mean: NAME, SPECIES:NAME, NAME@SPECIES, or a leaf."""
    found = _called(study, name)
    if not found and (name != unquote(name) or "@" in name):
        found = _equal(study.leaves, name)
    readings = [name.rpartition("@")[::2]]
    readings += [(name[colon.end() :], name[: colon.start()]) for colon in re.finditer(":", name)]
    for own, species in readings:
        if not found and (number := species_number(study, species)) is not None:
            found = _called(study, own, number)
    if found:
        return found
    known = [*study.genes.ids.to_pylist(), *filter(None, study.genes.symbols.to_pylist())]
    close = ", ".join(nearest(name, known))
    remedy = f"The nearest ids are: {close}" if close else "genes.tsv lists every id."
    if (version := study.run["format_version"]) < 3:
        remedy += f"\nResults of format {version} hold no symbols, locus tags or accessions."
    raise InputError(f"there is no gene {name!r}", remedy, study.path / "genes.tsv")


def find_gene(study: Study, name: str, group: np.ndarray | None = None) -> int:
    """Return the gene that a name means. Any of several will do if all share a ``group``."""
    found = find_genes(study, name)
    if len(found) == 1 or (group is not None and 0 <= group[found].min() == group[found].max()):
        return found[0]
    lines = ["Name one by its id, or as SPECIES:NAME:"]
    for gene in found[:_MOST_CHOICES]:
        number = study.placement.any_group()[gene]
        cells = [short_name(study, gene), species_name(study, gene)]
        cells.append(study.orthogroup_name(number) if number >= 0 else "")
        lines.append(f"  {'  '.join(cells)}  {study.genes.descriptions[gene].as_py()}".rstrip())
    if len(found) > _MOST_CHOICES:
        lines.append(f"  and {len(found) - _MOST_CHOICES:,} more, which genes.tsv lists")
    raise InputError(f"{len(found):,} genes are called {name!r}", "\n".join(lines))


def _group_name(study: Study, name: str) -> re.Match[str] | None:
    """A gene's id comes first, and so does a locus tag or an accession that looks like a group."""
    match = re.fullmatch(r"([FH])(\d{6,12})|OG(\d{7,12})", name.upper(), re.ASCII)
    return None if not match or _called(study, name) else match


def group_members(study: Study, name: str) -> np.ndarray | None:
    """Return the genes of the family or group with this name, or None if it names no such thing."""
    if not (match := _group_name(study, name)):
        return None
    kind = {"F": FAMILY, "H": HOMOLOG_GROUP, None: ORTHOGROUP}[match[1]]
    number = int(match[2]) - 1 if match[1] else int(match[3])
    own = study.groups_of(kind)
    genes = np.flatnonzero((own == study.rows_of(kind, np.array(number))) & (own >= 0))
    if not len(genes):
        remedy = "genes.tsv lists every group."
        if study.ids and 0 <= number < study.ids.issued[kind]:
            table = CHANGE_TABLES[kind != ORTHOGROUP]
            remedy = f"An earlier study had it. The {table} of the next one says what became of it."
        raise InputError(f"there is no {name}", remedy, study.path)
    return genes


def names_homolog_group(study: Study, name: str) -> bool:
    match = _group_name(study, name)
    return match is not None and match[1] == "H"


def find_family(study: Study, name: str) -> int:
    """Return the family with this name, that of a gene, or the largest of a group."""
    family = study.placement.family
    if (genes := group_members(study, name)) is None:
        gene = find_gene(study, name, family)
        if family[gene] < 0:
            cause = f"{with_species(study, gene)} has no family"
            raise InputError(cause, "`orthomend explain` says why.")
        return int(family[gene])
    if not len(own := family[genes][family[genes] >= 0]):
        remedy = "`orthomend tree --history` draws how they are related."
        raise InputError(f"the genes of {name} are alone, with no ortholog or family", remedy)
    return int(own.min())


def find_member(study: Study, name: str, group: np.ndarray) -> int:
    """Return a gene that stands for the named gene or group, in order to look up its ``group``."""
    genes = group_members(study, name)
    gene = find_gene(study, name, group) if genes is None else int(genes[group[genes].argmax()])
    if (kept := study.genes.isoform_of[gene]) >= 0:
        cause = f"{with_species(study, gene)} was set aside"
        raise InputError(cause, f"Ask for its isoform {gene_id(study, kept)}.")
    return gene


def find_homolog_group(study: Study, name: str) -> int:
    """Return the homolog group with this name, or that of a gene or any group of genes."""
    require_format_2(study.run, study.path, "histories")
    group = study.placement.homolog_group
    return int(group[find_member(study, name, group)])


def species_number(study: Study, name: str) -> int | None:
    """Find a species by its name, or else by its name or label in any case, with _ for a space."""
    genes = study.genes
    if name in genes.species_names:
        return genes.species_names.index(name)
    found = {
        number
        for names in (genes.species_names, genes.species_labels)
        for number, own in enumerate(names)
        if own.casefold().replace(" ", "_") == name.casefold().replace(" ", "_")
    }
    return found.pop() if len(found) == 1 else None


def find_species(study: Study, name: str) -> int:
    if (number := species_number(study, name)) is None:
        alike = ", ".join(nearest(name, study.genes.species_names))
        remedy = f"The nearest names are: {alike}" if alike else "genes.tsv lists them all."
        raise InputError(f"there is no species {name!r}", remedy, study.path / "genes.tsv")
    return number


def chosen_species(study: Study, names: tuple[str, ...]) -> np.ndarray:
    """Mark the species with these names, or all if there is none."""
    chosen = np.full(len(study.genes.species_names), not names)
    chosen[[find_species(study, name) for name in names]] = True
    return chosen


def nearest(name: str, ids: list[str]) -> list[str]:
    """Ids that contain the name, or else those spelt most alike among a shortlist."""
    lower = name.lower()
    containing = {other for other in ids if lower in other.lower()}
    if containing:
        return sorted(containing, key=lambda other: (len(other), other))[:5]
    pieces = {lower[i : i + 3] for i in range(min(len(lower) - 1, 40))}
    ranked = sorted(dict.fromkeys(ids), key=lambda o: -sum(map(o.lower().__contains__, pieces)))
    return difflib.get_close_matches(name, ranked[:500], n=5, cutoff=0.4)
