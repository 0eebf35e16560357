"""The global constraints of the library.

Start at `global_constraints`.
"""
