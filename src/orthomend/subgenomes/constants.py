"""The tuned constants by which polyploids are found and their genes are sorted."""

# A gene is a copy of its best hit in another species if the hit covers this percentage of both,
# and has this share of that gene's own best score.
COVER = 50
LEAST_SHARE = 0.3

# The least share of a relative's genes that must have exactly two copies, or exactly the same
# larger number. An old doubling has lost more, and leaves no such peak.
TWICE = 0.5
MORE_OFTEN = 0.4
HAPLOTIGS = 0.25  # A second haplotype may be there in part, so it is looked for from this share.
LARGE_STRAIN = 1.7  # times the genes that nine strains in ten have at most

# Copies with a smaller distance are taken for alleles: always, or if no relative parts them.
ALLELES = 0.015
DIVERGENT_ALLELES = 0.05
# A hybrid's copies are at least this far apart, as a share of their distance to the nearest
# relative that has one. Where other species have the same copies, a relative must clearly lie
# between them.
AS_OLD = 0.75
CLEARLY_OLDER = 1.2
YOUNG = 1 / 3  # Copies with less than this share of the usual distance are of one subgenome.

MOST_RELATIVES = 24  # species against which a polyploid's genes are measured
MOST_COPIES = 12  # Larger families say nothing of homeologs.
FLOOR = 0.01  # keeps ratios of distances finite

APART = 3.0  # the log odds that two copies lie in different subgenomes
NEAR = 10  # genes to either side that are a gene's neighbours
COLLINEAR = 0.2  # the share of neighbours with neighbouring copies that shows ids to be in order
FIRST_SWITCH = 0.01  # the chance, before it is learnt, that a gene ignores its neighbour
LEAST_SWITCH = 0.001
TAILS = 5  # the degrees of freedom of the distances' t distribution
ROUNDS = 20
