"""Finds a model's symmetries, and breaks them.

Start with `lex_leader`. It takes the `automorphisms` of the model's `graph`.
"""
