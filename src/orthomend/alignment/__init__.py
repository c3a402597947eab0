"""Multiple alignments, and the maximum-likelihood trees that other programs build from them."""
