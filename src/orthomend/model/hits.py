"""Hits and edges between numbered genes."""

import numpy as np

# One alignment. A float is NaN, and an integer 0, where the table has no such column. Identity
# is a percentage; a span is the number of residues of one sequence that the alignment covers,
# and a start is the first of those, counted from 1.
HIT = np.dtype(
    [
        ("evalue", "f8"),
        ("query", "i4"),
        ("subject", "i4"),
        ("bits", "f4"),
        ("identity", "f4"),
        ("length", "i4"),
        ("query_span", "i4"),
        ("subject_span", "i4"),
        ("query_start", "i4"),
        ("subject_start", "i4"),
    ]
)

# A pair that other tools call orthologs, with a < b. The weight is NaN where none was given, and
# ``votes`` counts the given graphs that have the pair.
EDGE = np.dtype([("a", "i4"), ("b", "i4"), ("weight", "f4"), ("votes", "i4")])

_BUCKETS_PER_SHARD = 16


def bucket_of(species_a: np.ndarray, species_b: np.ndarray, shards: int) -> np.ndarray:
    """Return the bucket of each hit: all hits between two species, both ways, share one."""
    low = np.minimum(species_a, species_b).astype(np.int64)
    high = np.maximum(species_a, species_b).astype(np.int64)
    return (high * (high + 1) // 2 + low) % (_BUCKETS_PER_SHARD * shards)
