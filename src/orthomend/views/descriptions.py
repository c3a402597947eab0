"""Naming each group by what most of its genes are called."""

import re
from collections import Counter, defaultdict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from orthomend.model.genes import Genes
from orthomend.store.genes import numbers

# What databases add to a name to say how sure it is, or which isoform.
_QUALIFIERS = re.compile(
    r"^(?:(?:MULTISPECIES|PREDICTED|LOW QUALITY PROTEIN): *)+|,? isoform [\w.-]+\b|, partial\b"
    r"| \(Fragments?\)"
)
_SAYS_NOTHING = re.compile(
    r"hypothetical|unnamed|unknown|unannotated|no description|^uncharacteri[sz]ed"
    r"|^(?:(?:putative|predicted|probable|expressed|conserved|novel|uncharacteri[sz]ed)\W*)*"
    r"(?:protein|gene|orf)?$|^\W*(?:n/?a|none|null)?\W*$",
    re.IGNORECASE,
)


def commonest(descriptions: pa.StringArray, group: np.ndarray) -> tuple[list[str], np.ndarray]:
    """Return each group's name and the number of its genes that bear it.

    Case and qualifiers do not part two names. One that says nothing is taken only for want of
    another, and ties go to the first in the alphabet.
    """
    encoded = descriptions.dictionary_encode()
    texts = [_QUALIFIERS.sub("", text).strip() for text in encoded.dictionary.to_pylist()]
    spelling = {text.casefold(): text for text in sorted(texts)}
    number = {key: i for i, key in enumerate(sorted(spelling))}
    names = [spelling[key] for key in number]
    worth = np.array([bool(name) + (not _SAYS_NOTHING.search(name)) for name in names])
    name = np.array([number[text.casefold()] for text in texts])[encoded.indices.to_numpy()]
    keys = (group.astype(np.int64) * len(names) + name)[group >= 0]
    found, count = np.unique(keys, return_counts=True)
    owner, name = np.divmod(found, len(names))
    order = np.lexsort((-count, -worth[name], owner))
    best = order[np.diff(owner[order], prepend=-1) > 0]
    return [names[i] for i in name[best].tolist()], count[best] * (worth[name[best]] > 0)


def group_symbols(genes: Genes, group: np.ndarray) -> list[str]:
    """Return each group's commonest symbol, or "". ``group`` has each gene's, or -1.

    Case does not part two symbols. Ties go to the commoner spelling, then by the alphabet.
    """
    named = np.flatnonzero((group >= 0) & (numbers(pc.binary_length(genes.symbols)) > 0))
    spellings: dict[int, Counter[str]] = defaultdict(Counter)
    for own, symbol in zip(
        group[named].tolist(), genes.symbols.take(named).to_pylist(), strict=True
    ):
        spellings[own][symbol] += 1
    symbols = [""] * (int(group.max()) + 1)
    for own, counts in spellings.items():
        total: Counter[str] = Counter()
        for symbol, count in counts.items():
            total[symbol.casefold()] += count
        symbols[own] = min(
            counts, key=lambda s: (-total[s.casefold()], -counts[s], s.casefold(), s)
        )
    return symbols
