"""Reading a GFF3 or GTF file together with its genome, one contig at a time."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from urllib.parse import unquote

from orthomend.base.errors import InputError
from orthomend.formats import fasta, gff, pseudogenes, tracks
from orthomend.formats.genetic_codes import code_in_title, organelle_in_title
from orthomend.formats.gff_rows import Contig, Table
from orthomend.formats.products import Model, Reading
from orthomend.formats.translation import STOPS, spliced

_NO_CONTIG = "genes on contigs that the genome's FASTA lacks"
_SAME_NAME = "Read genes from the first of several sequences that have one name"


def without_bases(table: Table) -> list[Model]:
    """Return the models in the order of their positions."""
    return _finished([model for contig in table.contigs for model in gff.models_on(contig)])


def with_bases(table: Table, path: Path, genomes: Sequence[Path], reading: Reading) -> list[Model]:
    """The same, and each coding model has its bases or is left out. ``path`` is the table's."""
    sources = [path] * table.has_sequences + list(genomes)
    waiting: dict[tuple[str, int], list[Contig]] = defaultdict(list)
    for contig in table.contigs:
        waiting[contig.name, contig.occurrence].append(contig)
    names = _Names([contig.name for contig in table.contigs])
    models: list[Model] = []
    ambiguous = set()
    unread = set(genomes)
    header = ""
    for meant_by, source in product((names.exactly, names.loosely), sources):
        if not any(contig.coding for own in waiting.values() for contig in own):
            break
        unread.discard(source)
        first_digest: dict[str, int] = {}
        times_seen = Counter[str]()
        for header, dna in fasta.contigs(source):
            if not (name := meant_by(header)):
                continue
            own = waiting.pop((name, times_seen[name]), [])
            times_seen[name] += 1
            if first_digest.setdefault(name, hash(dna)) != hash(dna) and not own:
                ambiguous.add(name)
            for contig in own:
                contig.organelle = contig.organelle or organelle_in_title(header)
                contig.code = contig.code or code_in_title(header)
                read = _read_from(contig, dna, path)
                reading.pseudogenes += pseudogenes.on_contig(contig, read, dna)
                models += read
    reading.tally[_SAME_NAME] += len(ambiguous)
    reading.unused |= dict.fromkeys(map(str, unread), "every contig was found in another file")
    unplaced = [m for own in waiting.values() for contig in own for m in gff.models_on(contig)]
    lost = [model for model in unplaced if model.parts and not model.left_out]
    if 2 * len(lost) > sum(bool(model.parts) for model in (*models, *unplaced)):
        cause = f"the contig {lost[0].place.contig!r} is not in {sources[-1].name}"
        remedy = f"Give the genome that was annotated; this one has names like {header[:80]!r}."
        raise InputError(cause, remedy, path, lost[0].line)
    for model in lost:
        model.left_out = _NO_CONTIG
    return _finished(models + unplaced)


def _finished(models: list[Model]) -> list[Model]:
    models.sort(key=lambda model: (model.place, model.id))
    tracks.settle_loose_models(models)
    return models


class _Names:
    """Finds the annotation's name for a sequence, which tools spell in several ways."""

    def __init__(self, names: list[str]) -> None:
        self._exact = {unquote(name): name for name in names} | {name: name for name in names}
        alike = defaultdict(set)
        for name in names:
            alike[_loosely(unquote(name))].add(name)
        self._loose = {form: min(own) for form, own in alike.items() if len(own) == 1}

    def exactly(self, header: str) -> str:
        words = header.split() or [""]
        forms = (header, words[0], "_".join(words))
        return next((self._exact[form] for form in forms if form in self._exact), "")

    def loosely(self, header: str) -> str:
        return "" if self.exactly(header) else self._loose.get(_loosely(header), "")


def _loosely(name: str) -> str:
    word = "".join(name.split()[:1])
    return word.rstrip("|").rpartition("|")[2].lower().removeprefix("chr")


def _read_from(contig: Contig, dna: bytes, path: Path) -> list[Model]:
    models = gff.models_on(contig, dna)
    for model in models:
        if model.parts and not model.left_out:
            last = max(end for _, end, _ in model.parts)
            model.dna = spliced(dna, model.parts) if last <= 2 * len(dna) else b""
            # Not every tool marks a circle; a gene that ends with a stop vouches for it.
            if last > len(dna) and not (model.dna and (contig.circular or model.dna[-3:] in STOPS)):
                cause = f"this CDS ends at {last:,}, and {contig.label!r} has {len(dna):,} bases"
                raise InputError(
                    cause, "Give the whole genome that was annotated.", path, model.line
                )
    return models
