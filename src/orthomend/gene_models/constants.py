"""The tuned constants by which faulty gene models are found."""

# Junctions: two genes of one species that match different stretches of a longer gene of another.
ALIKE = 0.8  # Two genes are of about one length from this ratio up.
NEAR_BEST = 0.7  # the share of its best score in a species that a gene needs with the longer one
BEST = 0.9  # from this share up, a hit is as good as the best
LEAST_COVER = 0.4  # the share of a short gene that is aligned, if it shares more than a domain
WHOLE_COVER = 0.7  # Two genes that are aligned over this share of both are copies.
REPEAT = 0.5  # Two genes are related from this share of their scores with the longer one.
OVERLAP = 0.25  # the share of the shorter stretch that two stretches may have in common
OVERHANG = 0.35  # the share of a gene that may lie over its partner, or beyond the longer gene
LEAST_ROOM = 30  # residues that a stretch must leave for another
MOST_PARTS = 12

# Fusions: the same junction in too many species for chance.
SAME_PLACE = 40  # residues
FUSION_CHANCE = 1e-3  # Pieces that are less likely than this to agree so are whole genes.
CLEANEST = 0.002  # the least share of its genes that a species is taken to have in pieces
MOST_FUSED = 3  # species with the long gene, for each that has its parts
NEAR_IDENTICAL = 1.8  # bits for a residue, as between strains

# Pieces
NEIGHBOURS = 3  # genes apart at most, or as near to the end of a contig
FRAGMENTED = 0.05  # With this share of pieces, one relative is proof enough, and the user is told.
USUAL_START = 0.8  # Where this share of proteins starts with M, one that does not is cut short.
MOST_LENGTH = 1.25  # of pieces together, over that of their relative

# Pseudogenes
WORD = 7  # residues
LEAST_WORDS = 5  # in common with a gene

# Contaminants
LEAST_FOREIGN = 4  # genes of a contig that are closest to one donor
FOREIGN_SHARE = 0.7  # of the contig's genes that have relatives in other species
USUAL_DONOR = 0.3  # A species that is closest for more of the host's other genes is no donor.
DISTANT = 0.1  # the least distance between host and donor
FALSE_ALARMS = 0.01  # by chance, in a run
