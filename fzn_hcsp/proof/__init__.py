"""DRCP proofs. The checker shares no reasoning with the solver, and imports none of it.

Start at `checker`. The solver writes its proofs through `logging`.
"""
