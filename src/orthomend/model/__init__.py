"""The few types that all floors share, as columns."""
