"""Choosing the species tree and its root, and saying how sure they are."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import compress

import numpy as np

from orthomend.model.species_tree import SpeciesTree
from orthomend.phylo.constants import CLOCK_OF_SPECIES, MOST_CLOCK, ROOTINGS, SURE_ROOT
from orthomend.phylo.rooting import Unrooted, clock_deviation
from orthomend.species.distances import bootstrap
from orthomend.store.species_tree import Given, side_text

SAMPLES = 100  # of the bootstrap
_MANY_SPECIES = 100  # Beyond these, roots are also tried where a clock puts them.
_TRIED = 64  # for such roots: so many of the widest branches, and of the most even ones
_AS_GOOD = 1.1  # times the least deviation from a clock
Fits = Callable[[list[SpeciesTree]], np.ndarray]  # see ``Learner.fits``


def chosen_tree(
    given: Given,
    apart: np.ndarray,
    resampled: Iterable[np.ndarray],
    fits: Fits | None,
    names: list[str],
    warnings: list[str],
    population: np.ndarray | None = None,
) -> SpeciesTree:
    """Without ``fits``, a root that is not given goes between the sides that are farthest apart.

    Gene trees cannot root one ``population`` of strains, since they lack its twins. If there are
    several, the root lies between them.
    """
    if given.tree and given.rooted:
        return given.tree
    if given.outgroup.any():
        tree, root = _with_outgroup(apart, given.outgroup, warnings), np.nan
    else:
        unrooted = Unrooted(given.tree) if given.tree else Unrooted.joined(apart)
        branches = unrooted.widest(apart)
        misleading = len(apart) > _MANY_SPECIES
        if population is not None and population.max() + 1 < len(population):
            sides = ((population[side], population[~side]) for side in unrooted.splits[branches])
            between = [not np.isin(*two).any() for two in sides]
            fits = fits if any(between) else None
            branches = list(compress(branches, between)) or branches
            misleading = not any(between)
        guesses = _by_clock(unrooted, branches)[:ROOTINGS] if misleading and not given.tree else []
        trees = list(map(unrooted.rooted, dict.fromkeys(guesses + branches[:ROOTINGS])))
        # A given tree may have no lengths, or lengths that are no distances.
        deviations = (
            np.zeros(len(trees)) if given.tree else np.array(list(map(clock_deviation, trees)))
        )
        if given.tree and len(given.tree.children()[-1]) > 3:
            trees.insert(0, given.tree)  # Its root may be meant as a polytomy.
            deviations = np.zeros(len(trees))
        tree, root = _best_root(trees, deviations, fits, names, warnings, given.is_as_before)
    support = np.full(len(tree.parent), np.nan) if given.tree else _support(tree, resampled)
    support[-1] = root
    return replace(tree, support=support)


def _by_clock(unrooted: Unrooted, widest: list[int]) -> list[int]:
    """Return the branches that suit a clock about best, those with the most even sides first.

    Among many species the widest branches are those of the few fastest, and among strains those of
    genomes with errors. A root there would leave the ancestor only the genes that those few have.
    """
    inside = unrooted.splits.sum(axis=1)
    most_even = np.argsort(np.abs(2 * inside - unrooted.splits.shape[1]), kind="stable")
    tried = most_even[np.isin(most_even, [*most_even[:_TRIED], *widest[:_TRIED]])]
    deviation = np.array([clock_deviation(unrooted.rooted(branch)) for branch in tried.tolist()])
    return tried[deviation <= _AS_GOOD * deviation.min()].tolist()


def _with_outgroup(apart: np.ndarray, outgroup: np.ndarray, warnings: list[str]) -> SpeciesTree:
    unrooted, extra = Unrooted.joined(apart), 0.0
    if unrooted.find(outgroup) is None:
        warnings.append(
            "By their distances, the species of the outgroup are not one branch of the species "
            "tree. They were made one, as asked. Check that each lies outside all the others."
        )
    while (branch := unrooted.find(outgroup)) is None:
        extra = 2 * extra + float(apart.max()) + 1e-3
        unrooted = Unrooted.joined(apart + extra * (outgroup != outgroup[:, None]))
    unrooted.shorten(branch, extra)
    return unrooted.rooted(branch)


def _best_root(
    trees: list[SpeciesTree],
    deviations: np.ndarray,
    fits: Fits | None,
    names: list[str],
    warnings: list[str],
    is_as_before: Callable[[SpeciesTree], bool] | None,
) -> tuple[SpeciesTree, float]:
    """The support is a root's mean probability over bootstrap samples, with a clock and without.

    An earlier study's root stays unless it is as good as refuted, since a move changes the groups.
    """
    former = [i for i, tree in enumerate(trees) if is_as_before and is_as_before(tree)]
    if len(trees) == 1:
        return trees[0], np.nan
    remedy = "Name the outgroup with --outgroup, or give a rooted tree with --species-tree."
    if fits is None or not len(fitted := fits(trees)):
        guess = trees[min(former, default=0)]
        warnings.append(
            "The root of the species tree is a guess from the distances alone, with "
            f"{side_text(guess, names)} on one side. {remedy}"
        )
        return guess, np.nan
    excess = (deviations - deviations.min()) / CLOCK_OF_SPECIES
    fitted[:, :, 0] -= np.minimum(excess**2, MOST_CLOCK)
    support = np.zeros(len(trees))
    for weights in bootstrap(len(fitted), SAMPLES):
        totals = (fitted * weights[:, None, None]).sum(axis=0)
        odds = np.exp(totals - totals.max(axis=0))
        support += (odds / odds.sum(axis=0)).mean(axis=1) / SAMPLES
    best = int(fitted[:, :, 0].sum(axis=0).round(6).argmax())
    if best not in former and support[former].sum() > 1 - SURE_ROOT:
        best = max(former, key=support.__getitem__)
    if support[best] < SURE_ROOT:
        others = [i for i in np.argsort(-support, kind="stable") if i != best]
        listed = [i for i in others[:3] if i == others[0] or support[i] >= 0.02]
        first, *rest = (f"{side_text(trees[i], names)} ({support[i]:.2f})" for i in [best, *listed])
        warnings.append(
            f"The root of the species tree is doubtful. It sets apart {first}, but might instead "
            f"set apart {' or '.join(rest)}; the figures are supports. {remedy}"
        )
    return trees[best], round(float(support[best]), 4)


def _support(tree: SpeciesTree, resampled: Iterable[np.ndarray]) -> np.ndarray:
    """Return, for the branch above each node, the share of the resampled trees that have it."""

    def keys(splits: np.ndarray) -> list[bytes]:
        return [split.tobytes() for split in splits ^ splits[:, :1]]

    ours, found = keys(tree.clades()), []
    for apart in resampled:
        theirs = set(keys(Unrooted.joined(apart).splits))
        found.append([key in theirs for key in ours])
    return np.mean(found, axis=0) if found else np.full(len(ours), np.nan)
