"""Which terms are commoner than chance among the groups that changed on a branch.

The unit is a group, since the copies of one gene are not independent. Each kind of change is held
against the groups that could have had it, and only those that have any term.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orthomend.formats.cells import inert_list
from orthomend.store.study import Study
from orthomend.views.annotation.given import Given, group_terms
from orthomend.views.branch import CHANGES, CONTRACTED, EXPANDED, GAINED, LOST, Changes

HEADER = "change term description changed_with_term changed background_with_term background p q"
_LEAST_GROUPS = 2  # of the background, for a term to be tested
_LEAST_SUPPORT = 0.5  # A partial genome's losses have less, and would swamp the real ones.


class Test(NamedTuple):
    change: int
    term: str
    hits: list[int]  # the groups with both the change and the term
    changed: int
    with_term: int
    background: int


def _tests(changes: Changes, given: Given) -> Iterator[Test]:
    terms = group_terms(given.terms, changes.group)
    could_have = {
        GAINED: changes.after > 0,
        EXPANDED: changes.before > 0,
        CONTRACTED: changes.before > 1,
        LOST: changes.before > 0,
    }
    sure = np.round(changes.support, 3) >= _LEAST_SUPPORT
    for change, could in could_have.items():
        has_it = changes.change == change
        background = [g for g in sorted(terms) if could[g] and (sure[g] or not has_it[g])]
        changed = [group for group in background if has_it[group]]
        hits: dict[str, list[int]] = {}
        for group in changed:
            for term in terms[group]:
                hits.setdefault(term, []).append(group)
        counts = Counter(term for group in background for term in terms[group])
        for term, count in sorted(counts.items()):
            if changed and count >= _LEAST_GROUPS:
                yield Test(change, term, hits.get(term, []), len(changed), count, len(background))


def enrichment_lines(study: Study, changes: Changes, given: Given) -> tuple[list[str], str]:
    """Return the table and a sentence on it.

    Fisher's one-sided test is corrected over all terms and kinds of change, as by Benjamini and
    Hochberg. A term that no changed group has counts as tested, but is not listed.
    """
    from scipy.stats import false_discovery_control, hypergeom

    lines = [f"{HEADER} orthogroups\n".replace(" ", "\t")]
    if not (tests := list(_tests(changes, given))):
        return lines, "No term could be tested: no changed group has any, or none is in two groups."
    counts = np.array([(len(t.hits), t.changed, t.with_term, t.background) for t in tests])
    distinct, which = np.unique(counts, axis=0, return_inverse=True)
    hits, changed, with_term, background = distinct.T
    p = np.minimum(hypergeom.sf(hits - 1, background, with_term, changed), 1)[which.ravel()]
    q = false_discovery_control(p)
    named = study.placement.any_group().max()
    terms = inert_list([test.term for test in tests])
    descriptions = inert_list([given.descriptions.get(test.term, "") for test in tests])
    for row in np.argsort(p, kind="stable").tolist():
        if (test := tests[row]).hits:
            groups = ", ".join(
                study.orthogroup_name(group) for group in test.hits if group <= named
            )
            cells = [CHANGES[test.change], terms[row], descriptions[row], *map(str, counts[row])]
            lines.append("\t".join([*cells, f"{p[row]:.3g}", f"{q[row]:.3g}", groups]) + "\n")
    return lines, f"Tests of terms: {len(tests):,}, with {np.sum(q < 0.05):,} under a q of 0.05."
