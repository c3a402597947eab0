"""The orthogroups and species-specific groups together, with their names and their species."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from orthomend.export.genes import Placement
from orthomend.store.layout import family_name, orthogroup_name
from orthomend.views.descriptions import commonest
from orthomend.views.groups import by_species, id_cells, members


class Groups:
    """Lists over the groups, by number. ``family`` is -1 for a species-specific one."""

    def __init__(self, placement: Placement) -> None:
        self._placement = placement
        group = np.maximum(placement.orthogroup, placement.specific)
        self.descriptions, self._described = commonest(placement.descriptions, group)
        self.family: list[int] = []
        self.genes: list[int] = []
        self.species: list[int] = []
        self.sets: Counter[bytes] = Counter()  # of species, as int32
        for _, genes in members(group):
            first, own = genes[0], np.unique(placement.catalogue.species[genes]).astype(np.int32)
            self.family.append(int(placement.family[first]) if len(own) > 1 else -1)
            self.genes.append(len(genes))
            self.species.append(len(own))
            self.sets[own.tobytes()] += 1

    def description_lines(self) -> Iterator[bytes]:
        columns = self.family, self.genes, self.species, self.descriptions, self._described
        for number, (family, *rest) in enumerate(zip(*columns, strict=True)):
            row = orthogroup_name(number), family_name(family) if family >= 0 else "", *rest
            yield ("\t".join(map(str, row)) + "\n").encode()

    def species_specific_lines(self) -> Iterator[bytes]:
        catalogue = self._placement.catalogue
        for number, genes in members(self._placement.specific):
            ids = by_species(
                catalogue.species[genes].tolist(), catalogue.ids.take(genes).to_pylist()
            )
            cells = id_cells(ids, len(catalogue.species_names))
            yield f"{orthogroup_name(number)}\t{cells}\n".encode()
