"""The ``subgenomes`` step: which species are allopolyploids, and the subgenome of each gene."""

from functools import partial

import numpy as np

from orthomend.base.errors import InputError
from orthomend.base.job import Job, Notes
from orthomend.group.by_tips import scores_by_tips
from orthomend.group.relatives import Relatives
from orthomend.group.scores import read_scores
from orthomend.ingest.polyploids import named_polyploids
from orthomend.model.genes import Genes
from orthomend.model.survey import Survey
from orthomend.model.tips import Tips
from orthomend.model.twins import Twins
from orthomend.store.genes import load_genes, load_stand_ins
from orthomend.store.tips import save_tips
from orthomend.subgenomes import messages
from orthomend.subgenomes.copies import Copies, find_copies
from orthomend.subgenomes.counting import Peak, peaks
from orthomend.subgenomes.neighbours import line_of, no_line
from orthomend.subgenomes.sorting import sort_genes
from orthomend.subgenomes.verdict import Verdict, verdict


def run(job: Job) -> Notes:
    genes = load_genes(job.output("genes"))
    named = named_polyploids(job.settings, genes.species_names)
    if not (named or job.settings.find_polyploids):
        return Notes()
    stand_in = load_stand_ins(job.output("ingest"), len(genes))
    if Twins(stand_in, genes.species).spans_species.any():
        # Such twins have no hits to go by. Naming a polyploid keeps the search from making them.
        return Notes(warnings=messages.large_strains(genes))
    sorter = _Sorter(job, genes, stand_in)
    found = peaks(read_scores(sorter.files), genes.species, len(genes.species_names))
    for species in sorted(named):
        sorter.split_named(species, found.get(species), named[species])
    for species, peak in found.items():
        if job.settings.find_polyploids and peak.is_notable and species not in named:
            sorter.examine(species, peak)
    save_tips(Tips.of(genes, sorter.subgenome), job.folder)
    return sorter.notes


class _Sorter:
    """Takes one polyploid at a time. Each subgenome found is a relative for the next polyploid."""

    def __init__(self, job: Job, genes: Genes, stand_in: np.ndarray) -> None:
        self._job = job
        self._genes = genes
        self._followed = np.maximum(stand_in, genes.isoform_of)  # the gene that speaks for each
        self.files = [folder / "scores.arrow" for folder in job.outputs("score")]
        self.subgenome = np.zeros(len(genes), np.int64)
        self.notes = Notes()

    def examine(self, species: int, peak: Peak) -> None:
        copies = self._copies(species, peak)
        kind = verdict(copies, peak.copies)
        if not (peak.is_clear or kind == Verdict.HAPLOTYPES):
            return
        if kind == Verdict.HYBRID:
            self._split(species, copies, peak.copies)
        if kind != Verdict.SHARED:
            self.notes.warnings.append(messages.finding(kind, self._genes, species, peak))

    def split_named(self, species: int, peak: Peak | None, subgenomes: int) -> None:
        if peak and peak.share:
            self._split(species, self._copies(species, peak), subgenomes or peak.copies)
        if peak is None or not self.subgenome[self._range(species)].any():
            cause = (
                f"--polyploid names {self._genes.species_names[species]}, but no other species' "
                "gene has several copies in it, by which subgenomes could be told"
            )
            raise InputError(cause, "Leave the option out, or give the whole proteome.")
        if not peak.is_clear or subgenomes not in (0, peak.copies):
            self.notes.warnings.append(messages.few_copies(self._genes, species, peak))

    def _range(self, species: int) -> range:
        return range(*np.searchsorted(self._genes.species, [species, species + 1]).tolist())

    def _copies(self, species: int, peak: Peak) -> Copies:
        tips = Tips.of(self._genes, self.subgenome)
        relatives = np.concatenate([np.flatnonzero(tips.species == own) for own in peak.relatives])
        column = np.full(len(tips), -1)
        column[relatives] = np.arange(len(relatives))
        scores = partial(scores_by_tips, self.files, tips)
        survey = Survey.gather(self._job.outputs("ingest"))
        similarity = Relatives(scores, self._genes, survey, self._job.settings).similarity
        return find_copies(scores(), similarity, self._range(species), column[tips.of_gene])

    def _split(self, species: int, copies: Copies, subgenomes: int) -> None:
        own = self._range(species)
        line = no_line(len(own))
        if self._job.settings.gene_order:
            positions = self._genes.positions
            line = line_of(positions.contig[own], positions.start[own], copies)
        self.subgenome[own] = sort_genes(copies, line, subgenomes)
        kept = self._followed[own]
        self.subgenome[own] = self.subgenome[np.where(kept >= 0, kept, own)]
        self.subgenome[own] = np.unique(self.subgenome[own], return_inverse=True)[1]
        self.notes.add(Notes({"polyploids": 1, f"polyploids_by_{line.source or 'hits'}": 1}))
        if not line.source:
            self.notes.warnings.append(messages.no_neighbours(self._genes, species))
