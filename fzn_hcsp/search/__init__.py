"""The conflict-driven loop, with its restarts, assumptions and enumeration.

Start at `search`. Callers outside the solver use `fzn_hcsp.flat_solver`.
"""
