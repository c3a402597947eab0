"""The tuned constants by which genomes are added. A similarity is a score over the self scores."""

# An old gene is left out of a search if it is this similar to one that is in it:
ALIKE_FOR_WORDS = 0.5
ALIKE_FOR_ALIGNER = 0.3
ALIKE_IF_FOUND = 0.1  # for the aligner, in a group where shared words have placed a new gene

# The aligner is spared a new gene if shared words find it an old one
CLOSE = 0.6  # that is this similar,
RELATED = 0.15  # or this similar and in a group
WIDESPREAD = 0.7  # that has this share of the species;
COVERED = 0.7  # and if their alignment, or in such a group the old gene, is this share of it.

# Which of its anchors' hits a new gene is aligned with
LEADS = 3  # anchors that are followed: the best ones, and the best of as many groups
DETOUR = 0.3  # By way of an anchor, a distance is the longer leg plus this much of the shorter.
BOTH_ENDS = 0.5  # shares of the best score in a species, as foretold
ONE_END = 0.9
FEW = 4  # in a species, where the pair is about the best at one end only

# Calls
MEMORY = 0.7  # the least weight of an old pair's stored log odds, against the new trees'
INERTIA = 1.0  # log odds in editing, for an old pair's relation as it was
PARTED = 0.05  # the support of an old pair that was weighed, and left in two families
SURE = 0.9  # A gene joins a family without new trees only if all its pairs have this support.
POWER = 4  # A group gets the share of its trees that is this power of its share of new pairs.
