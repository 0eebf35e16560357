"""The LP relaxation. Floating point only suggests: every pruning and cut is derived in integers.

Start with `propagator`, which solves it during search. `relaxation` builds it from the model.
"""
