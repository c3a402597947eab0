"""The tuned constants by which trees are drawn. docs/accuracy.md says how they were chosen."""

# Distances between genes that have no hit
FARTHEST = 4.0  # where no chain of hits joins them
DETOUR = 0.7  # By way of a third gene, a distance is the longer leg plus this much of the shorter.
BEYOND_BEST = 1.1  # A pair with no hit is at least this much farther than a best hit.
ANCHORS = 3  # the hits at each end from which a pair that a core leaves out gets its distance
# Two genes of a species that was not searched against itself: the share of the four-point bound
# that sisters get, and the share of that bound by which a branch must part them to get it all.
SISTERS, CLEARLY_PARTED = 0.6, 0.35

# Time. A gene's pace is its distance to its closest relatives over that of their species.
PACE_QUANTILE = 0.3  # Low, since the closest relative in some species is a paralog.
FLOOR = 0.1  # Errors in time grow in proportion to the distance plus this.
SPREAD = 0.3  # of a node's age about that of its place in the species tree, as a share
STEM = 0.5  # the length of the branch above the root, as a share of the tree's height

# Ancient paralogs, which get trees of their own
ANCIENT = 1.6  # They are this many times as far apart as the root is at their pace.
ONLY_CLOCK = 2.0  # times that, if they share no species
WIDE = 0.4  # Genes show their pace fully once their species span this much of the tree.
UNSURE_PACE = 3.5  # how much faster genes may be that do not show it

# Drawing a tree
SHARPNESS = 10.0  # times the root of the length: what distances count against the reconciliation
VARY = 2.0  # Of three trees, one has this many times that sharpness, and one as much less.
LEAST_SPREAD = 0.3  # The error of a distance grows in proportion to the distance plus this.
HOPELESS = 14.0  # A tree that the distances disfavour by more, in log odds, is not reconciled.
CLOCK = 5.0  # the log odds of a root on the widest split against one on a split of no width
PASSES, BURN_IN = 9, 4  # over all branches for each tree, and those before its first vote
LOOSE = 0.2  # the share of its sharpness with which a tree starts; it has all by its first vote

# Voting
OVERLAP = 0.8  # A duplication is beyond doubt if its sides share this much of the poorer's species.
BATCH = 3  # trees before the first look at the votes; each later look is after twice as many
DOUBTFUL = 0.005  # the pairs near a tie that are left for each unit of work spent on a group

# The species tree and its rates
ROOTINGS = 9  # the branches near the midpoint on which the root is tried
INSET = 0.1  # The root lies at least this share of its branch from either end.
# A root that deviates this much more from a clock than the best one costs each group a log odds of
# 1. The cost goes with the square, since one slightly fast species gives a small deviation.
CLOCK_OF_SPECIES = 0.01
MOST_CLOCK = 1.0  # It costs no more than this, since one fast species can spoil any clock.
SURE_ROOT = 0.95  # A root with less support gets a warning.
PRIOR = 50.0  # A branch's own rates count as much as the mean of all once it has this many genes.
# Only transfers that are younger than their species' split are counted, each as this many.
HIDDEN_TRANSFERS = 2.0
# Errors in the trees pass for transfers at up to half this rate. A study with no more than that is
# modelled without transfers, which would otherwise explain its old duplications away.
FALSE_TRANSFERS = 0.03
MORE_TRANSFERS = 4.0  # Once the rounds of learning have shown transfers, their rates grow by this.

# Gene order
CLEAR_LEAD = 3.0  # shared neighbours beyond doubt and chance that make the evidence full
ORDER_WEIGHT = 25.0  # the log odds of full evidence between a gene and all other species
CONTESTED = 0.25  # see ``order.apply_order``
MOST_ORDER = 30.0  # the most log odds at one node, which keeps the chances within a float's range

# Two variants of strains were copies in a clade's ancestor if this share of it still has both.
SHARED_COPIES = 0.4

# Genome duplications
# Two species share one if, taken one by one, this share of their orthologs tell its copies apart.
OFTEN_PARTED = 1 / 3
CLEAR_DISTANCE = 0.2  # the share of two copies' distance by which a gene is clearly closer to one
