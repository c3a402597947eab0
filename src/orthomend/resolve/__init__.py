"""Cotrees to fully resolved gene trees."""
