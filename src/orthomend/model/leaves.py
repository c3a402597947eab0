"""The names of genes in trees."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.base.trees import escape
from orthomend.model.genes import Genes


def leaf_names(genes: Genes) -> pa.StringArray:
    """Return each gene's id, made safe for Newick, and with ``@species`` where it is shared."""
    encoded = genes.ids.dictionary_encode()
    ids, code = encoded.dictionary, encoded.indices.to_numpy()
    odd = pc.match_substring_regex(ids, r"[^\w.|+/#-]")
    safe = pa.array(list(map(escape, ids.filter(odd).to_pylist())), pa.string())
    plain, shared = pc.replace_with_mask(ids, odd, safe).take(code), np.bincount(code)[code] > 1
    if not shared.any():
        return plain
    species = pa.array(list(map(escape, genes.species_names))).take(genes.species)
    leaves = pc.if_else(shared, pc.binary_join_element_wise(plain, species, "@"), plain)
    if not pc.any(pc.match_substring(safe, "@")).as_py():
        return leaves
    names, taken = leaves.to_pylist(), set(plain.to_pylist())
    for gene in np.flatnonzero(shared).tolist():
        while names[gene] in taken:  # Another gene's id looks like this.
            names[gene] += "@"
        taken.add(names[gene])
    return pa.array(names, pa.string())
