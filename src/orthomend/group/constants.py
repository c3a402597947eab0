"""The tuned constants by which genes are grouped."""

BITS_PER_RESIDUE = 2.0  # what a protein scores against itself under BLOSUM62
FRAGMENT = 0.7  # A fragment has less than this share of its relatives' median length.

# A gene's tie to another is the product of two powers: of the hit's share of its own best score in
# the other's species, and of the hit's share of the other's best.
OWN_POWER = 8
OTHER_POWER = 3
NEAR_BEST = 0.7  # A lower share makes no tie. With this at both ends, a hit need cover nothing.
MOST_SPECIES = 40  # A gene is tied to about so many species at most.

# What makes a group join another; see ``merging.merged``
LEAST_PULL = 0.2  # this share of all its ties,
SOME_PULL = 0.05  # or this share,
ONE_WAY = 2 / 3  # if it is also this share of the ties that leave it,
FULL_TIES = 0.4  # or ties of this mean strength to each of the other's species
LEAST_REACH = 0.1  # is added to the distance of two species, by which their ties are also weighed

OLD_COVER = 0.6  # Old homologs align over less: this share of min_coverage will do.
LINKED = 0.25  # the share of the genes of two sets of groups whose hits make them homologs
