"""Proteomes to hit tables, with an outside aligner."""
