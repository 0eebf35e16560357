"""Simplifies a model: bounds, aliases and duplicates before the search, and probing during it.

Start at `presolver`. A model with unbounded variables goes through `finite_domains` first.
"""
