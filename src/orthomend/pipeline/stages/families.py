"""The steps from hits to edited families."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from orthomend.pipeline.plan import Plan

STEPS = {
    "models": ("gene_models.step", "Checking gene models"),
    "score": ("group.scores", "Scoring pairs"),
    "subgenomes": ("subgenomes.step", "Looking for polyploids"),
    "group": ("group.step", "Grouping related genes"),
    "species": ("species.step", "Fitting the species tree"),
    "estimate": ("estimate.step", "Estimating orthology"),
    "edit": ("editing.step", "Editing to cographs"),
    "triples": ("resolve.triples", "Estimating the species tree"),
}


def add(plan: "Plan") -> None:
    settings = plan.settings
    if settings.graph:
        plan.add("group", 1, "calls", "graph max_group_size shards")
    else:
        keys = "estimator max_evalue shards"
        if settings.estimator == "best-hit":
            keys += " best_hit_fraction min_identity min_coverage"
        plan.add("models", plan.shards, "ingest", "estimator max_evalue shards")
        plan.add("score", plan.shards, "models", keys)
        if settings.estimator == "ensemble":
            plan.add(
                "subgenomes", 1, "score given_tree", "polyploid find_polyploids gene_order shards"
            )
        plan.add(
            "group",
            1,
            "score subgenomes",
            "hits graph estimator min_coverage max_group_size gene_order shards",
        )
        plan.add("species", 1, "group given_tree", "species_tree outgroup gene_order")
    keys = "graph estimator gene_order"
    if settings.estimator == "ensemble" and not settings.graph:
        keys += " replicates seed"
    plan.add("estimate", plan.shards, "group species", keys)
    plan.add("edit", plan.shards, "estimate", "method effort samples seed")
    if settings.graph:
        plan.add("triples", 1, "edit given_tree", "species_tree outgroup shards")


def needs(plan: "Plan", name: str) -> tuple[float, float]:
    if name not in ("estimate", "edit"):
        held = {
            "models": 2 * plan.share(name),
            "score": plan.share(name),
            "group": min(plan.hits_mb, 2000),
        }
        return plan.usual_needs(name, held.get(name, 0))
    memory, minutes = family_needs(plan, name)
    return memory, minutes * (20 if name == "edit" and plan.settings.effort == "thorough" else 1)


def family_needs(plan: "Plan", name: str) -> tuple[float, float]:
    """One family may hold all the hits, up to the square of the largest group."""
    share, giant = plan.share(name), min(4 * plan.hits_mb, plan.settings.max_group_size**2 / 5000)
    return plan.usual_needs(name, 2 * share + giant)[0], 15 + (share + giant) / 50
