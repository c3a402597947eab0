"""Orthogroups with one aligned row for each species, to be laid end to end."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from orthomend.alignment.columns import GAP, aligned, codons, most_typical, plain, well_filled
from orthomend.alignment.representatives import clear_genes
from orthomend.store.genes import CodingSequences
from orthomend.store.study import Study
from orthomend.views.exports.proteins import Proteins


class Block(NamedTuple):
    """One orthogroup's columns: those that at least half of its chosen genes fill."""

    orthogroup: int
    genes: np.ndarray  # the chosen ones, by species
    rows: np.ndarray  # for every species; all gaps for one without a chosen gene
    had_copies: bool


def blocks(
    study: Study,
    groups: Iterable[tuple[int, np.ndarray]],
    cores: int = 1,
    coding: CodingSequences | None = None,
) -> Iterator[Block]:
    """Align the orthogroups that have two clear genes, as codons if ``coding`` is given."""
    proteins = Proteins(study)
    species = study.tips.of_gene

    def block(number: int, genes: np.ndarray, texts: list[str], had_copies: bool) -> Block:
        # The genes of a pangenome are alike enough to need no refining.
        rows = aligned(texts, refine=coding is None)
        chosen = most_typical(rows, species[genes])
        genes = genes[chosen]
        rows = rows[chosen]
        kept = well_filled(rows, 0.5)
        if coding is not None:
            pairs = zip(rows, genes.tolist(), strict=True)
            rows = np.array([codons(row, coding[g], coding.genetic_code(g)) for row, g in pairs])
        rows = rows[:, kept].reshape(len(genes), -1)
        whole = np.full((len(study.tips.names), rows.shape[1]), GAP, np.uint8)
        whole[species[genes]] = rows
        return Block(number, genes, whole, had_copies)

    with ThreadPoolExecutor(cores) as pool:
        waiting: deque[Future[Block]] = deque()
        for number, members in groups:
            genes = clear_genes(study, members)
            texts = list(map(plain, proteins.of_group(number, genes)))
            known = [
                place
                for place, gene in enumerate(genes.tolist())
                if texts[place] and (coding is None or coding.genetic_code(gene))
            ]
            if len(set(species[genes[known]].tolist())) > 1:
                had_copies = len(set(species[members].tolist())) < len(members)
                texts = [texts[place] for place in known]
                waiting.append(pool.submit(block, number, genes[known], texts, had_copies))
            if len(waiting) >= 2 * cores:
                yield waiting.popleft().result()
        yield from (future.result() for future in waiting)


def spans(found: list[Block]) -> Iterator[tuple[Block, str]]:
    """Yield each block with its first and last column, such as 1-250."""
    end = 0
    for block in found:
        yield block, f"{end + 1}-{end + block.rows.shape[1]}"
        end += block.rows.shape[1]


def records(found: list[Block], names: list[str]) -> Iterator[str]:
    """Yield a FASTA record for each species."""
    for species, name in enumerate(names):
        yield f">{name}\n{b''.join(block.rows[species].tobytes() for block in found).decode()}\n"


def empty_rows_notes(found: list[Block], names: list[str]) -> list[str]:
    filled = np.any([(block.rows != GAP).any(axis=1) for block in found], axis=0)
    absent = ", ".join(names[species] for species in np.flatnonzero(~filled))
    return [f"These species are in none, and have only gaps: {absent}"] if absent else []
