"""The user's files to a gene catalogue and numbered hits."""
