"""Groups of clusters that are surely orthologous, and their profiles."""

import numpy as np

from orthomend.search.composition import make_proteins
from orthomend.search.neighbours import Neighbourhood
from orthomend.search.pairwise import Aligner
from orthomend.search.profiles import consensus_of, profile_of, stack_of
from orthomend.search.records import Clusters, Proteins
from orthomend.search.scanning import LONGEST
from orthomend.search.sets import Sets, ranks
from orthomend.search.threads import in_threads

SURE_BITS = 75  # The genes of two clusters with such a hit need no profile to hit each other.
_MUTUAL = 0.8  # of the best score, at both ends


class Groups:
    """Each has its ``species``, ``sequences``, the ``centre`` of those, and a ``consensus``."""

    def __init__(
        self, known: Neighbourhood, proteins: Proteins, clusters: Clusters, threads: int
    ) -> None:
        present = known.present
        self.proteins = proteins
        self.of_cluster = _group_clusters(present, mutual_hits(known)[0])
        count = self.of_cluster.max() + 1
        of_sequence = self.of_cluster[clusters.cluster]
        self.species = Sets(self.of_cluster[present.labels()], present.items, count)
        self.sequences = Sets(of_sequence, np.arange(len(proteins)), count)
        heads = Sets(of_sequence, clusters.head, count)
        widest = np.flatnonzero(ranks(self.of_cluster, present.sizes()) == 0)
        self.centre = centre = clusters.representative[widest[np.argsort(self.of_cluster[widest])]]

        def stack(aligner: Aligner, group: int) -> tuple[np.ndarray, bytes]:
            codes = proteins[centre[group]]
            if len(heads[group]) == 1 or len(codes) > LONGEST:
                return codes[None], codes.tobytes()
            rows = stack_of(aligner, centre[group], heads[group])
            return rows, consensus_of(rows).tobytes()

        made = in_threads(
            "making profiles", stack, range(count), lambda: Aligner(proteins), threads
        )
        self._rows = [rows for rows, _ in made]
        self.consensus = make_proteins([text for _, text in made], np.empty(0, np.int32))

    def profile(self, group: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the scores of a group's columns, and what each pays for its bias."""
        start = self.consensus.start
        return profile_of(self._rows[group]), self.consensus.paid[start[group] : start[group + 1]]


def mutual_hits(known: Neighbourhood) -> tuple[np.ndarray, np.ndarray]:
    """Return the sure and the weak ones of the hits that are about the best at both ends."""
    mutual = known.found[known.at_ends(known.shares(known.edges)).min(axis=0) >= _MUTUAL]
    return mutual[mutual["bits"] >= SURE_BITS], mutual[mutual["bits"] < SURE_BITS]


def _group_clusters(present: Sets, links: np.ndarray) -> np.ndarray:
    """Return each cluster's group. The best hits join first, and no species is in a group twice."""
    links = links[np.argsort(-links["bits"], kind="stable")]
    group = list(range(len(present)))
    members: dict[int, list[int]] = {}
    species: dict[int, set[int]] = {}
    for pair in links[["a", "b"]].tolist():
        for cluster in pair:
            if group[cluster] not in members:
                members[cluster] = [cluster]
                species[cluster] = set(present[cluster].tolist())
        kept, other = sorted(group[cluster] for cluster in pair)
        if species[kept].isdisjoint(species[other]):
            species[kept] |= species.pop(other)
            for cluster in members[other]:
                group[cluster] = kept
            members[kept] += members.pop(other)
    return np.unique(np.array(group, np.int64), return_inverse=True)[1]
