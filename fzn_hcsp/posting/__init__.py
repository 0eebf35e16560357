"""From a relation to views, clauses and propagators.

Start at `loader`.
"""
