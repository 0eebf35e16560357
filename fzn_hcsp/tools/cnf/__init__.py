"""The SAT encodings of Lardeux et al., for models of alldifferents.

Start at `encoding`.
"""
