"""Where each gene ended up."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa

from orthomend.base.job import Job
from orthomend.estimate.records import Families
from orthomend.formats.tsv import formatted, lines, strings
from orthomend.group.records import REASONS, Grouping
from orthomend.history.records import Histories
from orthomend.model.genes import Genes
from orthomend.model.twins import Twins
from orthomend.resolve.records import Numbering, Resolved, leaf_names
from orthomend.store.genes import Sequences, load_genes
from orthomend.store.layout import family_name, homolog_group_name, orthogroup_name
from orthomend.views.groups import members

STATUSES = (*REASONS, "isoform", "placed")


class Placement:
    """Arrays over the genes, with -1 for none. A twin goes with its stand-in.

    ``shard`` and ``index`` say where the estimate has the family. ``lowest_hog`` is a row of
    ``hogs``, which is as ``resolve.hogs.levels`` describes it.
    """

    def __init__(self, job: Job, catalogue: Genes, modules: Twins, numbering: Numbering) -> None:
        self._job, self._numbering, self.catalogue = job, numbering, catalogue
        self.leaves, grouping = leaf_names(catalogue), Grouping.load(job.output("group"))
        self.family, self.orthogroup, self.lowest_hog, shard, index = np.full(
            (5, len(catalogue)), -1, np.int32
        )
        hogs: list[np.ndarray] = []
        for number, folder in enumerate(job.outputs("resolve")):
            families = Families.load(job.output("estimate", number))
            shard[families.genes] = number
            index[families.genes] = np.repeat(np.arange(len(families)), np.diff(families.start))
            resolved, before = Resolved.load(folder), sum(map(len, hogs))
            hogs.append(resolved.hogs.reshape(-1, 4).copy())
            for rows in (hogs[-1][:, 2], resolved.lowest_hog):
                rows[rows >= 0] += before
            for name in ("family", "orthogroup", "lowest_hog"):
                getattr(self, name)[resolved.genes] = getattr(resolved, name)
        self.hogs, self.stand_in, head = np.concatenate(hogs), grouping.stand_in, modules.head
        self.shard, self.index = shard[head], index[head]
        self.group, self.status = grouping.group[head], grouping.reason[head]
        self.status[catalogue.isoform_of >= 0] = STATUSES.index("isoform")
        self.status[self.family >= 0] = STATUSES.index("placed")
        self._fragment = grouping.fragment[head] & (self.family >= 0)
        self.descriptions = load_genes(job.output("genes")).descriptions
        self.histories = Histories.load(job.output("history"))
        self.specific = self._species_specific(grouping.private[head], head)

    def _species_specific(self, cluster: np.ndarray, head: np.ndarray) -> np.ndarray:
        """Number the groups of related genes that have no ortholog, after the orthogroups and from
        the largest down. A stand-in and its twins are related, whatever their hits.
        """
        genes = np.flatnonzero((self.orthogroup < 0) & (self.catalogue.isoform_of < 0))
        labels = np.where(cluster >= 0, cluster, -1 - head)[genes]
        _, first, label, size = np.unique(
            labels, return_index=True, return_inverse=True, return_counts=True
        )
        number = np.argsort(np.lexsort((first, -size))) + self._numbering.first_orthogroup[-1]
        specific = np.full(len(head), -1, np.int32)
        specific[genes] = np.where(size > 1, number, -1)[label]
        return specific

    def lines(self) -> Iterator[pa.Array]:
        catalogue, totals = self.catalogue, self._numbering.first_orthogroup
        rows, count = np.arange(len(catalogue)), max(totals[-1], self.specific.max() + 1)
        groups = strings(["", *map(orthogroup_name, range(count))])
        return lines(
            (catalogue.ids, rows),
            (strings(catalogue.species_names), catalogue.species),
            (self.leaves, rows),
            (strings(["", *map(family_name, range(len(totals) - 1))]), self.family + 1),
            (groups, self.orthogroup + 1),
            (strings(list(STATUSES)), self.status),
            (strings(["false", "true"]), self._fragment.astype(np.int8)),
            (pa.concat_arrays([strings([""]), catalogue.ids]), catalogue.isoform_of + 1),
            (self.descriptions, rows),
            (groups, self.specific + 1),
            formatted(self.histories.homolog_group, lambda h: homolog_group_name(h) * (h >= 0)),
        )

    def write_fasta(self, folder: Path) -> None:
        """Write each orthogroup's proteins under their leaf names, in the order of genes.tsv."""
        folder.mkdir()
        sequences, leaves = Sequences(self._job.output("genes")), self.leaves.to_pylist()
        for orthogroup, genes in members(self.orthogroup):
            records = (b">%s\n%s\n" % (leaves[gene].encode(), sequences[gene]) for gene in genes)
            (folder / f"{orthogroup_name(orthogroup)}.faa").write_bytes(b"".join(records))
