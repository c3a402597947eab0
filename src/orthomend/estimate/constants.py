"""The tuned constants that turn evidence into the log odds of a call."""

EDGE = 0.45  # the support from which a pair is called: errors in a tree hide more than they make
IMPOSSIBLE = 0.0005  # Editing cannot add a pair with less support, which the tables round to 0.

# With drawn trees
TREE_DOUBT = 0.015  # is added to the votes for and against, since all trees share their errors
BLIND = 2.5  # That doubt doubles at this distance, and grows with its square.
BEST = 1.0  # times their distance, up to 1: the log odds where one gene is the other's best hit
MUTUAL = 2.0  # more where both are
RIVALS = 3.0  # times the species' distance: the power of a hit's share of a better one
CLEAR = 0.75  # A hit leads clearly if those that leave its group score less than this share of it.
OUTSIDE = 1.5  # times the squared distance: the power of what it lacks of such a lead
UNSEEN_SHARE = 0.75  # of such a hit: what a pair with none is taken to score
SHORT = 0.25  # Below this share of the other's length, a gene's score is scaled up.
UNSEEN = 1.0  # log odds against a pair with no hit, less the share of relatives that witness it
UNRELATED = 12.0  # the same if there is no witness at all
MODESTY = 0.75  # A call is stated with this power of its odds, since the kinds of evidence overlap.
# Among strains a tree costs the most, and settles the least. So a group that is mostly theirs gets
# the square of a share of the trees: this many over the number of strains, but at least the second.
STRAINS_FOR_ALL_TREES = 25
LEAST_FOR_STRAINS = 1 / 4
SPECIES_FOR_ALL_TREES = 50  # likewise in a study with a core, down to one batch of trees

# With best hits, or other tools' calls
CALLED = 3.0  # the log odds of a pair that the graph has
MISS_PRIOR = 40  # Each group counts as if it had this many more pairs, and had missed two.
# Against a pair that it lacks, in units of the logarithm of how seldom the graph misses one:
LEAST_AGAINST = 0.01
CONTESTED = 0.05  # where both genes have another partner in the other's species
STRANGERS = 0.05  # where they share none of their neighbours
LOWER_SCORE = 2.0  # log odds against it, for each unit of log score below the best at either end
NO_SCORE = 0.5  # the same, in all, if it has no hit
