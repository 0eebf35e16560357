"""Reads FlatZinc, as text or as JSON.

Start at `flatzinc.lark` for the language, then `reader`. `signatures` lists the constraints.
"""
