"""Chooses the next decision.

Start at `brancher`, then `activity` for free search and `phases` for annotations.
"""
