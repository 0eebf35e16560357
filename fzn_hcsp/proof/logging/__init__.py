"""The solver's side of a proof. The checker uses nothing from here.

Start at `writer`.
"""
