"""Bounds on floats, rounded outwards, and how constraints narrow them.

Start at `box`, then `atoms`.
"""
