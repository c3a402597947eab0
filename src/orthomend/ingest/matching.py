"""Matching the ids in a table to the genes of the catalogue."""

import difflib
import re
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

import numpy as np

from orthomend.base.errors import InputError
from orthomend.formats import fields, paths, text
from orthomend.ingest.outsiders import Outsiders
from orthomend.model.genes import Genes

_SEVERAL = -1
_DATABASES = "sp tr lcl ref gb emb dbj pir prf tpg tpe tpd cl bbs".split()
_RESERVED = re.compile("[:,()]")  # by Newick, and so replaced by OrthoFinder
_VERSIONED = re.compile(r"([A-Z]{1,3}_?\d{5,})\.\d+")


def rewritings(name: str) -> list[str]:
    """Return what BLAST, MMseqs2 or OrthoFinder may make of an id."""
    if name.startswith("consensus_"):
        return [name[10:], *rewritings(name[10:].replace("consensus_", ""))]
    parts, forms = name.split("|"), []
    if parts[0] == "gi" and len(parts) > 1:
        forms, parts = [f"gi|{parts[1]}"] if len(parts) > 3 else [parts[1]], parts[2:] or [""]
    if parts[0] == "gnl" and len(parts) > 2:
        forms += [f"{parts[1]}:{parts[2]}", parts[2]]
    elif parts[0] == "pdb" and len(parts) > 2:
        forms += [f"{parts[1]}_{parts[2]}", parts[1]]
    elif parts[0] == "pat" and len(parts) > 2:
        forms.append(parts[2])
    elif parts[0] in _DATABASES and len(parts) > 1:
        forms.append(parts[1] or parts[-1])
    return [*forms, _RESERVED.sub("_", name)] if _RESERVED.search(name) else forms


