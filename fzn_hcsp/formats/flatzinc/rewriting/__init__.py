"""Restates set constraints, and constraints under other names, as builtins.

Start at `rules`.
"""
