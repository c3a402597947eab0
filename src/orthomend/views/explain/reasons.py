"""The relation of a pair and its recorded cause, in a biologist's words."""

from orthomend.model.calls import Cause
from orthomend.model.forest import ANCIENT, DUPLICATION, ORIGIN, REMOTE, SPECIATION, TRANSFER
from orthomend.store.study import Study
from orthomend.views.captions import tenths
from orthomend.views.explain.models import by_other_part
from orthomend.views.explain.order import shared_neighbours
from orthomend.views.explain.sides import Pair, Side
from orthomend.views.finding import gene_id, short_name, tip_name

_RELATIONS = {
    DUPLICATION: "they are paralogs, from a duplication before their species split.",
    TRANSFER: "they are xenologs: a horizontal transfer probably lies between them.",
    ORIGIN: "they are related, but each has an origin of its own among these species.",
}
_FOR = {
    Cause.UNRECORDED: "they parted when their species did.",
    Cause.GIVEN: "the given graph calls them orthologs.",
    Cause.BEST_HIT: "they are among each other's best hits.",
    Cause.CLOSEST: "each is the other's closest match in its species, and they parted when the "
    "species did.",
    Cause.INDIRECT: "they do not hit each other, but their relatives trace both to one ancestral "
    "gene.",
}
_AGAINST = {
    Cause.GIVEN: " The given graph does not call them orthologs.",
    Cause.BEST_HIT: " They are not each other's best hits.",
    Cause.NO_HIT: " They do not hit each other.",
}
_APART = {
    ANCIENT: " At the pace of their relatives, they are far too distant to be orthologs.",
    REMOTE: " They are only distantly related, compared with their closest matches.",
}
_BY_TREES = {*Cause} - {Cause.UNRECORDED, Cause.GIVEN, Cause.BEST_HIT}
_CLOSE_RIVAL = 0.9  # of a pair's own score
_ADDED = (
    "taken alone they did not look like orthologs, but their relatives' calls fit one gene tree "
    "best if they are."
)
_REMOVED = (
    " Taken alone they looked like orthologs, but no gene tree gives that together with their "
    "relatives' calls, and this was the weaker evidence."
)


def reason(study: Study, pair: Pair) -> str:
    if pair.kin == "orthologs":
        return _between_tips(study, pair)
    start = "they are in two subgenomes of an allopolyploid, which stand for its parent species"
    were = "were" if pair.event == SPECIATION else "were not"
    return f"{start}, and {were} orthologs in those: {_between_tips(study, pair)}"


def _between_tips(study: Study, pair: Pair) -> str:
    if not pair.foreign and study.tips.is_subgenome[study.tips.of_gene[pair.first.gene]]:
        return "they are of one subgenome, and such genes are neither orthologs nor homeologs."
    if not pair.foreign:
        whole = study.gene_models.whole(len(study.genes))
        if whole[pair.first.gene] == whole[pair.second.gene]:
            return "they are pieces of one gene, and no copies of it."
        return "they are of one species, and such genes are never orthologs."
    if pair.first.head == pair.second.head:
        return "they are nearly identical, and neither species has a rival copy that is closer."
    estimated = pair.calls is not None and pair.calls.edge[pair.index]
    if pair.event == SPECIATION:
        return (_for(study, pair) if estimated else _ADDED) + _common_domain(study, pair)
    if fused := by_other_part(study, pair.first.gene, pair.second.gene):
        return fused
    if pair.event is None:
        return _unrelated(study, pair) + _partners(study, pair)
    why = _REMOVED if estimated else _against(study, pair)
    return _relation(study, pair) + why + _partners(study, pair)


