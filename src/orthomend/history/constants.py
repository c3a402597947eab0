"""The tuned constants of the histories. They were chosen on scripts/simulate.py."""

ROUNDS = 6  # of learning the rates
PLACES = 6  # in the species tree that are kept for a node
NEAR_ROOT = 0.8  # Two families this far apart, as a share of the root's distance, parted before it.
SLACK = 0.1  # is added to that distance, or among close strains any two families would be so old
ARRIVAL = 0.01  # the chance that a homolog group has a further origin

# The odds of a transfer are even where a node's pairs have this mean chance of one, and they rise
# with this power of it. Additive transfers also part genes that truly split at a speciation.
EVEN = 0.25
STEEPNESS = 8
LEAST_ODDS = 1e-3

# Which side of a transfer moved
FLOOR = 0.05  # Errors grow in proportion to the distance plus this.
LEAST_MISFIT = 0.1  # is added to each sum of squares, so that small errors decide nothing
SHARPNESS = 4.0  # the power of the ratio of two misfits that gives the odds of a direction

# Partial proteomes
MARKERS = 0.2  # There are at least as many as this share of a usual genome's orthogroups.
CORE = 50  # the fewest of the most widespread ones
WHOLE = 0.2  # the share of the proteomes that are trusted to be whole
LEEWAY = 2.0  # A species may truly lose this many times as fast as those.
REMOTE = 0.1  # times the squared distance to its closest relative: the share that is not found
NOTABLE = 0.1  # A warning names the species that lack this much.
