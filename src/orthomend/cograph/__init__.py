"""Cograph editing by merging modules. It knows vertices, costs and colours, and does no I/O."""