def _common_domain(study: Study, pair: Pair) -> str:
    """Name a gene of another group that one of two orthologs hits about as well as the other."""
    if pair.cause not in _BY_TREES:
        return ""
    group = study.placement.group
    for own, other in pair.both_ways():
        rival = next((hit for hit in own.hits if group[hit.other] != group[own.head]), None)
        if rival and rival.score >= _CLOSE_RIVAL * own.bits(other.head):
            return (
                f" But {gene_id(study, own.gene)} scores {tenths(rival.score)} bits with "
                f"{short_name(study, rival.other)} of another family too, so a common domain may "
                "be all that they share."
            )
    return ""


def _relation(study: Study, pair: Pair) -> str:
    assert pair.tree is not None and pair.event is not None
    at_root = pair.tree.branch[pair.node] == len(study.branch_names) - 1
    if pair.event == DUPLICATION and at_root:
        return "they are ancient paralogs, from a duplication before any of these species split."
    return _RELATIONS[pair.event]


def _for(study: Study, pair: Pair) -> str:
    if pair.cause in _FOR:
        return _FOR[pair.cause]
    if pair.cause == Cause.COPY:
        own, other = min(pair.both_ways(), key=lambda two: _lead(two[0], two[1], True))
        if (closer := own.best_ortholog(but=other.head)) is None:
            return _FOR[Cause.UNRECORDED]  # Editing has removed the closer one.
        return (
            f"they are co-orthologs. {short_name(study, closer)} is closer to "
            f"{gene_id(study, own.gene)}, but it and {gene_id(study, other.gene)} are copies made "
            "after the two species split."
        )
    own, other = min(pair.both_ways(), key=lambda two: _lead(two[0], two[1], False))
    rival = next((hit.other for hit in own.hits if hit.other != other.head), None)
    if rival is None:
        return _FOR[Cause.UNRECORDED]
    why = "the family's history puts it in another line"
    if pair.cause == Cause.IN_PLACE:
        why = f"gene order speaks for this pair ({_neighbours(study, own, other.head, rival)})"
    return (
        f"they parted when their species did. {short_name(study, rival)} is closer to "
        f"{gene_id(study, own.gene)}, but {why}."
    )


def _lead(own: Side, other: Side, orthologs: bool) -> float:
    """Return by how many bits a gene prefers the other to its best rival, or rival ortholog."""
    rivals = [hit for hit in own.hits if hit.other != other.head]
    scores = (hit.score for hit in rivals if hit.other in own.orthologs or not orthologs)
    return own.bits(other.head) - max(scores, default=0)


def _against(study: Study, pair: Pair) -> str:
    assert pair.tree is not None
    if pair.cause != Cause.OUT_OF_PLACE:
        return _AGAINST.get(pair.cause) or _APART.get(pair.tree.note[pair.node], "")
    own, other = pair.first, pair.second
    if (partner := own.best_ortholog()) is None:
        return " Gene order speaks against them."
    return (
        f" Both species have both copies, and gene order pairs {gene_id(study, own.gene)} with the "
        f"other one ({_neighbours(study, own, partner, other.head)})."
    )


def _neighbours(study: Study, own: Side, gene: int, rival: int) -> str:
    ours, theirs = (len(shared_neighbours(study, own.head, g) or ()) for g in (gene, rival))
    return f"{ours} shared neighbours against {theirs}"


def _unrelated(study: Study, pair: Pair) -> str:
    if study.settings["graph"]:
        return "the given graph does not call them orthologs."
    if not pair.first.bits(pair.second.head):
        return "no hit was found between them, and no chain of close relatives links them."
    if not study.has_histories:
        return "they are not in one family."
    return "their likeness is too weak, or covers too little of them, to make them homologs."


def _partners(study: Study, pair: Pair) -> str:
    text = ""
    for own, other in pair.both_ways():
        if (partner := own.best_ortholog()) is not None:
            text += f" The {pair.kin[:-1]} of {gene_id(study, own.gene)} in "
            text += f"{tip_name(study, other.gene)} is {short_name(study, partner)}"
            ours, theirs = own.bits(other.head), own.bits(partner)
            text += f" ({tenths(theirs)} bits against {tenths(ours)})." if ours and theirs else "."
    return text
