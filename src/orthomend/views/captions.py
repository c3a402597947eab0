"""What a node is called, in ``explain``, in ``tree`` and in figures."""

from orthomend.model.forest import (
    DISJOINT,
    EVENT_NAMES,
    FRAGMENT,
    PIECES,
    SPECIATION,
    TRANSFER,
    Forest,
)
from orthomend.store.study import Study
from orthomend.views.finding import unique_name, with_symbol

_NOTES = {DISJOINT: "its sides share no species", FRAGMENT: "one side is a gene fragment"}


def gene_caption(study: Study, gene: int, name: str = "") -> str:
    description = study.genes.descriptions[gene].as_py()
    shown = with_symbol(study, gene, name or unique_name(study, gene))
    return f"{shown} ({study.tips.labels[study.tips.of_gene[gene]]}) {description}".rstrip()


def placed_event(study: Study, tree: Forest, node: int) -> str:
    """Name a node's event with its place, where that is known."""
    event, names = EVENT_NAMES[tree.event[node]], study.branch_names
    if tree.note[node] == PIECES:
        return "join of one gene's pieces"
    if tree.branch[node] < 0:
        return event
    if tree.event[node] == TRANSFER:
        return f"transfer from {names[tree.branch[node]]} to {names[tree.recipient(node)]}"
    return f"{event} in {names[tree.branch[node]]}"


def tree_caption(study: Study, tree: Forest, node: int) -> str:
    """Describe an inner node of a gene tree."""
    notes = [f"support {tree.support[node]:.2f}"]
    if tree.event[node] != TRANSFER and tree.note[node] in _NOTES:
        notes.append(_NOTES[tree.note[node]])
    if not tree.proved[node]:
        notes.append("only resolved")
    event = "speciation" if tree.event[node] == SPECIATION else placed_event(study, tree, node)
    return f"{event} ({'; '.join(notes)})"


def tenths(bits: float) -> str:
    return f"{round(float(bits), 1):g}"
