"""Looks for a first solution by repairing a whole assignment, with no engine.

Start at `jumps`. It moves on a `network`, whose nodes are the constraints as `measures` has them.
"""
