"""The problem as plain data, and what it means.

Start at `types.pxd` for the records, then `semantics`. `registry` lists the global constraints.
"""
