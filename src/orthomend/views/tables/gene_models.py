"""gene_models.tsv."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.formats.tsv import Column, lines, named, strings
from orthomend.model.gene_models import PROBLEMS
from orthomend.store.study import Study


def model_lines(study: Study) -> Iterator[pa.Array]:
    models = study.gene_models
    rows = np.arange(len(models))
    ids = pa.Array.take(*_of_genes(study.genes.ids, models.gene))
    return lines(
        (pc.if_else(models.gene >= 0, ids, strings(models.name.tolist())), rows),
        (strings(study.genes.species_names), models.species),
        (strings(list(PROBLEMS)), models.problem),
        named(models.start, str),
        named(models.end, str),
        named(models.orthogroup, study.orthogroup_name),
        _of_genes(study.genes.ids, models.counted_as),
        _of_genes(study.leaves, models.relative),
        (strings(models.contig.tolist()), rows),
    )


def _of_genes(names: pa.Array, genes: np.ndarray) -> Column:
    return pa.concat_arrays([strings([""]), names]), genes + 1
