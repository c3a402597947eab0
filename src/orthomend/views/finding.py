"""Finding genes, groups and species by the names that a user types."""

import difflib
import re
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.base.errors import InputError
from orthomend.store.layout import require_format_2
from orthomend.store.study import Study


def gene_id(study: Study, gene: int) -> str:
    return str(study.genes.ids[gene].as_py())


def species_name(study: Study, gene: int) -> str:
    return study.genes.species_names[study.genes.species[gene]]


def with_species(study: Study, gene: int) -> str:
    return f"{gene_id(study, gene)} ({species_name(study, gene)})"


def short_name(study: Study, gene: int) -> str:
    """Return the gene's id, and its species only if another has that id too."""
    name = gene_id(study, gene)
    return (
        name if len(_equal(study.genes.ids, name)) == 1 else f"{name}@{species_name(study, gene)}"
    )


def _equal(texts: pa.Array, text: str) -> list[int]:
    try:
        return list(pc.indices_nonzero(pc.equal(texts, text)).to_pylist())
    except UnicodeError:  # A shell can pass bytes that are no text.
        return []


def find_gene(study: Study, name: str) -> int:
    """Find a gene by its id, as id@species, or by its leaf."""
    found = _equal(study.genes.ids, name)
    if not found:
        own, _, species = name.rpartition("@")
        found = [g for g in _equal(study.genes.ids, own) if species_name(study, g) == species]
    if not found and (name != unquote(name) or "@" in name):
        found = _equal(study.leaves, name)
    if len(found) > 1:
        options = ", ".join(short_name(study, gene) for gene in found[:8])
        raise InputError(f"{len(found)} species have a gene {name!r}", f"Name one: {options}")
    if not found:
        close = ", ".join(nearest(name, study.genes.ids.to_pylist()))
        remedy = f"The nearest ids are: {close}" if close else "genes.tsv lists every id."
        raise InputError(f"there is no gene {name!r}", remedy, study.path / "genes.tsv")
    return found[0]


def group_members(study: Study, name: str) -> np.ndarray | None:
    """Return the genes of the family or group with this name, or None if it names no such thing."""
    match = re.fullmatch(r"([FH])(\d{6,12})|OG(\d{7,12})", name)
    if not match or _equal(study.genes.ids, name):
        return None
    placement = study.placement
    if match[1]:
        own = placement.family if match[1] == "F" else placement.homolog_group
        genes = np.flatnonzero((own == int(match[2]) - 1) & (own >= 0))
    else:
        genes = np.flatnonzero(placement.any_group() == int(match[3]))
    if not len(genes):
        raise InputError(f"there is no {name}", "genes.tsv lists every group.", study.path)
    return genes


def names_homolog_group(study: Study, name: str) -> bool:
    return bool(re.fullmatch(r"H\d{6,12}", name)) and not _equal(study.genes.ids, name)


def find_family(study: Study, name: str) -> int:
    """Return the family with this name, that of a gene, or the largest of a group."""
    family = study.placement.family
    if (genes := group_members(study, name)) is None:
        gene = find_gene(study, name)
        if family[gene] < 0:
            cause = f"{with_species(study, gene)} has no family"
            raise InputError(cause, "`orthomend explain` says why.")
        return int(family[gene])
    if not len(own := family[genes][family[genes] >= 0]):
        remedy = "`orthomend tree --history` draws how they are related."
        raise InputError(f"the genes of {name} are alone, with no ortholog or family", remedy)
    return int(own.min())


def find_homolog_group(study: Study, name: str) -> int:
    """Return the homolog group with this name, or that of a gene or any group of genes."""
    require_format_2(study.run, study.path, "histories")
    genes = group_members(study, name)
    gene = find_gene(study, name) if genes is None else int(genes[0])
    if (kept := study.genes.isoform_of[gene]) >= 0:
        cause = f"{with_species(study, gene)} was set aside"
        raise InputError(cause, f"Ask for its isoform {gene_id(study, kept)}.")
    return int(study.placement.homolog_group[gene])


def chosen_species(study: Study, names: tuple[str, ...]) -> np.ndarray:
    """Mark the species with these names, or all if there is none."""
    known = study.genes.species_names
    for name in names:
        if name not in known:
            alike = ", ".join(nearest(name, known))
            remedy = f"The nearest names are: {alike}" if alike else "genes.tsv lists them all."
            raise InputError(f"there is no species {name!r}", remedy, study.path / "genes.tsv")
    return np.array([not names or name in names for name in known])


def nearest(name: str, ids: list[str]) -> list[str]:
    """Ids that contain the name, or else those spelt most alike among a shortlist."""
    lower = name.lower()
    containing = {other for other in ids if lower in other.lower()}
    if containing:
        return sorted(containing, key=lambda other: (len(other), other))[:5]
    pieces = {lower[i : i + 3] for i in range(min(len(lower) - 1, 40))}
    ranked = sorted(dict.fromkeys(ids), key=lambda o: -sum(map(o.lower().__contains__, pieces)))
    return difflib.get_close_matches(name, ranked[:500], n=5, cutoff=0.4)
