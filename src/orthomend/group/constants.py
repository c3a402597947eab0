"""The tuned constants by which genes are grouped."""

BITS_PER_RESIDUE = 2.0  # what a protein scores against itself under BLOSUM62
FRAGMENT = 0.7  # A fragment has less than this share of its relatives' median length.

# A gene's tie to another is the product of two powers: of the hit's share of its own best score in
# the other's species, and of the hit's share of the other's best.
OWN_POWER = 8
OTHER_POWER = 3
NEAR_BEST = 0.7  # A lower share makes no tie. With this at both ends, a hit need cover nothing.
MOST_SPECIES = 40  # A gene is tied to about so many species at most.
LEAST_PULL = 0.1  # the share of its ties that makes a group join another

LINKED = 0.25  # the share of the pairs between two sets of groups that makes them homologs