class Matcher:
    """Finds genes by id, also where an aligner has rewritten it or several species share it.

    Excluded genes and species are numbered after the catalogue's, so that they still tell a shared
    id's species. ``match`` gives -1 for them.
    """

    def __init__(self, catalogue: Genes, outsiders: Outsiders) -> None:
        self._kept, self._kept_species = len(catalogue), len(catalogue.species_names)
        self.absent, self._placeholders = set(outsiders.absent), outsiders.placeholders
        self._ids: list[str] = catalogue.ids.to_pylist()
        self._species_names = [*catalogue.species_names, *outsiders.excluded]
        species = [catalogue.species]
        for number, ids in enumerate(outsiders.excluded.values(), self._kept_species):
            self._ids += ids
            species.append(np.full(len(ids), number, np.int32))
        self.species_of = np.concatenate(species)
        self._gene = dict(zip(self._ids, range(len(self._ids)), strict=True))
        self._shared: dict[str, list[int]] = {}
        if len(self._gene) < len(self._ids):
            for gene, name in enumerate(self._ids):
                if self._gene[name] != gene:
                    self._shared.setdefault(name, [self._gene[name]]).append(gene)
            self._gene |= dict.fromkeys(self._shared, _SEVERAL)
        own = {name: i for i, name in enumerate(self._species_names)}
        self.species_number = own | {old: own[new] for old, new in outsiders.aliases.items()}
        self._rewritten = np.zeros(len(self._ids), np.bool_)
        self.rewritten = self._rewritten[: self._kept]

    @cached_property
    def _outcome(self) -> np.ndarray:
        """What ``match`` gives for each gene, and in the last entry for an unknown one."""
        outcome = np.arange(len(self._ids) + 1, dtype=np.int32)
        outcome[self._kept :] = outcome[self._placeholders] = -1
        return outcome

    @cached_property
    def _aliases(self) -> dict[str, list[int]]:
        aliases: dict[str, list[int]] = {}
        for gene, name in enumerate(self._ids):
            forms = rewritings(name)
            forms += [bare[1] for form in (name, *forms) if (bare := _VERSIONED.fullmatch(form))]
            for form in set(forms):
                aliases.setdefault(form, []).append(gene)
        return aliases

    @cached_property
    def _species_in_name(self) -> re.Pattern[str]:
        names = sorted(self.species_number, key=len, reverse=True)
        return re.compile("|".join(map(re.escape, names)))

    @cached_property
    def _whole_names(self) -> re.Pattern[str]:
        names = sorted([*self.species_number, *self.absent], key=len, reverse=True)
        return re.compile(rf"(?<![^\W_])(?:{'|'.join(map(re.escape, names))})(?![^\W_])")

    def names_in(self, path: Path) -> list[str]:
        """Return the species, absent ones too, that are whole words of a file's name."""
        return self._whole_names.findall(path.stem)

    def is_of_absent(self, path: Path) -> bool:
        """Tell the table of a pair of species of which one is absent."""
        names = self.names_in(path) if self.absent else []
        return len(names) == 2 and not self.absent.isdisjoint(names)

    def species_called(self, name: str) -> int | None:
        number = self.species_number
        if name in number:
            return number[name]
        return number.get(paths.species_of(name), number.get(name.replace(" ", "_")))

    def is_excluded(self, species: str) -> bool:
        return species in self.absent or (self.species_called(species) or 0) >= self._kept_species

    def _exactly(self, name: str) -> list[int]:
        return self._shared.get(name) or ([self._gene[name]] if name in self._gene else [])

    def candidates(self, name: str) -> list[int]:
        """Return the genes that an id may stand for."""
        bare = fields.unquoted(name)
        genes = self._exactly(name.strip()) or self._exactly(bare)
        if genes:
            return genes
        # A FASTA id ends at a no-break space, and an aligner's does not.
        for form in (bare, *rewritings(bare), bare.partition("\xa0")[0]):
            if genes := self._exactly(form) or self._aliases.get(form, []):
                return genes
        return []

    def species_named_by(self, path: Path, side: int) -> list[int]:
        """Return the species in a file's name, with the likelier one for that column first."""
        found = self._species_in_name.findall(path.name)
        if len(found) < 2:
            found = self._species_in_name.findall(path.parent.name)[-1:] + found
        # A short name such as "s" may also turn up inside a word; whole words count first.
        whole = [n for n in found if re.search(rf"(?<![^\W_]){re.escape(n)}(?![^\W_])", path.name)]
        ordered = whole if len(whole) > 1 else found
        return [self.species_number[name] for name in (ordered[::-1] if side else ordered)]

    def match(
        self,
        names: list[str],
        hints: Callable[[], list[int]],
        path: Path,
        line_of: Callable[[str], int],
    ) -> np.ndarray:
        """Return the gene of each id of one column. ``hints`` gives the species it may be of."""
        lookup = self._gene.get
        genes = np.fromiter([lookup(name, _SEVERAL) for name in names], np.int32, len(names))
        unsure = {i: self.candidates(names[i]) for i in np.flatnonzero(genes < 0).tolist()}
        for i, options in unsure.items():
            if not (options or self.absent):
                raise self._unknown(fields.unquoted(names[i]), path, line_of(names[i]))
        unsure, species = {i: own for i, own in unsure.items() if own}, self.species_of
        if any(len(options) > 1 for options in unsure.values()):
            # A hint counts only if every id of the column is of that species.
            for hint in hints():
                within = {i: [g for g in gs if species[g] == hint] for i, gs in unsure.items()}
                if (species[genes[genes >= 0]] == hint).all() and all(within.values()):
                    unsure = within
                    break
        for i, options in unsure.items():
            if len(options) > 1 and min(options) < self._kept:
                raise self._ambiguous(names[i], options, path, line_of(names[i]))
            genes[i] = gene = options[0]
            self._rewritten[gene] |= self._ids[gene] not in (
                names[i].strip(),
                fields.unquoted(names[i]),
            )
        return self._outcome[genes]

    def match_in(self, species: str, lines: dict[str, int], path: Path) -> dict[str, int]:
        """Return the gene of each id in ``lines``, which the file says are of ``species``."""
        if self.is_excluded(species):
            return dict.fromkeys(lines, -1)
        hints = [number] if (number := self.species_called(species)) is not None else []
        genes = self.match(list(lines), lambda: hints, path, lines.__getitem__)
        return dict(zip(lines, genes.tolist(), strict=True))

    def _unknown(self, name: str, path: Path, line: int) -> InputError:
        check_subject(name, path, line)
        text.checked_name(name, path, line)
        alike = [other for other in self._ids if other[:3].lower() == name[:3].lower()]
        near = difflib.get_close_matches(name, alike[:20_000], n=1, cutoff=0.8)
        return InputError(
            f"the id {name!r} is in no proteome or species map"
            + (f" (the nearest is {near[0]!r})" if near else ""),
            "Give the same proteomes that were searched, or add this gene to them or to the map. "
            "To leave its species out, name that with --exclude.",
            path,
            line,
        )

    def _ambiguous(self, name: str, genes: list[int], path: Path, line: int) -> InputError:
        first, second = (self._ids[gene] for gene in genes[:2])
        if first != second:
            cause = f"the id {name!r} may be a rewritten {first!r} or {second!r}"
            return InputError(
                cause, "Search again with plain ids, without -parse_seqids.", path, line
            )
        a, b = sorted(self._species_names[self.species_of[g]] for g in genes)[:2]
        return InputError(
            f"the id {name!r} occurs in several species ({a}, {b}), and nothing here says which "
            "is meant",
            f"Use one table for each pair of species, named like {a}_vs_{b}.tsv; or make the ids "
            "unique; or give --proteomes alone and let orthomend search.",
            path,
            line,
        )


def check_subject(name: str, path: Path, line: int) -> None:
    if "BL_ORD_ID" in name:
        cause = f"the subject {name!r} is a position in a BLAST database, not an id"
        remedy = "Make the database again with makeblastdb -parse_seqids, and repeat the search."
        raise InputError(cause, remedy, path, line)
