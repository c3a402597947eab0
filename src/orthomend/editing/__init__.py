"""Each family of the estimated graph to its cheapest cograph."""
