"""Text in, text out: FlatZinc, SMT-LIB, DIMACS and solutions.

Start at `source`, which takes a path to a model.
"""
