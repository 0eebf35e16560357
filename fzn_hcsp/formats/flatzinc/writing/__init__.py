"""A model as FlatZinc.

Start at `writer`.
"""
