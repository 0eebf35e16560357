"""Nested expressions, as the library and SMT-LIB state them, flattened into a model.

Start at `nodes`, then `flattener`.
"""
