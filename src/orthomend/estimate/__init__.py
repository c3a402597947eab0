"""Hits to the estimated orthology graph and the cost of flipping each pair."""
