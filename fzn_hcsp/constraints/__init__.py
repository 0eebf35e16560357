"""The global constraints: a module for each, loaded when a model first uses it.

A module has `post` and `holds`, and a row in `model.registry`. Start at `value_precedence`.
"""
