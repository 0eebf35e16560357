"""Tasks on shared resources.

Start at `cumulative`.
"""
