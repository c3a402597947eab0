"""Symbols and terms, as they are given and as orthologs receive them."""
